const { test, ok, equal, throws, rejects } = require('../../../../tests/js/harness');
const { hex, pattern, settle, refused } = require('./fixtures');
const sim = require('sim');
const peripheral = require('bluetooth-peripheral');

const { Characteristic } = peripheral;
const uuids = (services) => services.map((service) => service.uuid);

async function serve(characteristics) {
  peripheral.removeService('fc00');
  ok(peripheral.addService({ uuid: 'fc00', primary: true, characteristics }));
  peripheral.disable();
  await peripheral.startAdvertising({});
  return sim.ble.connect();
}

test('enabling and disabling', async () => {
  ok(require('ble-peripheral') === peripheral);
  await settle();
  const { enabled, address, addressType, name, version, services } = peripheral;
  equal(
    [enabled, address, addressType, name, version, services],
    [false, undefined, undefined, 'Gust', '1.0', []]
  );
  const log = [];
  peripheral.on('statechange', () => log.push(peripheral.enabled));
  peripheral.onenabledchange = () => log.push('property');
  peripheral.enable();
  peripheral.enabled = true;
  equal(peripheral.enabled, false);
  await settle();
  equal([peripheral.address, peripheral.addressType], ['C0:47:55:53:54:01', 'static-random']);

  await peripheral.startAdvertising({});
  peripheral.onconnect = peripheral.ondisconnect = (peer) => log.push(peer);
  const central = await sim.ble.connect();
  peripheral.disable();
  await settle();
  equal([central.connected, sim.ble.advertisement()], [false, null]);
  equal(log, [true, 'property', central.address, false, 'property', central.address]);
});

test('fields are packed in order, and one that does not fit is skipped', async () => {
  await peripheral.startAdvertising({
    uuids: ['180f'],
    serviceData: { uuid: '180F', data: [99] },
    manufacturerData: { manufacturerId: 0x1234, data: 'hi' },
    deviceClass: 0x010203,
    includeTxPower: true,
    scanResponse: { name: 'ab', data: [2, 0xff, 1] }
  });
  let ad = sim.ble.advertisement();
  equal(
    hex(ad.data),
    '020106' + '03030f18' + '04160f1863' + '05ff34126869' + '040d030201' + '020a00'
  );
  equal(hex(ad.scanResponse), '0309616202ff01');

  const manufacturerData = { manufacturerId: 1, data: Buffer(25) };
  await peripheral.startAdvertising({ manufacturerData, deviceClass: 1 });
  equal(hex(sim.ble.advertisement().data), '020106040d010000');
  for (const raw of [Buffer([2, 1, 4]), { data: [2, 1, 4], uuids: ['180f'] }]) {
    await peripheral.startAdvertising(raw);
    equal(hex(sim.ble.advertisement().data), '020104');
  }
  peripheral.stopAdvertising();
  equal(sim.ble.advertisement(), null);
});

test('options, and refusals', async () => {
  const start = (options) => peripheral.startAdvertising({}, options);
  equal(await start(), { connectable: true, minInterval: 100, maxInterval: 200 });
  equal(await start({ minInterval: 599 }), {
    connectable: true,
    minInterval: 500,
    maxInterval: 500
  });
  await start({ connectable: false, maxInterval: 1250 });
  const { connectable, maxInterval } = sim.ble.advertisement();
  equal([connectable, maxInterval], [false, 1200]);
  for (const minInterval of [99, 32001, NaN, '100']) {
    await rejects(start({ minInterval }), 'TypeError');
  }
  for (const ad of [undefined, null, 'text', { uuids: ['x'] }, { manufacturerData: {} }]) {
    await rejects(peripheral.startAdvertising(ad), 'TypeError');
  }
  for (const raw of [Buffer(32), Buffer([5, 1, 6])]) {
    await rejects(peripheral.startAdvertising(raw), 'Error', 'BluetoothStartAdvertisement');
  }
});

test('adding and removing services', async () => {
  const central = await serve([]);
  for (const bad of [
    undefined,
    {},
    { uuid: 'aaaa' },
    { uuid: 'x', primary: true },
    { uuid: '0000FC00', primary: true }
  ]) {
    equal(peripheral.addService(bad), false);
  }
  const common = { uuid: 'cccc', includedServices: [{ uuid: 'dddd' }] };
  const first = { uuid: 'aaaa', primary: true, includedServices: [common, 'eeee'] };
  ok(peripheral.addService(first));
  ok(peripheral.addService({ uuid: 'bbbb', primary: true, includedServices: ['cccc'] }));
  ok(peripheral.addService({ uuid: 'eeee', primary: true }));
  peripheral.services.pop();
  equal(uuids(peripheral.services), ['fc00', 'aaaa', 'bbbb', 'eeee']);
  await settle();
  const table = () =>
    central
      .services()
      .map((each) => [each.uuid, each.primary, ...each.includedServices].join())
      .sort();
  equal(table(), [
    'aaaa,true,cccc,eeee',
    'bbbb,true,cccc',
    'cccc,false,dddd',
    'dddd,false',
    'eeee,true',
    'fc00,true'
  ]);

  ok(peripheral.removeService(first, true));
  await settle();
  equal(table(), ['bbbb,true,cccc', 'cccc,false,dddd', 'dddd,false', 'fc00,true']);
  ok(peripheral.removeService('BBBB', true));
  equal(
    [undefined, 'bbbb', 'x', {}].map((bad) => peripheral.removeService(bad)),
    [false, false, false, false]
  );
  await settle();
  equal(table(), ['fc00,true']);
});

test('the gaps that removed services leave are used again', async () => {
  const central = await serve([]);
  const sized = (uuid, length) => ({
    uuid,
    primary: true,
    characteristics: Array.from({ length }, () =>
      Characteristic({ uuid, flags: ['read'] }).onread((request) => request.respond(uuid))
    )
  });
  ['aaaa', 'bbbb', 'cccc'].forEach((uuid) => ok(peripheral.addService(sized(uuid, 15))));
  equal(peripheral.addService(sized('dddd', 1)), false);
  await settle();
  ok(peripheral.removeService('aaaa') && peripheral.removeService('cccc'));
  ok(peripheral.addService(sized('dddd', 30)));
  await settle();
  equal(`${await central.read('bbbb')} ${await central.read('dddd')}`, 'bbbb dddd');
  ok(peripheral.removeService('bbbb') && peripheral.removeService('dddd'));
});

test('requests', async () => {
  const requests = [];
  const note = { uuid: '2901', value: 'old', flags: ['read', 'write'] };
  const characteristic = new Characteristic({
    uuid: 'aaaa',
    flags: ['read', 'write'],
    descriptors: [note]
  });
  const central = await serve([characteristic]);
  await refused(central.read('aaaa'), 14);
  throws(() => characteristic.onread(), 'TypeError');
  characteristic
    .onread((request) => request.respond(pattern(30).slice(request.offset)))
    .onwrite((request) => {
      const { type, source, data, offset, needsResponse } = request;
      requests.push([type, source, data[0], offset, needsResponse]);
      [request.respond, request.error, () => request.respondWithError({ code: 0x81 })][data[0]]();
      request.respond();
    });
  equal(await central.read('aaaa'), pattern(30));
  await central.write('aaaa', [0], { withoutResponse: true });
  await refused(central.write('aaaa', [1]), 14);
  await refused(central.write('aaaa', [2]), 0x81);
  equal(requests.slice(0, 2), [
    ['write', central.address, 0, 0, false],
    ['write', central.address, 1, 0, true]
  ]);

  const descriptor = { characteristic: 'aaaa', descriptor: '2901' };
  await central.write(descriptor, 'ne', { offset: 1 });
  await refused(central.write(descriptor, 'x', { offset: 4 }), 7);
  equal(`${await central.read(descriptor)} ${note.value}`, 'one one');
});

test('an answer to a peer that has gone throws', async () => {
  for (const [method, message] of [
    ['respond', 'BluetoothSendResponse'],
    ['error', 'BluetoothSendErrorResponse']
  ]) {
    let pending;
    const central = await serve([
      Characteristic({ uuid: 'aaaa', flags: ['read'] }).onread((request) => (pending = request))
    ]);
    const read = rejects(central.read('aaaa'), 'NetworkError');
    await settle();
    await central.disconnect();
    await read;
    throws(pending[method], 'Error', message);
  }
});

test('notifications, which outlast changes to other services', async () => {
  const log = [];
  const note = (request) => log.push([request.type, request.source, request.needsResponse]);
  const characteristic = Characteristic({ uuid: 'aaaa', flags: ['notify'] })
    .onsubscribe(note)
    .onunsubscribe(note)
    .onerror((error) => log.push(error.message))
    .onread((request) => request.respond([note(request)]));
  const central = await serve([characteristic]);
  const got = [];
  await central.subscribe('aaaa', (data) => got.push(data[0]));
  characteristic.notify([50]);
  characteristic.startNotifications();
  equal(characteristic.notifying, true);
  ok(peripheral.addService({ uuid: 'bbbb', primary: true }));
  await settle();
  characteristic.notify([51]);
  characteristic.onread((request) => request.error(new Error('no reading'))).notify();
  await settle();
  characteristic.stopNotifications();
  characteristic.notify([52]);
  await central.unsubscribe('aaaa');
  equal(got, [2, 51]);
  equal(log, [
    ['subscribe', central.address, false],
    ['notify', null, true],
    'no reading',
    ['unsubscribe', central.address, false]
  ]);
});

test('ble shares the stack', async () => {
  const ble = require('ble');
  const states = [];
  ble.on('stateChange', (state) => states.push(state));
  ble.setServices([{ uuid: '180f' }]);
  equal(uuids(peripheral.services), ['180f']);
  peripheral.disable();
  const error = await new Promise((done) => ble.startAdvertising('a', done));
  equal([states, error.message], [['poweredOn', 'poweredOff'], 'Bluetooth is poweredOff']);
});
