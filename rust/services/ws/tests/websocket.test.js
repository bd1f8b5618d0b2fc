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
const ws = require('ws');

const urlOf = (server, path = '') =>
  `ws://${server.address().address}:${server.address().port}${path}`;

async function pair(options = {}, ...clientArguments) {
  const server = new ws.Server(options);
  const client = new WebSocket(urlOf(server, '/a b?c=é%20'), ...clientArguments);
  const [[peer, request]] = await Promise.all([next(server, 'connection'), next(client, 'open')]);
  server.close();
  return { server, client, peer, request };
}

const closeBoth = ({ client, peer }, ...args) => {
  client.close(...args);
  return Promise.all([next(client, 'close'), next(peer, 'close')]);
};

/** The error that a client gets from this server, after checking that 1006 follows. */
async function refusal(server, ...args) {
  const client = ws(urlOf(server), ...args);
  const [[error], closed] = await Promise.all([next(client, 'error'), next(client, 'close')]);
  equal([closed, client.readyState], [[1006, ''], ws.CLOSED]);
  server.close();
  return error;
}

test('the module is the constructor', () => {
  ok(ws === WebSocket && ws.WebSocket === ws && ws.WebSocketServer === ws.Server);
  equal([ws.CONNECTING, ws.OPEN, ws.CLOSING, ws.CLOSED], [0, 1, 2, 3]);
});

test('a connection opens with its path, headers and subprotocol', async () => {
  const options = { origin: 'http://a', headers: { 'X-Count': 3, ['__proto__']: 'p' } };
  const both = await pair({}, ['one', 'two'], options);
  const { server, client, peer, request } = both;
  equal(request.url, '/a%20b?c=%C3%A9%20');
  equal(
    ['origin', 'x-count', '__proto__'].map((name) => request.headers[name]),
    ['http://a', '3', 'p']
  );
  equal([client.protocol, peer.protocol, client.extensions], ['one', 'one', '']);
  equal([client.readyState, peer.readyState, client.bufferedAmount], [1, 1, 0]);
  ok(peer instanceof ws && Array.isArray(server.clients) && server.clients[0] === peer);
  equal([server.clients.size, JSON.stringify(server)], [1, '{"clients":[{}]}']);
  const serverClosed = next(server, 'close');
  equal(await closeBoth(both, 4000, 'adieu é'), [
    [4000, 'adieu é'],
    [4000, 'adieu é']
  ]);
  await serverClosed;
  equal(server.clients, []);
});

test('data goes as text or binary by who sends what', async () => {
  const both = await pair();
  const through = async (from, to, ...args) => {
    from.send(...args);
    const [data, isBinary] = await next(to, 'message');
    return `${isBinary ? 'binary' : 'text'} ${data.toString('hex')}`;
  };
  const { client, peer } = both;
  equal(await through(client, peer, 'é\0'), 'text c3a900');
  equal(await through(client, peer, ''), 'text ');
  equal(await through(client, peer, Buffer('a'), true), 'binary 61');
  equal(await through(client, peer, new Uint8Array([1, 2]).buffer), 'binary 0102');
  equal(await through(client, peer, [97], { binary: false }), 'text 61');
  equal(await through(peer, client, Buffer('a'), true), 'text 61');
  equal(await through(peer, client, [0xff]), 'binary ff');
  equal(await through(peer, client, 'a', { binary: true }), 'binary 61');
  for (const size of [125, 126, 4096]) {
    equal(await through(client, peer, 'x'.repeat(size)), 'text ' + '78'.repeat(size));
  }
  throws(() => client.send(Buffer(4097)), 'RangeError');
  throws(() => client.send(7), 'TypeError');
  equal(await new Promise((resolve) => client.send('x', (...args) => resolve(args))), []);
  await closeBoth(both);
});

test('browser-style listeners get event objects', async () => {
  const { client, peer } = await pair();
  const seen = [];
  const removed = () => seen.push('removed');
  client.onmessage = removed;
  client.onmessage = (event) => seen.push(event.target === client && event.data);
  client.addEventListener('message', removed);
  client.removeEventListener('message', removed);
  client.addEventListener('message', (event) => seen.push(event.type), { once: true });
  client.onclose = ({ code, reason, wasClean }) => seen.push(code, reason, wasClean);
  peer.send('text');
  peer.send([255]);
  await next(client, 'message');
  await next(client, 'message');
  client.binaryType = 'arraybuffer';
  peer.send([254, 1]);
  peer.close();
  await next(client, 'close');
  ok(Buffer.isBuffer(seen[2]) && seen[3] instanceof ArrayBuffer);
  equal(
    [seen[0], seen[1], [...new Uint8Array(seen[3])], ...seen.slice(4)],
    [...['text', 'message', [254, 1]], ...[1000, '', true]]
  );
});

test('a ping is answered once, by the listener or else for it', async () => {
  const both = await pair();
  const { client, peer } = both;
  const pongs = [];
  client.on('pong', (data) => pongs.push(String(data)));
  peer.on('ping', (data) => (String(data) === 'mine' ? peer.pong('own', true) : data.fill('!')));
  client.ping('echo');
  client.ping('mine');
  client.ping();
  while (pongs.length < 3) {
    await next(client, 'pong');
  }
  throws(() => client.ping(Buffer(126)), 'RangeError');
  await closeBoth(both);
  equal(pongs, ['echo', 'own', '']);
});

test('close checks its arguments, and sending follows the state', async () => {
  const both = await pair();
  for (const code of [999, 1004, 1005, 1006, 1015, 2999, 5000, 66536, 1000.5, '1000']) {
    throws(() => both.client.close(code), 'TypeError');
  }
  throws(() => both.client.close(1000, 'é'.repeat(62)), 'RangeError');
  const closed = closeBoth(both, 1000, 'x'.repeat(123));
  equal(both.client.readyState, ws.CLOSING);
  both.client.send('dropped');
  equal((await new Promise((resolve) => both.client.send('x', resolve))).code, 'EPIPE');
  await closed;

  const server = new ws.Server({});
  const early = new ws(urlOf(server));
  throws(() => early.send('x'), 'InvalidStateError');
  early.close();
  equal(await next(early, 'close'), [1006, '']);
  server.close();
});

test('terminate drops the link', async () => {
  const { client, peer } = await pair();
  peer.terminate();
  equal(await Promise.all([next(client, 'close'), next(peer, 'close')]), [
    [1006, ''],
    [1006, '']
  ]);
});

test('a message beyond the limit closes with 1009', async () => {
  const { client, peer } = await pair({ maxPayload: 10 });
  client.send('x'.repeat(11));
  const [[error], [ours], [theirs]] = await Promise.all([
    next(peer, 'error'),
    next(peer, 'close'),
    next(client, 'close')
  ]);
  equal([error.name, ours, theirs], ['NetworkError', 1009, 1009]);
});

test('handlers choose the subprotocol, or refuse', async () => {
  const offers = [];
  const acceptHandler = (offered) => offers.push(offered) && 'two';
  for (const [options, protocols, expected] of [
    [{ acceptHandler, handleProtocols: () => 'one' }, ['one', 'two'], 'two'],
    [{ acceptHandler }, undefined, ''],
    [{ handleProtocols: (set) => set.has('b') && 'b', path: '/a%20b' }, ['a', 'b'], 'b'],
    [{ handleProtocols: () => false, clientTracking: false }, 'a', '']
  ]) {
    const both = await pair(options, protocols);
    equal(both.client.protocol, expected);
    await closeBoth(both);
  }
  equal(offers, [['one', 'two'], []]);

  const throwing = () => ok(false, 'the handler');
  for (const handler of [() => {}, () => true, throwing, () => 'a\r\nX: y']) {
    ok((await refusal(new ws.Server({ acceptHandler: handler }), 'a')).message.includes('401'));
  }
  equal(
    takeUncaught().map((error) => error.name),
    ['Error', 'TypeError']
  );
  ok((await refusal(new ws.Server({ path: '/only' }))).message.includes('400'));
});

test('a client gives up on a server that is silent, absent or not a WebSocket', async () => {
  const silent = net.createServer().listen(0);
  equal((await refusal(silent, [], { handshakeTimeout: 500 })).name, 'TimeoutError');
  for (const answer of [
    '',
    'SSH-2.0\r\n',
    'HTTP/1.1 101 OK\r\n\r\n',
    'HTTP/1.1 101 OK\r\nA: ' + 'b'.repeat(5000)
  ]) {
    const server = net.createServer((socket) => socket.once('data', () => socket.end(answer)));
    equal((await refusal(server.listen(0))).name, 'NetworkError');
  }
  const gone = net.createServer().listen(0);
  const address = gone.address();
  gone.close();
  equal((await refusal({ address: () => address, close() {} })).code, 'ECONNREFUSED');
});

test('a server drops a stalled handshake or message, and a close that is never answered', async () => {
  const server = new ws.Server({});
  const { address, port } = server.address();
  let start = performance.now();
  const stalled = net.connect(port, address);
  stalled.write('GET / HT');
  await next(stalled, 'close');
  ok(performance.now() - start >= 10000);

  const head =
    'GET / HTTP/1.1\r\nHost: a\r\nUpgrade: WebSocket\r\nConnection: keep-alive, upgrade\r\n' +
    'Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n';
  const halting = net.connect(port, address);
  halting.write(head + '\x81\x85ma', 'latin1');
  const [waiting] = await next(server, 'connection');
  equal((await next(waiting, 'error'))[0].code, 'ETIMEDOUT');
  await next(halting, 'close');

  const deaf = net.connect(port, address);
  deaf.write(head);
  const [[peer], [answer]] = await Promise.all([next(server, 'connection'), next(deaf, 'data')]);
  ok(String(answer).includes('s3pPLMBiTxaQ9kYGzzhZRbK+xOo='));
  start = performance.now();
  peer.close();
  equal(await next(peer, 'close'), [1006, '']);
  ok(performance.now() - start >= 5000);
  await next(deaf, 'close');
  server.close();
});

test('text cannot break out of a header, and a bad URL is refused', () => {
  const url = 'ws://127.0.0.1:9';
  for (const breaking of ['a\r\nX: y', 'a\nb', 'a\rb', 'a\0b']) {
    throws(() => new ws(`${url}/${breaking}`), 'TypeError');
    throws(() => new ws(url, breaking), 'TypeError');
    throws(() => new ws(url, [], { origin: breaking }), 'TypeError');
    throws(() => new ws(url, [], { headers: { A: breaking } }), 'TypeError');
    throws(() => new ws(url, [], { headers: { [breaking]: 'a' } }), 'TypeError');
    throws(() => new ws.Server({ path: breaking }), 'TypeError');
  }
  const hosts = ['', 'a b', 'a:b', 'a:65536', 'a:-1', 'u@a', '::1', '[1.2.3.4]', '[::1', 'a/#x'];
  for (const bad of ['http://a', 'a', ...hosts.map((host) => `ws://${host}`)]) {
    throws(() => new ws(bad), 'SyntaxError');
  }
  throws(() => new ws(url, ['a', 'a']), 'SyntaxError');
  throws(() => new ws(url, 'a b'), 'SyntaxError');
  throws(() => new ws(), 'TypeError');
  throws(() => new ws.Server(), 'TypeError');
  equal(require('test_memory').handles(), 0);
});

test('a server listens on both families, and throws if it cannot', async () => {
  const server = new ws.Server({});
  const { port } = server.address();
  equal(throws(() => new ws.Server({ port }), 'Error').code, 'EADDRINUSE');
  const client = new ws(`ws://[::1]:${port}`);
  const [[peer]] = await Promise.all([next(server, 'connection'), next(client, 'open')]);
  await closeBoth({ client, peer });
  server.close();
});

test('connections leave nothing behind', () =>
  leavesNothing(300, async () => {
    const both = await pair();
    both.client.send('x');
    await closeBoth(both);
    await sleep(20);
  }));
