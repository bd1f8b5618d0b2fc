const { test, ok, equal, throws, rejects } = require('../../../../tests/js/harness');
const { hex, settle } = require('./fixtures');
const sim = require('sim');
const ble = require('ble');

const NUS = '6E400001-B5A3-F393-E0A9-E50E24DCCA9E';
const states = [ble.state];
ble.on('stateChange', (state) => states.push(state));

const start = (...args) => new Promise((done) => ble.startAdvertising(...args, done));

test('requiring it powers the stack up, in a later turn', async () => {
  await settle();
  equal(states, ['unknown', 'poweredOn']);
  equal(ble.address, 'C0:47:55:53:54:01');
});

test('UUIDs are listed by width, and the name is in the scan response', async () => {
  equal(await start('Gust', ['180D', NUS, '180f', '180d']), null);
  const { data, scanResponse, connectable } = sim.ble.advertisement();
  equal(hex(data), '020106' + '05030d180f18' + '11079ecadc240ee5a9e093f3a3b50100406e');
  equal([hex(scanResponse), connectable], ['050947757374', true]);
  await start('', ['12345678']);
  equal(hex(sim.ble.advertisement().data), '020106050578563412');
  equal(sim.ble.advertisement().scanResponse.length, 0);
});

test('a long name is cut between characters', async () => {
  await start('x'.repeat(29));
  equal(hex(sim.ble.advertisement().scanResponse), '1e09' + '78'.repeat(29));
  await start('é'.repeat(39));
  equal(hex(sim.ble.advertisement().scanResponse), '1d08' + 'c3a9'.repeat(14));
  throws(() => ble.startAdvertising('é'.repeat(40)), 'RangeError');
});

test('Eddystone-URL', async () => {
  await start('a', [], 'https://www.example.com/a.org');
  equal(
    hex(sim.ble.advertisement().data),
    '0201060303aafe' + '1016aafe100001' + '6578616d706c65006108'
  );
  equal(await start('a', ['FEAA'], 'http://' + 'x'.repeat(17)), null);
  equal(sim.ble.advertisement().data.length, 31);
  for (const url of [
    'http://' + 'x'.repeat(18),
    'ftp://a.com',
    'http://é.com',
    'http://a b',
    'http://'
  ]) {
    equal(await start('a', ['fc00'], url), null);
    equal(hex(sim.ble.advertisement().data), '020106030300fc');
  }
});

test('arguments are checked at once', () => {
  for (const uuid of ['180', '180g', '18-0d', '', 0x180d, null, NUS + '0', ' 180d']) {
    throws(() => ble.startAdvertising('a', [uuid]), 'TypeError', 'UUID');
  }
  throws(() => ble.startAdvertising(), 'TypeError');
  throws(() => ble.startAdvertising('a', '180d'), 'TypeError');
  throws(() => ble.startAdvertising('a', [], 5), 'TypeError');
  throws(() => ble.startAdvertising('a', [], '', 5), 'TypeError');
});

test('each call has one event, and too much data leaves the advertisement as it was', async () => {
  const events = [];
  ble.on('advertisingStart', (error) => events.push(error && error.name));
  ble.startAdvertising('a', ['1111']);
  ble.startAdvertising('a', ['2222']);
  ble.startAdvertising('a', [NUS, NUS.replace('01', '02')]);
  equal(events, []);
  await settle();
  equal(events, [null, null, 'RangeError']);
  equal(hex(sim.ble.advertisement().data), '02010603032222');
  ble.removeAllListeners('advertisingStart');
});

test('stopping is final, and may be repeated', async () => {
  let stops = 0;
  ble.on('advertisingStop', () => stops++);
  ble.startAdvertising('a');
  ble.stopAdvertising();
  await new Promise((done) => ble.stopAdvertising(done));
  equal([stops, sim.ble.advertisement()], [2, null]);
  await rejects(sim.ble.connect(), 'TimeoutError');
});

test('four peers, and advertising resumes silently when one leaves', async () => {
  const log = [];
  await start('a');
  for (const event of ['accept', 'disconnect', 'advertisingStart']) {
    ble.on(event, (address) => log.push(`${event} ${address}`));
  }
  const centrals = [];
  for (let i = 1; i <= 4; i++) {
    centrals.push(await sim.ble.connect({ address: `c0:00:00:00:00:a${i}`, rssi: -70 - i }));
  }
  equal(sim.ble.advertisement(), null);
  equal(await new Promise((done) => ble.updateRssi((...args) => done(args))), [null, -74]);

  ble.disconnect('c0:00:00:00:00:a1 (random)');
  ble.disconnect('C000000000A2');
  await settle();
  equal(
    centrals.map((each) => each.connected),
    [false, false, true, true]
  );
  ok(sim.ble.advertisement());
  throws(() => ble.disconnect('C0:00:00:00:00:A1'), 'InvalidAccessError');
  ble.disconnect();
  await settle();
  const each = (event) => centrals.map((central) => `${event} ${central.address}`);
  equal(log, [...each('accept'), ...each('disconnect')]);
  equal(log[0], 'accept C0:00:00:00:00:A1');

  ble.updateRssi();
  equal(await new Promise((done) => ble.once('rssiUpdate', done)), -50);
});
