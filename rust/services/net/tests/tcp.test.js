// Both ends are the script's own. tests/host has the tests against other programs.
const {
  test,
  ok,
  equal,
  throws,
  sleep,
  next,
  takeUncaught,
  leavesNothing
} = require('../../../../tests/js/harness');
const net = require('net');

/** A server, and both ends of a connection to it. */
async function pair(where = {}) {
  const server = net.createServer().listen(where);
  const { address, port } = server.address();
  const client = net.connect(port, address);
  const [[peer]] = await Promise.all([next(server, 'connection'), next(client, 'connect')]);
  server.close();
  return { server, client, peer };
}

function record(emitter, names = ['connect', 'data', 'drain', 'end', 'error', 'close']) {
  const seen = [];
  for (const name of names) {
    emitter.on(name, (value) =>
      seen.push(value === undefined ? name : `${name} ${value.code || value}`)
    );
  }
  return seen;
}

function unusedPort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  const { port } = server.address();
  server.close();
  return port;
}

/** Writes until the stack takes no more. */
async function fill(socket) {
  const chunk = Buffer(4096);
  do {
    while (socket.write(chunk));
  } while (await Promise.race([next(socket, 'drain'), sleep(500)]));
  socket.removeAllListeners('drain');
}

test('addresses are parsed strictly', () => {
  const versions = (...all) => all.map((text) => net.isIP(text));
  equal(versions('0.0.0.0', '255.1.2.3', '::', 'fe80::1', '::ffff:1.2.3.4'), [4, 4, 6, 6, 6]);
  const bad = ['', '1.2.3', '1.2.3.256', '01.2.3.4', ' 1.2.3.4', ':::', '1::2::3', 'g::', 7, null];
  equal(versions(...bad, '1.2.3.4\0', ['1.2.3.4']), Array(12).fill(0));
  equal([net.isIPv4('::1'), net.isIPv6('::1'), net.isIPv4('1.2.3.4')], [false, true, true]);
});

for (const family of [4, 6]) {
  test(`both ends know each other, on IPv${family}`, async () => {
    const { client, peer } = await pair({ family });
    equal([client.remotePort, client.remoteAddress], [peer.localPort, peer.localAddress]);
    equal(client.address(), {
      port: peer.remotePort,
      family: `IPv${family}`,
      address: peer.remoteAddress
    });
    equal([peer.family, peer.remoteFamily], [`IPv${family}`, `IPv${family}`]);
    equal(
      [peer.bytesRead, peer.bytesWritten, peer.bufferSize, client.connecting],
      [0, 0, 0, false]
    );
    peer.bytesRead = 9;
    equal([peer.bytesRead, JSON.stringify(peer)], [0, '{}']);
    client.destroy();
    await next(peer, 'close');
  });
}

test('a server reports its state, and closes after its last connection', async () => {
  const server = net.Server();
  const seen = record(server, ['listening', 'close']);
  equal([server.address(), server.listening, server.maxConnections], [null, false, 5]);
  equal(
    server.listen(0, 'localhost', 3, () => seen.push('callback')),
    server
  );
  equal([server.listening, server.address().address, seen], [true, '127.0.0.1', []]);
  throws(() => server.listen(0), 'Error', 'already');
  const client = net.createConnection({ port: server.address().port });
  await next(server, 'connection');
  server.close().close();
  equal(await new Promise((done) => server.getConnections((...args) => done(args))), [null, 1]);
  equal([server.listening, seen], [false, ['listening', 'callback']]);
  client.end();
  await next(server, 'close');
  await sleep(5);
  equal(seen, ['listening', 'callback', 'close']);
});

test('a failure to bind is thrown, or emitted if that is listened for', async () => {
  const first = net.createServer().listen(0);
  const { port } = first.address();
  equal(throws(() => net.createServer().listen(port), 'Error').code, 'EADDRINUSE');
  equal(throws(() => net.createServer().listen(0, '203.0.113.9'), 'Error').code, 'EADDRNOTAVAIL');
  const second = net.createServer();
  const failure = next(second, 'error');
  equal(second.listen({ port }).listening, false);
  equal((await failure)[0].code, 'EADDRINUSE');
  first.close();
  second.listen(port).close();
  throws(() => second.listen('80'), 'TypeError');
  throws(() => second.listen(65536), 'RangeError');
  throws(() => second.listen(0, 'example.org'), 'TypeError');
  equal(require('test_memory').handles(), 0);
});

test('what is written while connecting arrives in order, before the end', async () => {
  let seen;
  const server = net.createServer((socket) => (seen = record(socket.pause()))).listen(0);
  const client = net.connect(server.address().port, server.address().address);
  const order = [];
  const bytes = Buffer('one ');
  equal([client.connecting, client.write(bytes, () => order.push(1))], [true, true]);
  bytes.fill('x');
  client.write('74776f', 'hex', () => order.push(2));
  client.end([33], () => order.push(3));
  equal([client.bufferSize, client.bytesWritten], [8, 8]);
  const [[peer], [hadError]] = await Promise.all([
    next(server, 'connection'),
    next(client, 'close')
  ]);
  await sleep(300);
  equal([order, hadError, seen], [[1, 2, 3], false, []]);
  await next(peer.resume(), 'close');
  equal([seen, peer.bytesRead], [['data one two!', 'end', 'close false'], 8]);
  server.close();
});

test('a refused socket can connect again, from the same port', async () => {
  const [port, localPort] = [unusedPort(), unusedPort()];
  const options = { port, host: '127.0.0.1', localPort };
  const socket = new net.Socket();
  const seen = record(socket);
  socket.connect(options, () => seen.push('first callback'));
  await next(socket, 'close');
  const server = net
    .createServer((peer) => peer.end(`${peer.remotePort}`))
    .listen(port, '127.0.0.1');
  socket.connect(options, () => seen.push('second callback'));
  await next(socket, 'close');
  equal(seen, [
    ...['error ECONNREFUSED', 'close true', 'connect', 'second callback'],
    ...[`data ${localPort}`, 'end', 'close false']
  ]);
  server.close();
});

test('writing to a closed socket is harmless', async () => {
  const { client, peer } = await pair();
  const seen = record(client);
  peer.destroy();
  await next(client, 'close');
  equal(client.write('late'), false);
  const failure = await new Promise((resolve) => client.write('late', resolve));
  equal([failure.name, failure.code], ['Error', 'EPIPE']);
  equal(net.Socket().write('never'), false);
  client.end().destroy().pause().resume().setNoDelay().setKeepAlive(true).setTimeout(1);
  await sleep(5);
  equal(seen, ['end', 'close false']);
  throws(() => client.write(7), 'TypeError');
});

test('a paused reader holds the writer back, and loses nothing', async () => {
  const { client, peer } = await pair();
  peer.pause();
  await fill(client);
  ok(client.bufferSize > 0 && client.bufferSize < 32768, 'a short queue');
  equal(peer.bytesRead, 0);
  peer.resume();
  await next(client, 'drain');
  equal(client.bufferSize, 0);
  await next(client.end() && peer, 'close');
  equal(peer.bytesRead, client.bytesWritten);
});

test('one large write to an echo comes back whole', async () => {
  const { client, peer } = await pair();
  const sent = Buffer(60000).fill('0123456789a');
  peer.on('data', (chunk) => peer.write(chunk));
  let at = 0;
  client.write(sent);
  while (at < sent.length) {
    const [chunk] = await next(client, 'data');
    ok(chunk.equals(sent.slice(at, (at += chunk.length))));
  }
  await next(client.end() && peer, 'close');
});

test('a peer that takes nothing is dropped in the end, and the script is told', async () => {
  const stalled = await pair();
  stalled.peer.pause();
  await fill(stalled.client);
  const unsent = new Promise((resolve) => stalled.client.write('x', resolve));
  equal((await next(stalled.client, 'error'))[0].code, 'ETIMEDOUT');
  equal((await unsent).code, 'ETIMEDOUT');
  stalled.peer.destroy();

  const flooded = await pair();
  const seen = record(flooded.client, ['error', 'close']);
  flooded.peer.pause();
  while (seen.length === 0) {
    flooded.client.write(Buffer(8192));
    await new Promise(setImmediate);
  }
  await sleep();
  equal(seen, ['error ENOBUFS', 'close true']);
  flooded.peer.destroy();
});

test('a timeout comes once after silence, and traffic puts it off', async () => {
  const { client, peer } = await pair();
  const times = [];
  const start = performance.now();
  client.on('timeout', () => times.push(performance.now() - start)).setTimeout(1000);
  await sleep(600);
  peer.write('x');
  await sleep(4000);
  ok(times.length === 1 && times[0] >= 1600, `one late timeout, not ${times},`);
  client.setTimeout(0).write('still open');
  equal(String((await next(peer, 'data'))[0]), 'still open');
  await sleep(2000);
  equal(times.length, 1);
  throws(() => client.setTimeout(-1), 'RangeError');
  await next(client.end() && peer, 'close');
});

for (const [encoding, bytes, expected] of [
  ['utf8', [...Buffer('é😀'), 0xe2], ['é', '😀', '\ufffd']],
  ['utf16le', Buffer('é😀', 'utf16le'), ['é', '😀']],
  ['base64url', [0xfb, 0xff, 0xbf, 0xfb], ['-_-_', '-w']]
]) {
  test(`${encoding} never splits a character`, async () => {
    const { client, peer } = await pair();
    const pieces = [];
    peer.setEncoding(encoding).on('data', (text) => pieces.push(text));
    for (const byte of bytes) {
      const before = peer.bytesRead;
      client.write([byte]);
      while (peer.bytesRead === before) {
        await sleep(1);
      }
    }
    await next(client.end() && peer, 'close');
    equal(pieces, expected);
  });
}

test('connections beyond the maximum are closed at once', async () => {
  const server = net.createServer((socket) => socket.write('in')).listen(0);
  const { address, port } = server.address();
  server.maxConnections = 1;
  const first = net.connect(port, address);
  await next(first, 'data');
  const second = net.connect(port, address).on('error', () => {});
  await next(second, 'close');
  equal(second.bytesRead, 0);
  first.destroy();
  await next(server.close(), 'close');
});

test('each listener has a turn of its own, and one that throws harms nothing', async () => {
  const { client, peer } = await pair();
  const order = [];
  peer.on('data', () => {
    Promise.resolve().then(() => order.push('job'));
    throw new Error('in a listener');
  });
  peer.on('data', () => order.push('second'));
  await next(client.end('x') && peer, 'close');
  equal([order, takeUncaught().length], [['job', 'second'], 1]);
});

test('connections leave nothing behind', () =>
  leavesNothing(300, async () => {
    const { client, peer } = await pair();
    await next(client.end('bye') && peer, 'close');
    // Zephyr keeps a closed connection for a while.
    await sleep(20);
  }));
