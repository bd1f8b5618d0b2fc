const {
  test,
  ok,
  equal,
  throws,
  rejects,
  sleep,
  next,
  leavesNothing
} = require('../../../../tests/js/harness');
const { withServer, letClosedSocketsGo } = require('../../http/tests/peers');
const http = require('http');
const memory = require('test_memory');
const net = require('net');

const OK = 'HTTP/1.1 200 OK\r\n';
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;

/** A server that answers each request with some text, and then closes unless it `stays`. */
function saying(text, action, stays = false) {
  const server = net.createServer((socket) => {
    socket
      .on('error', () => {})
      .once('data', () => socket[stays ? 'write' : 'end'](text, 'latin1'));
  });
  server.maxConnections = 100;
  return withServer(server, action);
}

/** It answers with what it was asked, or redirects as in `/302/location`. */
function mirror() {
  return http.createServer(async (request, response) => {
    const { method, url, headers } = request;
    let body = '';
    await next(
      request.setEncoding('utf8').on('data', (text) => (body += text)),
      'end'
    );
    const [, status, location] = /^\/(30\d)\/(.*)/.exec(url) ?? [];
    if (status) {
      response.writeHead(Number(status), { location: decodeURIComponent(location) });
    }
    response.end(JSON.stringify({ method, url, headers, body }));
  });
}
const json = async (...args) => (await fetch(...args)).json();
const redirect = (url, status, to) => `${url}/${status}/${encodeURIComponent(to)}`;

test('Headers ignore case, join repeats and go in order', () => {
  const headers = new Headers({ B: ' 1 ', a: 2 });
  headers.append('b', 3);
  headers.append('Set-Cookie', 'x');
  headers.append('Set-Cookie', 'y');
  equal([headers.get('b'), headers.get('A'), headers.get('constructor')], ['1, 3', '2', null]);
  equal([headers.getSetCookie(), headers.get('set-cookie')], [['x', 'y'], 'x, y']);
  headers.set('set-cookie', 'z');
  headers.delete('A');
  equal([...new Headers(headers)].flat(), ['b', '1, 3', 'set-cookie', 'z']);
  equal([...headers.keys(), ...headers.values()], ['b', 'set-cookie', '1, 3', 'z']);
  headers.forEach((value, name) => ok(headers.has(name) && headers.get(name) === value));
  throws(() => headers.set('b', 'a\r\nb'), 'TypeError');
  throws(() => new Headers([['a']]), 'TypeError');
  equal(headers.get('b'), '1, 3');
});

test('a Response can be made, and read once', async () => {
  const response = new Response('\ufeffé', { status: 404, headers: [['a', 'b']] });
  equal([response.ok, response.status, response.bodyUsed], [false, 404, false]);
  equal([await response.text(), response.bodyUsed], ['é', true]);
  await rejects(response.text(), 'TypeError', 'already');
  const made = Response.json({ a: 1 });
  equal([made.headers.get('content-type'), await made.json()], ['application/json', { a: 1 }]);
  equal([new Response().body, (await new Response().arrayBuffer()).byteLength], [null, 0]);
  await rejects(new Response('{').json(), 'SyntaxError');
  throws(() => new Response('', { statusText: 'a\nb' }), 'TypeError');
});

test('a request has its method, target, headers and body', () =>
  withServer(mirror(), async (url) => {
    const got = await json(new URL(`${url}/a/../é?b=c d#e`), { headers: { 'X-A': 1 } });
    equal([got.method, got.url, got.headers['x-a']], ['GET', '/%C3%A9?b=c%20d', '1']);
    equal(`http://${got.headers.host}`, url);
    async function* pieces() {
      yield* ['a', '', Buffer.from('b')];
    }
    const long = 'x'.repeat(20000);
    const cases = [
      ['é', 'é', 'text/plain;charset=UTF-8', '2'],
      [new URLSearchParams('a=b'), 'a=b', 'application/x-www-form-urlencoded;charset=UTF-8', '3'],
      [new Uint16Array([0x6261]).buffer, 'ab', undefined, '2'],
      [Buffer.from(long), long, undefined, '20000'],
      [undefined, '', undefined, '0'],
      [pieces(), 'ab', undefined, undefined]
    ];
    for (const [sent, ...expected] of cases) {
      const { method, body, headers } = await json(url, { method: 'put', body: sent });
      equal(
        [method, body, headers['content-type'], headers['content-length']],
        ['PUT', ...expected]
      );
    }
    const short = { method: 'PUT', body: pieces(), headers: { 'content-length': 3 } };
    await rejects(fetch(url, short), 'TypeError', 'Content-Length');
  }));

test('bad arguments reject with a TypeError', async () => {
  const url = 'http://127.0.0.1:1/';
  for (const bad of [`${url}a\r\nb`, `${url}\n`, '/a', 'ftp://a/', 'http://u:p@127.0.0.1/']) {
    await rejects(fetch(bad), 'TypeError', 'the URL');
  }
  const options = [
    ...[{ headers: { a: 'b\r\nc: d' } }, { headers: { 'a\n': 'b' } }, { method: 'GET /\r\n' }],
    ...[{ body: 'a' }, { method: 'CONNECT' }, { signal: {} }, { redirect: 'a' }, { timeout: '1' }]
  ];
  for (const init of options) {
    equal((await rejects(fetch(url, init), 'TypeError')).cause, undefined);
  }
});

test('a body ends by its length, its last chunk or the connection', async () => {
  const interim = 'HTTP/1.1 103 Early Hints\r\n\r\n';
  const cases = [
    [`${interim}${OK}Content-Length: 2\r\n\r\nabc`, true],
    [`${CHUNKED}1\r\na\r\n1;x\r\nb\r\n0\r\nA: b\r\n\r\n`, true],
    ['HTTP/1.0 200 OK\r\n\r\nab', false]
  ];
  for (const [text, stays] of cases) {
    const read = async (url) => [...new Uint8Array(await (await fetch(url)).arrayBuffer())];
    equal(await saying(text, read, stays), [97, 98]);
  }
  const head = await saying(
    `${OK}Content-Length: 2\r\n\r\n`,
    (url) => fetch(url, { method: 'HEAD' }),
    true
  );
  equal([head.statusText, head.body, await head.text()], ['OK', null, '']);
});

test('bad responses are refused', async () => {
  const cases = [
    ['SSH-2.0\r\n', 'HPE_INVALID'],
    [`${OK}Content-Length: 1\r\nContent-Length: 2\r\n\r\n`, 'HPE_INVALID'],
    [`${OK}Content-Length: 1\r\nTransfer-Encoding: chunked\r\n\r\n`, 'HPE_INVALID'],
    [`${CHUNKED}1\r\nab`, 'HPE_INVALID'],
    [`${OK}A: ${'b'.repeat(5000)}`, 'HPE_HEADER_OVERFLOW'],
    ['HTTP/1.1 100 Continue\r\n\r\n'.repeat(200), 'HPE_HEADER_OVERFLOW'],
    [`${OK}Content-Length: 2\r\n\r\na`, 'ECONNRESET'],
    [`${CHUNKED}1\r\na\r\n`, 'ECONNRESET'],
    ['', 'ECONNRESET']
  ];
  for (const [text, code] of cases) {
    const failure = saying(text, async (url) => (await fetch(url)).text());
    equal((await rejects(failure, 'TypeError', 'fetch failed')).cause.code, code);
  }
  const gone = await saying('', (url) => url);
  equal((await rejects(fetch(gone), 'TypeError')).cause.code, 'ECONNREFUSED');
  for (const text of [`${OK}Content-Length: 4\r\n\r\n`, `${CHUNKED}4\r\nabcd`]) {
    const read = async (url) => (await fetch(url, { maxBodySize: 3 })).text();
    await rejects(saying(text, read, true), 'RangeError', 'maxBodySize');
  }
});

test('a reader gets each piece as it comes, and cancelling closes the connection', () =>
  withServer(http.createServer(), async (url, server) => {
    const asked = fetch(url);
    const [, response] = await next(server, 'request');
    response.flushHeaders();
    const { body } = await asked;
    let reader = body.getReader();
    throws(() => body.getReader(), 'TypeError', 'locked');
    await rejects((await asked).text(), 'TypeError');
    for (const text of ['a', 'b']) {
      response.write(text);
      const { value, done } = await reader.read();
      equal([String(value), done], [text, false]);
      reader.releaseLock();
      await rejects(reader.read(), 'TypeError', 'released');
      reader = body.getReader();
    }
    const waiting = reader.read();
    await reader.cancel();
    equal(await waiting, { done: true });
    await next(response, 'close');
  }));

test('redirects change the method by the rules', () =>
  withServer(mirror(), async (url) => {
    const outcomes = { 301: 'GET', 302: 'GET', 303: 'GET', 307: 'POST', 308: 'POST' };
    for (const [status, expected] of Object.entries(outcomes)) {
      const response = await fetch(redirect(url, status, '../x?y'), { method: 'POST', body: 'b' });
      equal([response.url, response.redirected], [`${url}/x?y`, true]);
      const { method, body, headers } = await response.json();
      const isKept = expected === 'POST';
      equal([method, body, 'content-type' in headers], [expected, isKept ? 'b' : '', isKept]);
    }
    const moved = redirect(url, 307, '/');
    equal((await fetch(moved, { redirect: 'manual' })).status, 307);
    await rejects(fetch(moved, { redirect: 'error' }), 'TypeError', 'redirect');
    const body = new Response('a').body;
    await rejects(fetch(moved, { method: 'PUT', body }), 'TypeError', 'streamed');
    await rejects(fetch(redirect(url, 302, 'file:///a')), 'TypeError', 'the URL');
    await rejects(fetch(redirect(url, 302, '#again')), 'TypeError', '20 redirects');
  }));

test('credentials do not follow a redirect to another origin, nor come back', () =>
  withServer(mirror(), (url) =>
    withServer(mirror(), async (other) => {
      const headers = { Authorization: 'a', Cookie: 'b', 'Proxy-Authorization': 'c', 'X-D': 'd' };
      const arrived = async (to) => {
        const got = (await json(redirect(url, 307, to), { headers })).headers;
        return Object.keys(headers).flatMap((name) => got[name.toLowerCase()] ?? []);
      };
      equal(await arrived(url), ['a', 'b', 'c', 'd']);
      equal(await arrived(other), ['d']);
      equal(await arrived(redirect(other, 307, url)), ['d']);
    })
  ));

test('a signal or the timeout ends a request at any stage', async () => {
  await rejects(fetch('http://127.0.0.1:1/', { signal: AbortSignal.abort() }), 'AbortError');
  for (const text of ['', CHUNKED]) {
    const stall = async (url) => {
      const read = async (init) => (await fetch(url, init)).text();
      const controller = new AbortController();
      setTimeout(() => controller.abort('why'), 500);
      equal(await read({ signal: controller.signal }).catch((reason) => reason), 'why');
      await rejects(read({ signal: AbortSignal.timeout(500) }), 'TimeoutError');
      await rejects(read({ timeout: 500 }), 'TimeoutError', '500 ms');
      await rejects(read(), 'TimeoutError', '30000 ms');
    };
    await saying(text, stall, true);
  }
});

test('a body that is never read does not keep its socket', async () => {
  const count = async (url) => {
    const before = memory.handles();
    const response = await fetch(url);
    await sleep(500);
    const soon = memory.handles() - before;
    await sleep(31000);
    return [soon, memory.handles() - before, await response.text().catch((error) => error.name)];
  };
  equal(await saying(`${CHUNKED}1\r\na\r\n0\r\n\r\n`, count, true), [0, 0, 'a']);
  equal(await saying(CHUNKED, count, true), [2, 0, 'TimeoutError']);
});

test('requests leave nothing behind, not even on a signal that lasts', () => {
  const [server, { signal }] = [mirror().listen(0, '127.0.0.1'), new AbortController()];
  const url = `http://127.0.0.1:${server.address().port}`;
  return leavesNothing(240, async (round) => {
    const response = await fetch(round % 2 ? redirect(url, 302, '/') : url, { signal });
    await [() => response.text(), () => response.body.cancel(), () => {}][round % 3]();
    await letClosedSocketsGo(round);
  }).finally(() => server.close());
});
