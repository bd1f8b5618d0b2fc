// Uint8Array to and from hex and base64.

const { test, equal, throws } = require('../harness');

const bytes = (array) => Array.from(array);

test('every byte and every length comes back, and agrees with Buffer', () => {
  const all = Uint8Array.from({ length: 256 }, (_, index) => index * 7);
  for (const length of [0, 1, 2, 3, 256]) {
    const part = all.subarray(256 - length);
    const short = part.toBase64({ alphabet: 'base64url', omitPadding: true });
    equal(part.toHex(), Buffer.from(part).toString('hex'));
    equal(part.toBase64(), Buffer.from(part).toString('base64'));
    equal(short, Buffer.from(part).toString('base64url'));
    equal(bytes(Uint8Array.fromHex(part.toHex().toUpperCase())), bytes(part));
    equal(bytes(Uint8Array.fromBase64(part.toBase64())), bytes(part));
    equal(bytes(Uint8Array.fromBase64(short, { alphabet: 'base64url' })), bytes(part));
  }
  equal(Uint8Array.of(0xfb, 0xff).toBase64(), '+/8=');
});

test('what is malformed is refused', () => {
  for (const text of ['a', 'ag', 'a\u0161', ' aa ']) {
    throws(() => Uint8Array.fromHex(text), 'SyntaxError');
  }
  for (const text of ['Z', 'Zg=', 'Zg===', 'Zg==Zg==', '-_8=', 'Zm9\u0176', '=']) {
    throws(() => Uint8Array.fromBase64(text), 'SyntaxError');
  }
  throws(() => Uint8Array.fromHex(12), 'TypeError');
  throws(() => Uint8Array.prototype.toHex.call(new Int8Array(1)), 'TypeError');
});

test('a last chunk is taken as the option says', () => {
  const read = (text, lastChunkHandling) => Uint8Array.fromBase64(text, { lastChunkHandling });
  equal(read('Zm9v\n Zh').toHex(), '666f6f66');
  equal(read('Zm9vZg', 'stop-before-partial').toHex(), '666f6f');
  throws(() => read('Zg', 'strict'), 'SyntaxError');
  throws(() => read('Zh==', 'strict'), 'SyntaxError');
});

test('setFromBase64 and setFromHex stop at what does not fit', () => {
  const target = new Uint8Array(4);
  equal(target.setFromBase64('Zm9vYmFy'), { read: 4, written: 3 });
  equal(target.toHex(), '666f6f00');
  equal(target.subarray(2).setFromHex('aabbcc'), { read: 4, written: 2 });
  equal(target.toHex(), '666faabb');
});
