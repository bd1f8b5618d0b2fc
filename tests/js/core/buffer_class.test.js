// The members that zephyr.js lacked. tests/like_node/buffer.js has many more cases.
const { test, ok, equal, throws } = require('../harness');

const hex = (buffer) => buffer.toString('hex');
const bytes = (text) => Buffer(text, 'hex');

test('searching for text and bytes, from either end', () => {
  const buffer = Buffer('xabcabc').subarray(1);
  equal(
    [buffer.includes('ca'), buffer.includes('x'), buffer.includes(bytes('63'), -1)],
    [true, false, true]
  );
  equal(
    [buffer.lastIndexOf('ab'), buffer.lastIndexOf('ab', 2), buffer.lastIndexOf(97, -9)],
    [3, 0, -1]
  );
  equal(bytes('00610061').indexOf('a', 'utf16le'), -1);
});

test('comparing', () => {
  equal(['02', '0100', '', '01'].map(bytes).sort(Buffer.compare).map(hex), [
    '',
    '01',
    '0100',
    '02'
  ]);
  equal(bytes('0102').compare(bytes('0902'), 1, 2, 1), 0);
  throws(() => bytes('01').compare(bytes('01'), 0, 2), 'RangeError');
});

test('UTF-16 keeps half a pair, and base64url has no padding', () => {
  equal(hex(Buffer('a\ud83d', 'utf16le')), '61003dd8');
  equal(bytes('3dd800de3dd861').toString('ucs2'), '😀\ud83d');
  equal(bytes('fbff').toString('base64url'), '-_8');
  equal(['UCS-2', 'utf32', undefined].map(Buffer.isEncoding), [true, false, false]);
});

test('what it inherits gives Buffers', () => {
  const { slice, subarray } = Uint8Array.prototype;
  const buffer = bytes('010203');
  const results = [
    slice.call(buffer, 1),
    subarray.call(buffer, 1),
    Buffer(0).filter(Boolean),
    Buffer.of(7)
  ];
  buffer[1] = 9;
  ok(results.every(Buffer.isBuffer));
  equal(results.map(hex), ['0203', '0903', '', '07']);
  equal(Buffer('é').toLocaleString(), 'é');
});

test('for-in over a Buffer does not make its methods', () => {
  const before = process.memoryUsage().heapUsed;
  const keys = [];
  for (const key in Buffer(2)) {
    keys.push(key);
  }
  equal(keys, ['0', '1']);
  // The engine does make those of Uint8Array.
  ok(process.memoryUsage().heapUsed - before < 4000);
});

test('members that are made on demand behave as any others', () => {
  const { prototype } = Buffer;
  ok(delete prototype.readInt8);
  prototype.writeInt8 = 1;
  Object.preventExtensions(prototype);
  equal([prototype.readInt8, prototype.writeInt8, bytes('ff').readUint8()], [undefined, 1, 255]);
  ok(!Object.isExtensible(prototype) && !('readInt24LE' in prototype));
  equal(Object.getOwnPropertyDescriptor(Buffer, 'concat').enumerable, false);
  equal([Buffer.name, prototype.constructor === Buffer], ['Buffer', true]);
});

test('text that the heap has no room for is a RangeError', () => {
  const { heapTotal, heapUsed } = process.memoryUsage();
  const large = Buffer.alloc((heapTotal - heapUsed) * 0.55, 0x61);
  for (const encoding of ['utf8', 'latin1', 'hex', 'base64', 'utf16le']) {
    throws(() => large.toString(encoding), 'RangeError', 'heap');
  }
  equal(large.toString('utf8', 0, 100), 'a'.repeat(100));
});

test('integers of any width', () => {
  const buffer = Buffer(6);
  equal([buffer.writeIntBE(-2, 1, 5), hex(buffer)], [6, '00fffffffffe']);
  equal([buffer.readUIntBE(0, 6), buffer.readIntLE(3, 3)], [2 ** 40 - 2, -65537]);
  throws(() => buffer.writeUIntLE(256, 0, 1), 'RangeError');
  throws(() => buffer.readUintLE(0, 7), 'RangeError');
});

test('BigInts', () => {
  const buffer = Buffer(8);
  buffer.writeBigInt64LE(BigInt(-2));
  equal(
    `${buffer.readBigUInt64LE()} ${buffer.readBigInt64BE()}`,
    '18446744073709551614 -72057594037927937'
  );
  throws(() => buffer.writeBigUint64BE(BigInt(-1)), 'RangeError');
  throws(() => buffer.writeBigInt64BE(1), 'TypeError');
});

test('swapping, and the old names', () => {
  const buffer = bytes('000102030405060708').subarray(1);
  equal(hex(buffer.swap16().swap32().swap64()), '0605080702010403');
  throws(() => bytes('010203').swap16(), 'RangeError');
  equal([buffer.offset, buffer.parent === buffer.buffer, buffer.hexSlice(7)], [1, true, '03']);
  equal(Buffer.copyBytesFrom(new Uint16Array([1, 2]), 1).inspect(), '<Buffer 02 00>');
});

test('no primitive value is a Buffer', () => {
  ok(![undefined, null, true, 1, 'text', Symbol('s')].some(Buffer.isBuffer));
});
