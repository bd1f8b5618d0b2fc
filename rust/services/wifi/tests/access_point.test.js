const { test, equal, ok, rejects, sleep, next, leavesNothing } = require('./fixtures');
const { fails, wifi, air, HOME } = require('./fixtures');

const SETUP = { ssid: 'setup', password: 'let me in' };

test('stations join, are given addresses, and leave', async (events) => {
  const point = { ssid: 'setup', security: 'wpa2', channel: 6, address: '192.168.4.1' };
  equal(await wifi.startAccessPoint(SETUP), { ...point, stations: [] });
  equal(air.addStation('not this one'), null);
  const macs = [];
  for (let count = 0; count < 2; count++) {
    macs.push(air.addStation('let me in'));
    await sleep(3000);
  }
  equal(wifi.status().accessPoint, { ...point, stations: macs });
  equal(air.accessPoint().stations, [
    { mac: macs[0], address: '192.168.4.100' },
    { mac: macs[1], address: '192.168.4.101' }
  ]);
  ok(air.removeStation(macs[0]));
  await next(wifi, 'stationLeave');
  equal(wifi.status().accessPoint.stations, [macs[1]]);
  equal(events, [
    { event: 'stationJoin', mac: macs[0] },
    { event: 'stationJoin', mac: macs[1] },
    { event: 'stationLeave', mac: macs[0] }
  ]);

  await wifi.stopAccessPoint();
  equal([wifi.status().accessPoint, air.accessPoint(), air.addStation()], [null, null, null]);
});

test('the same again keeps its stations, and another replaces it', async () => {
  await wifi.startAccessPoint('setup');
  const mac = air.addStation();
  await next(wifi, 'stationJoin');
  equal((await wifi.startAccessPoint('setup')).stations, [mac]);
  await wifi.startAccessPoint('second', 'password', { channel: 11, address: '172.16.0.101' });
  air.addStation('password');
  await sleep(3000);
  equal(air.accessPoint(), {
    ssid: 'second',
    security: 'wpa2',
    channel: 11,
    stations: [{ mac, address: '172.16.0.10' }]
  });
});

for (const driver of ['detailed', 'airoc']) {
  test(`${driver}: the station gives way, and comes back`, async (events) => {
    air.imitate(driver);
    await wifi.connect(HOME);
    await wifi.startAccessPoint(SETUP);
    await sleep(120e3);
    equal(events.slice(1), [{ event: 'disconnect', ssid: 'home', reason: 'requested' }]);
    equal(wifi.status().state, 'disconnected');
    await fails(wifi.connect(HOME), 'EBUSY', 'access point');
    await fails(wifi.scan(), 'EBUSY', 'access point');
    await wifi.stopAccessPoint();
    await next(wifi, 'connect');
    equal([wifi.status().address, wifi.status().gateway], ['10.0.0.100', '10.0.0.1']);
  });
}

test('a refusal leaves the device on its network', async () => {
  await wifi.connect(HOME);
  const words = "wifi.startAccessPoint 'setup': the driver refused";
  await fails(wifi.startAccessPoint({ ...SETUP, channel: 13 }), 'EINVAL', words);
  equal(await next(wifi, 'connect'), [{ ssid: 'home' }]);
});

test('wrong arguments reject', async () => {
  await rejects(wifi.startAccessPoint(), 'TypeError', 'ssid');
  await rejects(wifi.startAccessPoint('setup', 'short'), 'RangeError', 'password');
  await rejects(wifi.startAccessPoint({ ...SETUP, security: 'wpa' }), 'TypeError', 'security');
  for (const address of ['10.0.0.0', '10.0.0.255', '127.0.0.1', '224.0.0.1', '::1', 1]) {
    await rejects(wifi.startAccessPoint({ ...SETUP, address }), 'TypeError', 'address');
  }
});

test('starting and stopping leak nothing', async () => {
  wifi.removeAllListeners();
  await leavesNothing(240, async (round) => {
    await wifi.startAccessPoint('setup', { address: `192.168.${round}.1` });
    air.addStation();
    await sleep(3000);
    equal(air.accessPoint().stations[0].address, `192.168.${round}.100`);
    await wifi.stopAccessPoint();
  });
});
