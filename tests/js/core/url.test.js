// tests/like_node/url.js has many more cases.
const { test, ok, equal, throws, leavesNothing } = require('../harness');

test('a URL is parsed, and resolved against a base', () => {
  const url = new URL('../c d?x=é#top', 'HTTP://me:pw@Example.com:80/a/b/');
  equal(url.href, 'http://me:pw@example.com/a/c%20d?x=%C3%A9#top');
  equal([url.origin, url.port, url.searchParams.get('x')], ['http://example.com', '', 'é']);
  equal(JSON.stringify([URL('mqtt://[0:0::1]:1883')]), '["mqtt://[::1]:1883"]');
});

test('what is no URL is refused', () => {
  equal(throws(() => new URL('/a'), 'TypeError', 'Invalid URL').code, 'ERR_INVALID_URL');
  equal(
    [URL.canParse('http://a b'), URL.parse('a'), URL.parse('a', 'x:/').href],
    [false, null, 'x:/a']
  );
  equal(new URL('http://bücher.de').host, 'xn--bcher-kva.de');
  throws(() => new URL('http://مثال.com'), 'TypeError', 'xn--');
  throws(() => URL.prototype.href, 'TypeError');
});

test('a URL and its searchParams follow each other', () => {
  const url = new URL('ws://h/?b=1&a=2#f');
  const { searchParams } = url;
  searchParams.append('a', 'x y');
  searchParams.sort();
  url.port = 'none';
  equal(url.href, 'ws://h/?a=2&a=x+y&b=1#f');
  url.search = 'c';
  equal([...searchParams], [['c', '']]);
  searchParams.delete('c');
  ok(url.searchParams === searchParams && url.href === 'ws://h/#f');
});

test('iteration sees changes', () => {
  const params = new URLSearchParams(new Map([[1, 2]]));
  const seen = [];
  params.forEach((value, name) => seen.push(name + value) < 2 && params.set('n', 'v'));
  equal(seen, ['12', 'nv']);
  throws(() => new URLSearchParams([['a']]), 'TypeError');
});

test('the classes can be extended, and print their parts', () => {
  class Address extends URL {}
  const address = Object.freeze(new Address('x://h'));
  address.port = 1;
  ok(address instanceof Address && address.host === 'h:1');
  const shown = (value) => throws(() => console.assert(false, value), 'AssertionError').message;
  ok(shown(address).startsWith("Address { href: 'x://h:1', origin: 'null', protocol: 'x:', "));
  equal(shown(new URLSearchParams('a=1&a=2')), "URLSearchParams { 'a' => '1', 'a' => '2' }");
});

test('URLs leave nothing behind', () =>
  leavesNothing(200, (round) => {
    new URL(`http://h/${round}`).searchParams.set('round', round);
    URL.canParse('http://[');
  }));
