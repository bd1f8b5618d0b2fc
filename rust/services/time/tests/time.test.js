// The SNTP server is the script's own. tests/host/test_time.py has the zones of the C library.
const {
  test,
  ok,
  equal,
  throws,
  rejects,
  sleep,
  leavesNothing
} = require('../../../../tests/js/harness');
const dgram = require('dgram');
const time = require('time');
const { rtc, net } = require('sim');

const NOON = Date.UTC(2031, 6, 1, 12);
const isNear = (actual, expected, within = 500) =>
  ok(Math.abs(actual - expected) < within, `${actual} being near ${expected}`);

/** `answer` may change the reply, and gives the datagrams to send. */
function serve(answer = (reply) => [reply], type = 'udp4') {
  const server = dgram.createSocket(type, (request, from) => {
    const reply = Buffer.alloc(48);
    reply.set([0x24, 2]);
    request.copy(reply, 24, 40, 48);
    [32, 40].forEach((at) => reply.writeUInt32BE(NOON / 1000 + 2208988800, at));
    answer(reply).forEach((datagram) => server.send(datagram, from.port, from.address));
  });
  const { port } = server.bind(0, 'localhost').address();
  return { server, port, name: type === 'udp4' ? `127.0.0.1:${port}` : `[::1]:${port}` };
}

test('the clock takes a number or a Date, and runs on', async () => {
  for (const value of [NOON, new Date(1e12), 0, Date.UTC(9999, 11, 31)]) {
    time.set(value);
    equal(time.isSet, true);
    await sleep(2000);
    isNear(Date.now(), +value + 2000, 50);
    isNear(+new Date(), +value + 2000, 50);
  }
});

test('a bad time is refused, and changes nothing', () => {
  time.set(NOON);
  for (const bad of [undefined, null, '2031', {}, [NOON]]) {
    throws(() => time.set(bad), 'TypeError');
  }
  for (const bad of [-1, NaN, Infinity, 3e14, new Date(NaN)]) {
    throws(() => time.set(bad), 'RangeError', '1970 to 9999');
  }
  isNear(Date.now(), NOON);
});

test('setting the clock moves no timer', async () => {
  for (const jump of [1e10, -1e10]) {
    const start = performance.now();
    setTimeout(() => time.set(Date.now() + jump), 300);
    await sleep(1000);
    isNear(performance.now() - start, 1000, 20);
  }
});

test('the RTC keeps the time across a reset', async () => {
  time.set(NOON + 700);
  equal(rtc.read(), NOON + 1000);
  await sleep(600000);
  rtc.boot();
  equal(time.isSet, true);
  isNear(Date.now(), NOON + 600000, 1500);
});

test('an RTC that is flat, broken or back at its default leaves the clock unset', () => {
  for (const spoil of [
    () => rtc.set(null),
    () => rtc.set(946684800000),
    () => rtc.setBroken(true)
  ]) {
    time.set(NOON);
    spoil();
    rtc.boot();
    equal(time.isSet, false);
    isNear(Date.now(), performance.now());
    rtc.setBroken(false);
  }
});

test('a zone applies to dates that exist already', () => {
  const date = new Date(NOON);
  equal(date.getHours(), 12);
  time.setZone('CET-1CEST,M3.5.0,M10.5.0/3');
  equal([date.getHours(), date.getUTCHours(), date.getTimezoneOffset()], [14, 12, -120]);
  equal(String(date), 'Tue Jul 01 2031 14:00:00 GMT+0200');
  date.setMonth(0);
  equal([date.getHours(), date.toISOString()], [14, '2031-01-01T13:00:00.000Z']);
  time.set(NOON);
  ok(Date().startsWith('Tue Jul 01 2031 14:00:0') && Date().endsWith('GMT+0200'));
  time.setZone('<-0930>9:30');
  equal(date.toLocaleString(), 'Wed Jan 01 2031 03:30:00 GMT-0930');
  equal([new Date(NaN).getTimezoneOffset(), String(new Date(NaN))].join(), 'NaN,Invalid Date');
  equal(new Date(NaN).setFullYear(2031), Date.UTC(2031, 0, 1, 9, 30));
  time.setZone('UTC0');
  equal(date.getTimezoneOffset(), 0);
});

test('a bad zone is refused, and the old one stays', () => {
  time.setZone('JST-9');
  throws(() => time.setZone(), 'TypeError', 'POSIX TZ');
  for (const bad of ['', 'Europe/Berlin', 'CET-1CEST,M3.5.0', 'JST-9\0']) {
    throws(() => time.setZone(bad), 'RangeError', 'is not a POSIX TZ string');
  }
  equal(new Date(0).getHours(), 9);
  time.setZone('UTC');
});

for (const type of ['udp4', 'udp6']) {
  test(`sync sets the clock and the RTC over ${type}`, async () => {
    const { server, name } = serve(undefined, type);
    time.set(NOON - 60000);
    const result = await time.sync(name);
    [Date.now(), result.time].forEach((now) => isNear(now, NOON));
    isNear(result.offset, 60000);
    isNear(result.roundTrip, 0);
    equal(rtc.read(), NOON);
    server.close();
  });
}

test('sync asks again, passes over strays, and may run twice at once', async () => {
  let requests = 0;
  const { server, port } = serve((reply) => (++requests < 5 ? [] : [Buffer(48), 'short', reply]));
  time.set(0);
  await Promise.all([time.sync('localhost', port), time.sync('localhost', { port })]);
  equal(requests, 6);
  isNear(Date.now(), NOON);
  server.close();
});

for (const [what, code, words, answer] of [
  ['no reply', 'ETIMEDOUT', 'did not answer', () => []],
  ['a short reply', 'EPROTO', 'matches the request', (reply) => [reply.slice(0, 47)]],
  ["another's reply", 'EPROTO', 'matches the request', (reply) => ((reply[31] ^= 1), [reply])],
  ['a reply with no time', 'EPROTO', 'not valid', (reply) => [reply.fill(0, 40)]],
  ["a client's packet", 'EPROTO', 'not valid', (reply) => ((reply[0] = 0x23), [reply])],
  ['a kiss of death', 'EPROTO', 'refuses', (reply) => [reply.fill(0, 1, 2)]],
  ['a server with no time', 'EPROTO', 'does not know', (reply) => ((reply[0] = 0xe4), [reply])]
]) {
  test(`${what} rejects, and leaves the clock and no socket`, async () => {
    const { server, name } = serve(answer);
    const [sockets, start] = [net.sockets(), performance.now()];
    time.set(1e12);
    const error = await rejects(time.sync(name, { timeout: 900 }), 'Error', words);
    ok(error.message.includes(name) && performance.now() - start < 1000);
    equal([error.code, net.sockets()], [code, sockets]);
    isNear(Date.now(), 1e12, 1000);
    server.close();
  });
}

test('sync rejects bad arguments, and a link that is down', async () => {
  for (const bad of [undefined, 5, '', 'localhost:0', 'localhost:x', '[::1', 'a b', '127.0.1']) {
    await rejects(time.sync(bad), 'TypeError', 'the server');
  }
  await rejects(time.sync('localhost', { timeout: -1 }), 'RangeError', 'the timeout');
  const { server, name } = serve();
  net.setLink('down');
  equal((await rejects(time.sync(name), 'Error')).code, 'ENETDOWN');
  net.setLink('up');
  server.close();
});

test('syncing leaves nothing', async () => {
  const { server, name } = serve();
  await leavesNothing(200, () => time.sync(name));
  server.close();
});
