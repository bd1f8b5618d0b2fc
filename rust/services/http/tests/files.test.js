const { test, ok, equal, throws, next } = require('../../../../tests/js/harness');
const { withServer, connect, ask, get } = require('./peers');
const fs = require('fs');
const http = require('http');

const LARGE = Buffer.from(Array.from({ length: 9001 }, (_, index) => index % 251));

fs.mkdirSync('www/sub', { recursive: true });
const files = {
  'secret.txt': 'secret',
  'www-private.txt': 'secret',
  'www/.env': 'secret',
  'www/index.html': 'home',
  'www/sub/index.html': 'sub',
  'www/é b.JSON': '{}',
  'www/empty': '',
  'www/large.bin': LARGE
};
Object.entries(files).forEach(([path, data]) => fs.writeFileSync(path, data));

const serving = (folder, action) => withServer(http.createServer(http.serveFiles(folder)), action);

test('files come whole, with their types', () =>
  serving('/www/', async (url) => {
    const look = async (path, options) => {
      const response = await fetch(url + path, options);
      const { status, headers } = response;
      return [
        status,
        headers.get('content-type'),
        headers.get('content-length'),
        await response.text()
      ];
    };
    equal(await look('/?a=/..'), [200, 'text/html; charset=utf-8', '4', 'home']);
    equal(await look('/é b.JSON'), [200, 'application/json', '2', '{}']);
    equal(await look('/empty'), [200, 'application/octet-stream', '0', '']);
    equal((await look('/large.bin', { method: 'HEAD' })).slice(2), ['9001', '']);
    equal(await look('/none'), [404, null, '0', '']);
    equal(await look('/', { method: 'DELETE' }), [405, null, '0', '']);
    ok(LARGE.equals(await (await fetch(`${url}/large.bin`)).bytes()));
    const moved = await fetch(`${url}/sub?a`);
    equal([moved.url, await moved.text()], [`${url}/sub/?a`, 'sub']);
  }));

test('no target leads outside the folder, or to a hidden file', () =>
  serving('www', async (_, server) => {
    const targets = `/../secret.txt /%2e%2e/secret.txt /sub/..%2f..%2fsecret.txt /..\\secret.txt
      /%252e%252e/secret.txt -private.txt ../secret.txt //sub /%2fsub /.env /index.html%00 /% /%ff
      /${'a'.repeat(200)}`;
    for (const target of targets.split(/\s+/)) {
      equal(`${target} ${(await ask(server, get(target))).slice(9, 12)}`, `${target} 404`);
    }
  }));

test("Gust's own files are not served, even from the root", async () => {
  localStorage.setItem('key', 'secret');
  throws(() => http.serveFiles('.gust'), 'Error', 'EACCES');
  throws(() => http.serveFiles(), 'TypeError');
  await serving('/', async (url) => {
    for (const path of ['/.gust.storage', '/%2Egust.storage', '/.gust/']) {
      equal((await fetch(url + path)).status, 404);
    }
  });
});

test('what is not a file goes to the next handler', () => {
  const serve = http.serveFiles('www');
  const server = http.createServer((...args) => serve(...args, () => args[1].end('next')));
  return withServer(server, async (url) => {
    equal(await (await fetch(`${url}/api`)).text(), 'next');
    equal(await (await fetch(url, { method: 'POST' })).text(), 'next');
  });
});

test('a file that is shortened meanwhile cuts its response off', () =>
  serving('www', async (_, server) => {
    fs.writeFileSync('www/long', Buffer.alloc(20000));
    const socket = await connect(server);
    socket.write('GET /long HTTP/1.1\r\nHost: a\r\n\r\n');
    await next(server, 'request');
    fs.writeFileSync('www/long', '');
    const text = await socket.closed;
    ok(text.includes('Content-Length: 20000') && text.length < 20000);
  }));
