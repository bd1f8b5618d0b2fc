const {
  test,
  ok,
  equal,
  throws,
  sleep,
  next,
  leavesNothing
} = require('../../../../tests/js/harness');
const dgram = require('dgram');
const netconfig = require('net-config');

const early = [];
netconfig.on('netup', (...args) => early.push(args));

/** From another socket, since Zephyr drops what a socket sends to itself. */
async function sendTo(socket, type, text) {
  const sender = dgram.createSocket(type);
  sender.send(text, socket.address().port, socket.address().address);
  sender.close();
  return String((await next(socket, 'message'))[0]);
}

for (const [type, address, family] of [
  ['udp4', '127.0.0.1', 'IPv4'],
  ['udp6', '::1', 'IPv6']
]) {
  test(`each datagram is one message, on ${type}`, async () => {
    const [server, client] = [dgram.createSocket(type), dgram.createSocket({ type })];
    await new Promise((resolve) => server.bind(0, address, resolve));
    const { port } = server.address();
    equal(server.address(), { port, family, address });
    const sent = new Promise((resolve) =>
      client.send(Buffer('..abc.'), 2, 3, port, address, (...args) => resolve(args))
    );
    client.send('é', port, address);
    client.send(Buffer(1200).fill('z'), port, address);
    const [data, sender] = await next(server, 'message');
    equal([String(data), await sent], ['abc', [null, 3]]);
    equal(sender, { port: client.address().port, family, address, ip_addr: address, size: 3 });
    equal(String((await next(server, 'message'))[0]), 'é');
    equal(String((await next(server, 'message'))[0]), 'z'.repeat(1200));
    client.send([], port, address);
    client.close();
    equal((await next(server, 'message'))[0].length, 0);
    await next(server.close().close(), 'close');
  });
}

test('bind throws, and can be tried again', async () => {
  const [first, second] = [dgram.createSocket('udp4').bind(), dgram.createSocket('udp4')];
  throws(() => second.bind('5683'), 'TypeError');
  throws(() => second.bind(0, '::1'), 'TypeError');
  throws(() => second.bind(0, 'gust.test'), 'TypeError');
  equal(throws(() => second.bind(0, '203.0.113.9'), 'Error').code, 'EADDRNOTAVAIL');
  equal(throws(() => second.bind(first.address().port), 'Error').code, 'EADDRINUSE');
  await next(second.bind({ port: 0 }), 'listening');
  equal(second.address().address, '0.0.0.0');
  equal(throws(() => second.bind(), 'Error').code, 'EINVAL');
  throws(() => dgram.createSocket('udp5'), 'TypeError');
  first.close();
  second.close();
  throws(() => second.send('x', 9, '127.0.0.1'), 'InvalidAccessError');
});

for (const type of ['udp4', 'udp6']) {
  test(`localhost is the loopback address of ${type}`, async () => {
    const receiver = dgram.createSocket(type).bind(0, 'localhost');
    const sender = dgram.createSocket(type);
    sender.send('hello', receiver.address().port, 'localhost');
    const [data, from] = await next(receiver, 'message');
    equal([String(data), from.address], ['hello', type === 'udp4' ? '127.0.0.1' : '::1']);
    sender.close();
    receiver.close();
  });
}

test('send throws for bad arguments, and reports what the stack refuses', async () => {
  const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  const to = [socket.address().port, '127.0.0.1'];
  for (const range of [
    [-1, 1],
    [5, 0],
    [0, -1],
    [2, 3]
  ]) {
    throws(() => socket.send('four', ...range, ...to), 'RangeError');
  }
  throws(() => socket.send('x', '9', to[1]), 'TypeError');
  throws(() => socket.send('x', 0, 1, to[0], '::1'), 'TypeError');
  throws(() => socket.send('x', to[0], '127.0.1'), 'TypeError');
  throws(() => socket.send({}, ...to), 'TypeError');
  const failure = await new Promise((resolve) => socket.send(Buffer(70000), ...to, resolve));
  ok(failure instanceof NetworkError);
  equal(failure.code, 'EMSGSIZE');
  socket.send(Buffer(70000), ...to);
  equal((await next(socket, 'error'))[0].name, 'NetworkError');
  socket.close();
});

test('null removes listeners, and nothing but close follows close', async () => {
  const seen = [];
  const socket = dgram.createSocket('udp4', () => seen.push('message'));
  equal(socket.on('message', null).listenerCount('message'), 0);
  socket.on('message', () => seen.push('message')).bind(0, '127.0.0.1', () => seen.push('bound'));
  const sender = dgram.createSocket('udp4');
  sender.send('x', socket.address().port, '127.0.0.1');
  sender.close();
  socket.on('close', () => seen.push('close')).close(() => seen.push('callback'));
  await sleep(20);
  equal(seen, ['close', 'callback']);
});

test('netconfig says once that the interface is up, and checks its arguments', () => {
  equal(early, [[]]);
  ok(require('netconfig') === netconfig && require('net_config') === netconfig);
  for (const bad of [undefined, 7, '', 'localhost', '1.2.3']) {
    throws(() => netconfig.setStaticIP(bad), 'TypeError');
    throws(() => netconfig.setBleAddress(bad), 'TypeError');
  }
  throws(() => netconfig.setBleAddress('C0:11:22:33:44:5G'), 'TypeError');
  throws(() => netconfig.setBleAddress('C01:1:22:33:44:55'), 'TypeError');
  throws(() => netconfig.dhcp(), 'TypeError');
});

for (const [type, address] of [
  ['udp4', '192.0.2.77'],
  ['udp6', '2001:db8::77']
]) {
  test(`the static address ${address} can be used at once`, async () => {
    equal([netconfig.setStaticIP(address), netconfig.setStaticIP(address)], [true, true]);
    const socket = dgram.createSocket(type).bind(0, address);
    equal(socket.address().address, address);
    equal(await sendTo(socket, type, 'here'), 'here');
    socket.close();
  });
}

test('sockets leave nothing behind', () =>
  leavesNothing(200, async () => {
    const socket = dgram.createSocket('udp4').bind(0, '127.0.0.1');
    await sendTo(socket, 'udp4', 'x');
    await next(socket.close(), 'close');
  }));
