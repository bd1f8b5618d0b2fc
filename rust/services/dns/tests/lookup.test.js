// No name here goes to a resolver. tests/host/test_dns.py has a name server, and multicast DNS.
const { test, ok, equal, throws, rejects, leavesNothing } = require('../../../../tests/js/harness');
const dns = require('dns');
const { setLink } = require('sim').net;

const lookup = (...args) => new Promise((done) => dns.lookup(...args, (...got) => done(got)));

test('an address, or localhost, is answered in a later turn', async () => {
  let isAnswered = false;
  dns.lookup('127.0.0.1', () => (isAnswered = true));
  ok(!isAnswered);
  equal(await lookup('127.0.0.1'), [null, '127.0.0.1', 4]);
  equal(await lookup('::1', { all: true }), [null, [{ address: '::1', family: 6 }]]);
  equal(await lookup('localhost', undefined), [null, '127.0.0.1', 4]);
  for (const family of [6, 'IPv6', { family: 6 }]) {
    equal(await lookup('LocalHost', family), [null, '::1', 6]);
  }
});

test('the promise form gives objects', async () => {
  ok(require('dns/promises') === dns.promises && require('node:dns') === dns);
  equal(await dns.promises.lookup('localhost'), { address: '127.0.0.1', family: 4 });
  equal(await dns.promises.lookup('localhost', { all: true }), [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 }
  ]);
});

test('bad arguments throw', () => {
  throws(() => dns.lookup('localhost'), 'TypeError', 'the callback');
  throws(() => dns.lookup(7, () => {}), 'TypeError', 'the host name');
  throws(() => dns.promises.lookup(''), 'TypeError', 'the host name');
  throws(() => dns.promises.lookup('localhost', 5), 'TypeError', 'the family');
  for (const bad of [undefined, 7, '', 'two words', 'a.b', '-a', 'a'.repeat(61), 'a'.repeat(99)]) {
    throws(() => dns.advertise(bad), 'TypeError', 'the name');
  }
});

test('a name that is too long is not found', async () => {
  const name = 'a'.repeat(254);
  const [error] = await lookup(name);
  equal([error.code, error.hostname, error.syscall], [dns.NOTFOUND, name, 'getaddrinfo']);
});

test('with the link down, lookups fail and leave nothing, and only so many wait', async () => {
  setLink('down');
  const codeOf = () => rejects(dns.promises.lookup('gust.test'), 'Error').then((it) => it.code);
  const codes = await Promise.all(Array.from({ length: 34 }, codeOf));
  equal(codes, [...Array(32).fill('ENOTFOUND'), 'EMFILE', 'EMFILE']);
  await leavesNothing(400, codeOf);
  setLink('up');
});
