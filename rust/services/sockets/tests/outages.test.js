// Both ends are the script's own. tests/host/test_closing.py counts Zephyr's sockets.
const { test, ok, equal, throws, sleep, next } = require('../../../../tests/js/harness');
const dgram = require('dgram');
const net = require('net');
const netconfig = require('netconfig');
const { setLink, sockets } = require('sim').net;

function echoServer(host = '127.0.0.1') {
  const echo = (socket) => socket.on('data', (data) => socket.write(data)).on('error', () => {});
  return net.createServer(echo).listen(0, host);
}

const dial = (server) => net.connect(server.address().port, server.address().address);

async function ask(client, text) {
  client.write(text);
  equal(String(await next(client, 'data')), text);
}

test('the state of the link is checked', async () => {
  throws(() => setLink('off'), 'TypeError', "'up', 'down' or 'silent'");
  // The link outlasts a script, so one that was cut short may have left it down.
  setLink('up');
  await sleep(2000);
});

test('sockets are counted', () => {
  const before = sockets();
  const socket = dgram.createSocket('udp4');
  equal(sockets(), before + 1);
  socket.close();
  equal(sockets(), before);
});

for (const host of ['127.0.0.1', '::1']) {
  test(`losing the carrier ends connections, and a server on ${host} outlasts it`, async () => {
    const server = echoServer(host);
    for (let outage = 0; outage < 2; outage++) {
      const client = dial(server);
      await ask(client, 'before');
      setLink('down');
      const [[error]] = await Promise.all([next(client, 'error'), next(netconfig, 'netdown')]);
      equal(error.code, 'ENETDOWN');
      await sleep(60000);
      setLink('up');
      await next(netconfig, 'netup');
    }
    const client = dial(server);
    await ask(client, 'after');
    client.destroy();
    server.close();
  });
}

test('a short silence only delays a stream and an attempt to connect', async () => {
  const server = echoServer();
  const old = dial(server);
  await ask(old, 'before');
  setLink('silent');
  const fresh = dial(server);
  let answered = 0;
  const answers = [old, fresh].map((client) => ask(client, 'during').then(() => answered++));
  await sleep(2000);
  equal(answered, 0);
  setLink('up');
  await Promise.all(answers);
  old.destroy();
  fresh.destroy();
  server.close();
});

test('a long silence times both out', async () => {
  const server = echoServer();
  const old = dial(server);
  await ask(old, 'before');
  const peer = new Promise((resolve) => server.once('connection', resolve));
  setLink('silent');
  old.write('lost');
  const errors = await Promise.all([old, dial(server)].map((client) => next(client, 'error')));
  equal(
    errors.map(([error]) => error.code),
    ['ETIMEDOUT', 'ETIMEDOUT']
  );
  setLink('up');
  equal(await Promise.race([peer, sleep(1000)]), undefined);
  server.close();
});

test('datagrams are refused with no carrier, and lost in silence', async () => {
  const receiver = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  const sender = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  const send = (text) =>
    new Promise((resolve) => sender.send(text, receiver.address().port, '127.0.0.1', resolve));
  const first = next(receiver, 'message');
  setLink('down');
  equal((await send('refused')).code, 'ENETDOWN');
  setLink('silent');
  equal(await send('lost'), null);
  setLink('up');
  await send('heard');
  equal(String((await first)[0]), 'heard');
  sender.close();
  receiver.close();
});

test('groups can be joined and left with no carrier, any number of times', () => {
  const socket = dgram.createSocket('udp4');
  setLink('down');
  for (let group = 1; group < 30; group++) {
    socket.addMembership(`239.1.2.${group}`);
    socket.dropMembership(`239.1.2.${group}`);
  }
  setLink('up');
  socket.addMembership('239.1.2.3');
  throws(() => socket.addMembership('239.1.2.3'), 'Error', 'EADDRINUSE');
  socket.close();
});

test('port 0 is always a free one', async () => {
  for (let batch = 0; batch < 300; batch++) {
    const all = Array.from({ length: 30 }, () => dgram.createSocket('udp4').bind(0));
    ok(new Set(all.map((socket) => socket.address().port)).size === all.length);
    all.forEach((socket) => socket.close());
    await sleep();
  }
});
