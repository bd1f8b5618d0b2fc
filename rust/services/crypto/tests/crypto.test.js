const { test, ok, equal, throws } = require('../../../../tests/js/harness');
const { createHash, createHmac, hash, randomBytes, randomInt } = require('crypto');

const ABC = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';

function failure(action) {
  try {
    action();
  } catch (error) {
    return error.code && typeof error.code === 'string' ? error.code : error.name;
  }
  return 'nothing';
}

test('the global is the module', () => {
  ok(crypto === require('node:crypto') && crypto.webcrypto === crypto);
  equal(crypto.getHashes(), ['sha256']);
});

test('SHA-256 gives the digests of FIPS 180-4', () => {
  equal(createHash('sha256').update('a').update(Buffer.from('bc')).digest('hex'), ABC);
  equal(hash('SHA-256', ''), 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855');
  equal(
    hash('sha256', 'abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq'),
    '248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1'
  );
});

test('data and digests come in every form', () => {
  const within = new DataView(Uint8Array.of(0, 97, 98, 99, 0).buffer, 1, 3);
  equal(createHash('sha256').update(within).digest().toString('hex'), ABC);
  equal(createHash('sha256').update('616263', 'hex').digest('hex'), ABC);
  equal(hash('sha256', 'abc', 'base64'), Buffer.from(ABC, 'hex').toString('base64'));
  equal(hash('sha256', 'é', 'buffer'), hash('sha256', Uint8Array.of(0xc3, 0xa9), 'buffer'));
});

test('a copy goes its own way, and a digest is final', () => {
  const first = createHash('sha256').update('ab');
  const second = first.copy();
  equal([first.update('c').digest('hex'), second.digest('hex')], [ABC, hash('sha256', 'ab')]);
  for (const action of [() => first.update('d'), () => first.digest(), () => first.copy()]) {
    equal(failure(action), 'ERR_CRYPTO_HASH_FINALIZED');
  }
});

test('HMAC gives the digests of RFC 4231', () => {
  equal(
    createHmac('sha256', 'Jefe').update('what do ya want ').update('for nothing?').digest('hex'),
    '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843'
  );
  equal(
    createHmac('sha256', 'aa'.repeat(131), { encoding: 'hex' })
      .update('Test Using Larger Than Block-Size Key - Hash Key First')
      .digest('hex'),
    '60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54'
  );
});

test('wrong arguments are refused', () => {
  const refused = [
    [() => createHash('md5'), 'ERR_CRYPTO_INVALID_DIGEST'],
    [() => createHmac('sha256'), 'ERR_INVALID_ARG_TYPE'],
    [() => createHash('sha256').update(5), 'ERR_INVALID_ARG_TYPE'],
    [() => createHash('sha256').update.call({}, ''), 'TypeError'],
    [() => crypto.getRandomValues([1]), 'ERR_INVALID_ARG_TYPE'],
    [() => crypto.getRandomValues(new Float32Array(1)), 'TypeMismatchError'],
    [() => crypto.getRandomValues(new Uint16Array(32769)), 'QuotaExceededError'],
    [() => randomBytes(-1), 'ERR_OUT_OF_RANGE'],
    [() => randomInt(3, 3), 'ERR_OUT_OF_RANGE'],
    [() => randomInt(1.5), 'TypeError'],
    [() => crypto.randomFillSync(Buffer.alloc(4), 2, 3), 'ERR_OUT_OF_RANGE']
  ];
  refused.forEach(([action, code]) => equal(failure(action), code));
});

test('random values fill just the array that is given', () => {
  const whole = new Uint32Array(302);
  const middle = whole.subarray(1, 301);
  ok(crypto.getRandomValues(middle) === middle);
  equal([whole[0], whole[301]], [0, 0]);
  ok(new Set(middle).size > 290);
  const part = crypto.randomFillSync(new Uint32Array(8), 2, 4);
  equal([part[1], part[6], part.some(Boolean)], [0, 0, true]);
});

test('a UUID is of version 4, and new each time', () => {
  const all = Array.from({ length: 40 }, () => crypto.randomUUID());
  ok(
    all.every((id) => /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(id))
  );
  equal(new Set(all).size, 40);
});

test('randomInt gives all of its range and no more', async () => {
  equal([...new Set(Array.from({ length: 300 }, () => randomInt(-1, 2) + 1))].sort(), [0, 1, 2]);
  equal(await new Promise((resolve) => randomInt(1, (...all) => resolve(all))), [null, 0]);
  equal((await new Promise((resolve) => randomBytes(5, (_, bytes) => resolve(bytes)))).length, 5);
});

test('timingSafeEqual compares bytes of one length', () => {
  const compare = (first, second) =>
    crypto.timingSafeEqual(Buffer.from(first), Buffer.from(second));
  equal([compare('abc', 'abc'), compare('abc', 'abd'), compare('', '')], [true, false, true]);
  throws(() => compare('a', 'ab'), 'RangeError');
});
