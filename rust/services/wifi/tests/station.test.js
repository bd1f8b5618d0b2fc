const { test, equal, ok, rejects, sleep, next, leavesNothing } = require('./fixtures');
const { fails, wifi, air, HOME } = require('./fixtures');

const MAC = '02:47:55:53:54:01';

test('while it is disconnected, there is nothing to tell or to join again', async () => {
  equal(wifi.status(), { state: 'disconnected', connected: false, mac: MAC, accessPoint: null });
  equal(wifi.saved(), null);
  await fails(wifi.rssi(), 'ENOTCONN', 'wifi.rssi: not connected');
  await fails(wifi.connect(), 'ENOENT', 'give an ssid');
  await wifi.disconnect();
});

test('a scan lists the strongest first', async () => {
  air.addNetwork({ ssid: 'cafe', rssi: -80, channel: 11 });
  air.addNetwork('other', 'password', { security: 'wpa3', rssi: -30, hidden: true });
  const networks = await wifi.scan();
  equal(networks, [
    { ssid: '', security: 'wpa3', bssid: '02:00:00:00:01:03', channel: 6, rssi: -30 },
    { ssid: 'home', security: 'wpa2', bssid: '02:00:00:00:01:01', channel: 6, rssi: -50 },
    { ssid: 'cafe', security: 'open', bssid: '02:00:00:00:01:02', channel: 11, rssi: -80 }
  ]);
  equal(networks.truncated, false);
});

test('in a crowd the weakest are left out, and can still be joined', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `n${index}`);
  names.forEach((ssid, index) =>
    air.addNetwork(ssid, 'password', { security: 'wpa3', rssi: -90 + index })
  );
  const networks = await wifi.scan();
  equal(
    networks.map(({ ssid }) => ssid),
    ['home', ...names.slice(15).reverse()]
  );
  equal(networks.truncated, true);
  equal((await wifi.connect('n0', 'password')).security, 'wpa3');
  names.forEach((ssid) => air.removeNetwork(ssid));
});

test('connect resolves with an address, and disconnect gives it up', async (events) => {
  const joining = wifi.connect('home', 'open sesame');
  equal([wifi.status().state, wifi.status().ssid], ['connecting', 'home']);
  equal(await joining, {
    ssid: 'home',
    security: 'wpa2',
    bssid: '02:00:00:00:01:01',
    channel: 6,
    rssi: -50,
    state: 'connected',
    connected: true,
    address: '10.0.0.100',
    netmask: '255.255.255.0',
    gateway: '10.0.0.1',
    mac: MAC,
    accessPoint: null
  });
  equal(events, [{ event: 'connect', ssid: 'home' }]);
  air.addNetwork({ ...HOME, rssi: -71 });
  equal([await wifi.rssi(), wifi.status().rssi], [-71, -71]);
  equal((await wifi.scan()).length, 1);

  await wifi.disconnect();
  await sleep(120e3);
  equal([wifi.status().state, wifi.status().address, air.joined()], ['disconnected', null, null]);
  equal(events.slice(1), [{ event: 'disconnect', ssid: 'home', reason: 'requested' }]);
});

test('open, hidden and oddly named networks are joined', async () => {
  air.addNetwork('cafe');
  equal((await wifi.connect('cafe', '')).security, 'open');
  air.addNetwork('other', 'f'.repeat(64), { hidden: true });
  equal((await wifi.connect('other', 'f'.repeat(64))).ssid, 'other');
  for (const [ssid, shown] of [
    ['é'.repeat(16), 'é'.repeat(16)],
    [Buffer.from([0x61, 0xff]), 'a\ufffd']
  ]) {
    air.addNetwork(ssid);
    equal((await wifi.connect(ssid, { timeout: 5000 })).ssid, shown);
    air.removeNetwork(ssid);
  }
});

test('connecting to the same network leaves the link alone', async (events) => {
  await wifi.connect(HOME);
  await Promise.all([wifi.connect(HOME), wifi.connect(), wifi.connect({ timeout: 1 })]);
  equal(events, [{ event: 'connect', ssid: 'home' }]);
});

for (const driver of ['detailed', 'esp32', 'airoc']) {
  test(`${driver}: a failure says why, and nothing goes on trying`, async (events) => {
    air.imitate(driver);
    const error = await fails(wifi.connect('home', 'not this one'), 'EACCES');
    equal([error.message, error.ssid], ["wifi.connect 'home': wrong password (EACCES)", 'home']);
    await fails(wifi.connect('other', 'password'), 'ENOTFOUND', 'no such network');
    air.addNetwork({ ssid: 'other', silent: true });
    await fails(wifi.connect('other', { timeout: 4000 }), 'ETIMEDOUT', 'timed out');
    air.addNetwork({ ssid: 'other', dhcp: false });
    await fails(wifi.connect('other'), 'EADDRNOTAVAIL', 'DHCP');
    await sleep(120e3);
    equal([events, wifi.status().state, air.joined()], [[], 'disconnected', null]);
    ok((await wifi.connect(HOME)).connected);
  });

  test(`${driver}: a drop-out is followed by rejoining`, async (events) => {
    air.imitate(driver);
    await wifi.connect(HOME);
    ok(air.drop());
    await next(wifi, 'disconnect');
    equal([wifi.status().state, wifi.status().ssid], ['connecting', 'home']);
    await next(wifi, 'connect');
    equal(wifi.status().address, '10.0.0.100');
    equal(
      events.map(({ event, reason, attempt, error }) => [event, reason || attempt, error]),
      [
        ['connect', null, null],
        ['disconnect', 'lost', null],
        ['reconnecting', 1, null],
        ['connect', null, null]
      ]
    );
  });
}

test('a password is neither guessed at nor given to an open network', async () => {
  await fails(wifi.connect('home'), 'EACCES', 'needs a password');
  air.addNetwork('cafe');
  await fails(wifi.connect('cafe', 'password'), 'EACCES', 'the network is open');
  await fails(wifi.connect({ ...HOME, security: 'wpa3' }), 'ECONNREFUSED');
  await fails(wifi.connect({ ...HOME, channel: 1 }), 'ENOTFOUND');
});

test('the waits double up to a minute, and start afresh after a success', async (events) => {
  await wifi.connect(HOME);
  air.removeNetwork('home');
  while ((await next(wifi, 'reconnecting'))[0].attempt < 10);
  const waits = events.filter(({ event }) => event === 'reconnecting');
  waits.forEach(({ delay, error }, index) => {
    const whole = Math.min(1000 * 2 ** index, 60e3);
    ok(delay > whole / 2 && delay <= whole, `a wait of ${delay}`);
    equal(error && error.code, index ? 'ENOTFOUND' : null);
  });
  air.addNetwork(HOME);
  await next(wifi, 'connect');
  air.addNetwork({ ...HOME, password: 'a new password' });
  equal((await next(wifi, 'reconnecting'))[0].attempt, 1);
  equal((await next(wifi, 'reconnecting'))[0].error.code, 'EACCES');
  ok((await wifi.connect('home', 'a new password')).connected);
});

test('reconnect: false stays off', async (events) => {
  await wifi.connect({ ...HOME, reconnect: false });
  air.drop();
  await sleep(120e3);
  equal([events.length, wifi.status().state], [2, 'disconnected']);
});

test('a failed change of network goes back to the old one', async () => {
  await wifi.connect(HOME);
  air.addNetwork('other', 'password');
  await fails(wifi.connect('other', 'not this one'), 'EACCES');
  equal(await next(wifi, 'connect'), [{ ssid: 'home' }]);
  await wifi.connect('other', 'password');
  air.drop();
  equal(await next(wifi, 'connect'), [{ ssid: 'other' }]);
});

test('disconnect cancels a connect at any point', async () => {
  for (const wait of [0, 100, 350, 450]) {
    const both = [wifi.connect(HOME), wifi.connect(HOME)].map((it) => fails(it, 'ECANCELED'));
    await sleep(wait);
    await Promise.all([wifi.disconnect(), ...both]);
    await sleep(5000);
    equal([wifi.status().state, air.joined()], ['disconnected', null]);
  }
});

test('four requests wait, and are answered in order', async () => {
  const order = [];
  const requests = [wifi.scan(), wifi.connect(HOME), wifi.rssi(), wifi.forget()];
  requests.forEach((request, index) => request.then(() => order.push(index)));
  await fails(wifi.scan(), 'EBUSY', 'too many requests');
  await Promise.all(requests);
  equal(order, [0, 1, 2, 3]);
});

test('requests that are answered at once do not starve timers', async () => {
  let isDue = false;
  setImmediate(() => (isDue = true));
  for (let count = 0; !isDue; count++) {
    ok(count < 5, 'giving others a turn');
    await wifi.disconnect();
  }
});

test('wrong arguments reject', async () => {
  for (const [args, name, words] of [
    [[5], 'TypeError', 'ssid must be a string'],
    [[{ password: 'password' }], 'TypeError', 'ssid must be a string'],
    [[''], 'RangeError', 'ssid must be 1 to 32 bytes'],
    [['é'.repeat(17)], 'RangeError', 'ssid'],
    [['a\r\nb'], 'RangeError', 'control character'],
    [['home', 12345678], 'TypeError', 'password must be a string'],
    [['home', 'short'], 'RangeError', 'password must be 8 to 63'],
    [['home', 'pass\0word'], 'RangeError', 'password'],
    [['home', 'z'.repeat(64)], 'RangeError', 'password'],
    [['home', 'f'.repeat(65)], 'RangeError', 'password'],
    [['home', { security: 'wpa2' }], 'TypeError', 'password must be given'],
    [[{ ...HOME, security: 'open' }], 'TypeError', 'password'],
    [[{ ...HOME, security: 'wep' }], 'TypeError', 'security must be one of'],
    [[{ ...HOME, channel: 234 }], 'RangeError', 'channel'],
    [[{ ...HOME, timeout: NaN }], 'RangeError', 'timeout'],
    [[{ ...HOME, save: 'yes' }], 'TypeError', 'save'],
    [['home', 'password', 1], 'TypeError', 'options']
  ]) {
    await rejects(wifi.connect(...args), name, words);
  }
  equal(wifi.status().state, 'disconnected');
});

test('it leaves the default interface as it is', async () => {
  const netconfig = require('netconfig');
  await sleep(3000);
  const changes = [];
  ['netup', 'netdown'].forEach((event) => netconfig.on(event, () => changes.push(event)));
  await wifi.connect(HOME);
  await wifi.disconnect();
  await sleep(3000);
  equal(changes, []);
});

test('an outage of the other interfaces does not reach it', async (events) => {
  const { setLink } = require('sim').net;
  await wifi.connect(HOME);
  setLink('down');
  await sleep(3000);
  equal(events.length, 1);
  air.drop();
  await next(wifi, 'connect');
  setLink('up');
});

test('joining and leaving leak nothing', async () => {
  wifi.removeAllListeners();
  await leavesNothing(240, async () => {
    await wifi.connect(HOME);
    air.drop();
    await next(wifi, 'connect');
    await fails(wifi.connect('home', 'not this one'), 'EACCES');
    await wifi.disconnect();
  });
});
