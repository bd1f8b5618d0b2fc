const {
  test,
  ok,
  equal,
  throws,
  sleep,
  next,
  leavesNothing
} = require('../../../../tests/js/harness');
const { withServer, connect, ask, get, letClosedSocketsGo } = require('./peers');
const http = require('http');
const net = require('net');

const serving = (handler, action, options = {}) =>
  withServer(http.createServer(options, handler), (url, server) => action(server, url));
const hello = (request, response) => response.end('hello');
const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n';
const post = (headers) => `POST / HTTP/1.1\r\nHost: a\r\n${headers}\r\n\r\n`;
const CHUNKED = post('Transfer-Encoding: chunked');
const statusOf = (text) => Number(text.slice(9, 12));

test('a server is a net.Server', async () => {
  const server = new http.Server();
  ok(server instanceof net.Server && http.createServer() instanceof http.Server);
  equal([server.address(), server.listening, http.STATUS_CODES[404]], [null, false, 'Not Found']);
  await next(server.listen(0), 'listening');
  const second = http.createServer().on('error', () => {});
  equal((await next(second.listen(server.address().port), 'error'))[0].code, 'EADDRINUSE');
  await next(server.close(), 'close');
  throws(() => http.createServer({ headersTimeout: -1 }), 'RangeError', 'headersTimeout');
});

test('a request has its line and its headers', () =>
  serving(hello, async (server) => {
    const more = 'X-A: 1\r\nx-a:  2 \r\nCookie: a\r\nCookie: b\r\n__proto__: \xe9\r\n';
    const answer = ask(server, get('/a?b=%20', more));
    const [request, response] = await next(server, 'request');
    ok(request instanceof http.IncomingMessage && response instanceof http.ServerResponse);
    equal([request.method, request.url, request.httpVersion], ['GET', '/a?b=%20', '1.1']);
    equal(Object.values(request.headers), ['a', '1, 2', 'a; b', 'é', 'close']);
    equal(request.rawHeaders.slice(0, 4), ['Host', 'a', 'X-A', '1']);
    equal(request.socket.remoteAddress, '127.0.0.1');
    equal(await answer, 'HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 5\r\n\r\nhello');
  }));

test('headers can be set, read and removed until they are sent', () =>
  serving(undefined, async (server) => {
    const answer = ask(server, get('/'));
    const [, response] = await next(server, 'request');
    response.setHeader('X-One', 1).setHeader('Set-Cookie', ['a', 'b']).setHeader('X-Gone', 'x');
    response.appendHeader('set-cookie', 'c').removeHeader('x-gone');
    equal(response.getHeaders(), { 'x-one': 1, 'set-cookie': ['a', 'b', 'c'] });
    equal([response.getHeader('X-ONE'), response.hasHeader('x-gone')], [1, false]);
    response.writeHead(201, 'Made', { 'x-one': 'two' });
    equal(throws(() => response.setHeader('a', 'b'), 'Error').code, 'ERR_HTTP_HEADERS_SENT');
    response.write('é');
    response.write('');
    response.end(Buffer.alloc(16, 'x'));
    equal((await answer).split('\r\n'), [
      ...['HTTP/1.1 201 Made', 'Set-Cookie: a', 'Set-Cookie: b', 'set-cookie: c', 'x-one: two'],
      ...['Connection: close', 'Transfer-Encoding: chunked', ''],
      ...['2', '\xc3\xa9', '10', 'x'.repeat(16), '0', '', '']
    ]);
    response.write('late');
    equal((await next(response, 'error'))[0].code, 'ERR_STREAM_WRITE_AFTER_END');
  }));

test('a line break in a header or a reason phrase is a TypeError', () =>
  serving(undefined, async (server) => {
    const answer = ask(server, get('/'));
    const [, response] = await next(server, 'request');
    for (const bad of ['a\r\nb: c', 'a\n', '\r', 'a\0', 'a\u010a']) {
      throws(() => response.setHeader('x', bad), 'TypeError');
      throws(() => response.setHeader('x', ['good', bad]), 'TypeError');
      throws(() => response.setHeader(bad, 'x'), 'TypeError');
      throws(() => response.writeHead(200, bad), 'TypeError', 'reason phrase');
      throws(() => response.writeHead(200, ['x', bad]), 'TypeError');
      response.statusMessage = bad;
      throws(() => response.end(), 'TypeError', 'reason phrase');
      response.statusMessage = undefined;
    }
    throws(() => response.writeHead(99), 'RangeError');
    response.end();
    equal(await answer, 'HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n');
  }));

test('HEAD, 204 and HTTP/1.0 get no chunks', () =>
  serving(
    (request, response) => response.writeHead(Number(request.url.slice(1))).end('body'),
    async (server) => {
      const bare = (status) => `HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`;
      equal(await ask(server, get('/200').replace('GET', 'HEAD')), bare('200 OK'));
      equal(await ask(server, get('/204')), bare('204 No Content'));
      equal(await ask(server, 'GET /200 HTTP/1.0\r\n\r\n'), `${bare('200 OK')}body`);
    }
  ));

test('requests on one connection are answered in order, even when they come at once', () =>
  serving(
    (request, response) => setTimeout(() => response.end(request.url), 40 - request.url.length),
    async (server) => {
      const unread = post('Content-Length: 3') + 'abc';
      const text = await ask(server, GET.replace('/', '/1') + unread + get('/333'));
      equal(text.replace(/HTTP[^]*?\r\n\r\n/g, ' '), ' /1 / /333');
      equal(text.split('Connection: keep-alive\r\nKeep-Alive: timeout=5').length, 3);
    }
  ));

test('a body that differs from its Content-Length ends the connection', async () => {
  for (const body of ['a', 'abc']) {
    const handler = (_, response) => response.setHeader('Content-Length', 2).end(body);
    const text = await serving(handler, (server) => ask(server, GET + GET));
    equal(text.split('\r\n\r\n').slice(1), [body.slice(0, 2)]);
  }
});

test('a body comes as events, as text, or to for await, wherever it is cut', async () => {
  const readers = [
    (request) =>
      new Promise((resolve) => {
        let text = '';
        request.setEncoding('utf8').on('data', (piece) => (text += piece));
        request.on('end', () => resolve(text));
      }),
    async (request) => {
      const pieces = [];
      await sleep(5);
      for await (const piece of request) {
        pieces.push(piece);
      }
      return Buffer.concat(pieces);
    }
  ];
  for (const read of readers) {
    const handler = async (request, response) => response.end(`${await read(request)}!`);
    await serving(handler, async (server) => {
      const socket = (await connect(server)).setNoDelay();
      for (const byte of `${CHUNKED}2;x=y\r\na\xc3\r\n1\r\n\xa9\r\n0\r\nA: b\r\n\r\n`) {
        socket.write(byte, 'latin1');
        await sleep(0);
      }
      ok((await socket.until('!')).endsWith('\r\n\r\na\xc3\xa9!'));
    });
  }
});

test('a client that expects 100 Continue gets it, unless the script decides', () =>
  serving(
    (request, response) => request.pipe(response),
    async (server) => {
      const head = post('Expect: 100-continue\r\nContent-Length: 2');
      const socket = await connect(server);
      socket.write(head);
      equal(await socket.until('\r\n\r\n'), 'HTTP/1.1 100 Continue\r\n\r\n');
      socket.write('ab');
      await socket.until('2\r\nab\r\n0\r\n\r\n');
      server.on('checkContinue', (_, response) => response.writeHead(413).end());
      equal(statusOf(await ask(server, head)), 413);
    }
  ));

test('a client that leaves closes its request and its response, with no error', () =>
  serving(undefined, async (server) => {
    const socket = await connect(server);
    socket.write(post('Content-Length: 9') + 'part');
    const [request, response] = await next(server, 'request');
    const pieces = request[Symbol.asyncIterator]();
    equal(String((await pieces.next()).value), 'part');
    const reading = pieces.next().catch((error) => error.code);
    socket.destroy();
    await Promise.all([next(request, 'close'), next(response, 'close')]);
    equal([await reading, request.aborted, request.complete], ['ECONNRESET', true, false]);
    equal(
      [response.write('a'), response.destroyed, response.writableFinished],
      [false, true, false]
    );
  }));

test('bad requests are refused before the script sees them', () =>
  serving(
    () => ok(false, 'keeping it from the script'),
    async (server) => {
      const cases = [
        [400, '\x16\x03\x01\x02\x00'],
        [400, 'GET / HTTP/1.1\r\n\r\n'],
        [400, get('/', 'A : b\r\n')],
        [400, post('Content-Length: 1\r\nContent-Length: 2')],
        [400, post('Content-Length: 1\r\nTransfer-Encoding: chunked')],
        [400, `${CHUNKED}zz\r\n`],
        [413, post('Content-Length: 11')],
        [413, `${CHUNKED}b\r\nhello world`],
        [431, get('/', 'A: b\r\n'.repeat(70))],
        [431, `GET /${'a'.repeat(5000)}`],
        [408, 'GET / HT']
      ];
      for (const [status, text] of cases) {
        equal(statusOf(await ask(server, text)), status);
      }
      server.on('clientError', (error, socket) => socket.end(error.code));
      equal(await ask(server, '?\r\n'), 'HPE_INVALID');
    },
    { maxBodySize: 10 }
  ));

test('large heads cannot fill the heap, nor keep a small one out', () =>
  serving(undefined, async (server) => {
    server.maxConnections = 8;
    const large = get('/', `A: ${'a'.repeat(3700)}\r\n`);
    const held = [await connect(server), await connect(server), await connect(server)];
    held.forEach((socket, index) => socket.write(index ? large : large.slice(0, -1)));
    await sleep(500);
    equal(statusOf(await ask(server, large)), 503);
    server.on('request', hello);
    equal(statusOf(await ask(server, get('/'))), 200);
    held[0].destroy();
    await sleep(500);
    equal(statusOf(await ask(server, large)), 200);
  }));

test('a body that only drips is refused, but not one that the script holds back', () =>
  serving(undefined, async (server) => {
    server.headersTimeout = 1000;
    const [slow, held] = [await connect(server), await connect(server)];
    slow.write(post('Content-Length: 999'));
    (await next(server, 'request'))[0].resume();
    const timer = setInterval(() => slow.write('a'), 300);
    held.write(post('Content-Length: 2000') + 'a'.repeat(1000));
    const [request, response] = await next(server, 'request');
    equal(statusOf(await slow.until('\r\n')), 408);
    clearInterval(timer);
    await sleep(3000);
    held.write('a'.repeat(1000));
    await next(request.resume(), 'end');
    response.end('all');
    await held.until('all');
  }));

test('idle connections time out, and make way for others', () =>
  serving(hello, async (server) => {
    server.maxConnections = 8;
    const count = () => new Promise((resolve) => server.getConnections((_, n) => resolve(n)));
    const open = async () => {
      const socket = await connect(server);
      socket.write(GET);
      await socket.until('hello');
      return socket;
    };
    const six = await Promise.all(Array.from({ length: 6 }, open));
    await sleep(1500);
    equal(await count(), 3);
    await Promise.all(six.map((socket) => socket.closed));

    server.maxConnections = 2;
    const [oldest] = [await open(), await open(), await open()];
    await oldest.closed;
    equal(await count(), 2);
  }));

test('close() ends idle connections, and lets a response finish', () =>
  serving(undefined, async (server) => {
    const [idle, busy] = [await connect(server), await connect(server)];
    busy.write(GET);
    const [, response] = await next(server, 'request');
    const closed = next(server.close(), 'close');
    equal(await idle.closed, '');
    response.end('last');
    ok((await busy.closed).endsWith('Connection: close\r\nContent-Length: 4\r\n\r\nlast'));
    await closed;
  }));

test('silence ends a connection after setTimeout, unless somebody listens', () =>
  serving(undefined, async (server) => {
    equal(await ask(server.setTimeout(500), GET), '');
    server.on('request', (_, response) => response.setTimeout(100, () => response.end('late')));
    ok((await ask(server, get('/'))).endsWith('late'));
  }));

test('WebSocket servers share the port, each with its path', () =>
  serving(hello, async (server, url) => {
    const paths = ['/a', '/b'];
    const shares = paths.map((path) => new WebSocket.Server({ server, path }));
    const open = (path) => new WebSocket(url.replace('http', 'ws') + path);
    equal(shares[0].address(), server.address());
    for (const [index, share] of shares.entries()) {
      const client = open(`${paths[index]}?c`);
      const [peer, request] = await next(share, 'connection');
      equal([request.url, request.socket.remoteAddress], [`${paths[index]}?c`, '127.0.0.1']);
      peer.on('message', (data) => peer.send(data));
      await next(client, 'open');
      client.send('echo');
      equal(String((await next(client, 'message'))[0]), 'echo');
      client.close();
      await next(peer, 'close');
    }
    await new Promise((resolve) => shares[0].close(resolve));
    ok((await next(open('/a'), 'error'))[0].message.includes('400'));
    ok((await ask(server, get('/b'))).endsWith('hello'));
    shares[1].close();

    const alone = new WebSocket.Server({ noServer: true });
    server.on('upgrade', (...args) => alone.handleUpgrade(...args, (peer) => peer.close(4000)));
    equal((await next(open('/'), 'close'))[0], 4000);
  }));

test('requests leave nothing behind', () => {
  const server = http.createServer((request, response) => request.pipe(response));
  server.listen(0, '127.0.0.1');
  const texts = [get('/'), `${CHUNKED}1\r\na\r\n0\r\n\r\n${get('/')}`, `${CHUNKED}1\r\na\r\n?`];
  return leavesNothing(240, async (round) => {
    await ask(server, texts[round % 20 ? round % 2 : 2]);
    await letClosedSocketsGo(round);
  }).finally(() => server.close());
});
