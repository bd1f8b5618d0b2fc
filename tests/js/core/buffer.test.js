const { test, ok, equal, throws, leavesNothing } = require('../harness');

const hex = (buffer) => buffer.toString('hex');
const bytes = (text) => Buffer(text, 'hex');

test('a Buffer is a Uint8Array', () => {
  const buffer = new Buffer(2);
  buffer[1] = 0x1ff;
  buffer.length = 9;
  ok(
    buffer instanceof Uint8Array && Buffer.isBuffer(buffer) && !Buffer.isBuffer(new Uint8Array(1))
  );
  ok(![undefined, null, 5, 'text'].some(Buffer.isBuffer));
  equal([buffer.length, hex(buffer), hex(buffer.map((byte) => byte + 1))], [2, '00ff', '0100']);
  equal(JSON.stringify(buffer), '{"type":"Buffer","data":[0,255]}');
  equal(require('buffer').Buffer, Buffer);
});

test('the constructor', () => {
  equal(
    [1.4, 1.5, -1, NaN].map((size) => Buffer(size).length),
    [1, 2, 0, 0]
  );
  [2 ** 30, 2 ** 30 - 1, 1e8, Infinity].forEach((size) => throws(() => Buffer(size), 'RangeError'));
  equal(hex(Buffer([257, -1, 1.9, '5', null, 2 ** 40 + 3])), '01ff01000003');
  const original = new Uint8Array([1]);
  const copy = Buffer(original);
  original[0] = 2;
  equal(copy[0], 1);
  [undefined, null, true, {}, () => {}].forEach((value) =>
    throws(() => Buffer(value), 'TypeError')
  );
});

test('the static functions', () => {
  equal([Buffer.alloc(3, 255), Buffer.alloc(3, 'ab'), Buffer.allocUnsafe(1)].map(hex), [
    'ffffff',
    '616261',
    '00'
  ]);
  throws(() => Buffer.alloc(-1), 'RangeError');
  throws(() => Buffer.alloc('1'), 'TypeError');
  throws(() => Buffer.from(1), 'TypeError');
  const memory = new Uint8Array([1, 2, 3]);
  Buffer.from(memory.buffer, 1, 1)[0] = 9;
  equal(
    [memory, new Uint16Array([258]), bytes('07').toJSON()].map((value) => hex(Buffer.from(value))),
    ['010903', '02', '07']
  );
  const parts = [bytes('0102'), new Uint8Array([3])];
  equal(
    [undefined, 1, 4].map((length) => hex(Buffer.concat(parts, length))),
    ['010203', '01', '01020300']
  );
  throws(() => Buffer.concat([[1]]), 'TypeError');
  throws(() => Buffer.concat(Object.assign([], { length: 2 ** 32 - 1 })), 'TypeError');
  equal(
    [Buffer.byteLength('é😀'), Buffer.byteLength('AQI=', 'base64'), Buffer.byteLength(memory)],
    [6, 2, 3]
  );
});

test('encodings', () => {
  equal(hex(Buffer('a\0é😀')), '6100c3a9f09f9880');
  equal(bytes('6100c3a9f09f9880').toString(), 'a\0é😀');
  equal(hex(Buffer('\ud83d!')), 'efbfbd21');
  equal(bytes('61ffe282eda080').toString('UTF-8'), `a${'\ufffd'.repeat(5)}`);
  equal(bytes('c1428043').toString('ascii'), 'AB');
  equal([bytes('e9').toString('latin1'), hex(Buffer('é', 'binary'))], ['é', 'e9']);
  equal([hex(bytes('aB1')), hex(bytes('01zz02'))], ['ab', '01']);
  const encoded = ['', 'Zg==', 'Zm8=', 'Zm9v', 'Zm9vYg=='];
  equal(
    encoded.map((_, length) => Buffer('foob'.slice(0, length)).toString('base64')),
    encoded
  );
  equal(hex(Buffer('-_ +\n/', 'base64')), 'fbffbf');
  equal([bytes('616263').toString('utf8', 1, 99), bytes('61').toString('hex', 1, 0)], ['bc', '']);
  equal(Buffer.alloc(3000, 0xab).toString('hex'), 'ab'.repeat(3000));
  throws(() => Buffer('a', 'utf32'), 'NotSupportedError');
  throws(() => Buffer(1).toString(1), 'TypeError');
});

test('numbers', () => {
  const cases = [
    ['UInt8', 200, 'c8'],
    ['Int8', -2, 'fe'],
    ['UInt16BE', 0xfe01, 'fe01'],
    ['Uint16LE', 0xfe01, '01fe'],
    ['Int16BE', -2, 'fffe'],
    ['Int16LE', -2, 'feff'],
    ['UInt32BE', 0xfedcba98, 'fedcba98'],
    ['UInt32LE', 0xfedcba98, '98badcfe'],
    ['Int32BE', -(2 ** 31), '80000000'],
    ['Int32LE', 2 ** 27, '00000008'],
    ['FloatBE', -1.5, 'bfc00000'],
    ['FloatLE', -1.5, '0000c0bf'],
    ['DoubleBE', 0.1, '3fb999999999999a'],
    ['DoubleLE', 0.1, '9a9999999999b93f']
  ];
  for (const [type, value, expected] of cases) {
    const buffer = Buffer(1 + expected.length / 2);
    equal(buffer[`write${type}`](value, 1), buffer.length);
    equal([hex(buffer), buffer[`read${type}`](1.9)], [`00${expected}`, value]);
    for (const offset of [2, -1, NaN, 2 ** 32]) {
      throws(() => buffer[`read${type}`](offset), 'RangeError');
      throws(() => buffer[`write${type}`](1, offset), 'RangeError');
    }
    throws(() => buffer[`write${type}`]('1'), 'TypeError');
    throws(() => buffer[`read${type}`]('0'), 'TypeError');
    throws(() => buffer[`read${type}`].call({}), 'TypeError');
  }
});

test('written integers wrap as the language wraps them', () => {
  const buffer = Buffer(4);
  for (const value of [
    -1,
    1.9,
    -1.9,
    2 ** 32 + 5,
    -(2 ** 40) - 7,
    1e20,
    2 ** 83 + 2 ** 31,
    1e300,
    1e-9,
    NaN,
    Infinity
  ]) {
    buffer.writeUInt32LE(value);
    equal(buffer.readUInt32LE(), value >>> 0);
  }
});

test('write', () => {
  const write = (...args) => {
    const buffer = Buffer(4);
    return [buffer.write(...args), hex(buffer)];
  };
  equal(write('abcdef'), [4, '61626364']);
  equal(write('abc', 1, 2), [2, '00616200']);
  equal(write('a😀b'), [1, '61000000']);
  equal(write('ff', 'hex'), [1, 'ff000000']);
  equal(write('ff', 3, 'hex'), [1, '000000ff']);
  equal(write('a', 4), [0, '00000000']);
  throws(() => write('a', 5), 'RangeError');
  throws(() => write(1), 'TypeError');
});

test('fill', () => {
  const fill = (...args) => hex(bytes('111111111111').fill(...args));
  equal(fill(0x01020304), '010203040102');
  equal(fill('ab', 1, 4), '116162611111');
  equal(fill(bytes('ff'), 4, 99), '11111111ffff');
  equal(fill('0a', 'hex'), '0a0a0a0a0a0a');
  equal([fill(''), fill(1, 3, 2)], ['000000000000', '111111111111']);
  throws(() => fill(1, -1), 'RangeError');
  throws(() => fill({}), 'TypeError');
  const buffer = bytes('0102030405');
  equal(hex(buffer.fill(buffer.slice(1, 3))), '0203020302');
});

test('copy', () => {
  const buffer = bytes('01020304');
  equal([buffer.copy(buffer, 1, 0, 3), hex(buffer)], [3, '01010203']);
  equal([buffer.copy(buffer, 0, 2), hex(buffer)], [2, '02030203']);
  const target = Buffer(3);
  for (const args of [[], [-1, 0, 1], [4, 0, 0], [0, 5], [0, 2, 1], [0, 3, 5], [2, 0, 2]]) {
    throws(() => buffer.copy(target, ...args), 'RangeError');
  }
  equal(hex(target), '000000');
  throws(() => buffer.copy([]), 'TypeError');
});

test('slices share memory; equals and indexOf', () => {
  const buffer = Buffer('abcabc');
  buffer.slice(1).subarray(-2, -1).write('X');
  equal([buffer.toString(), buffer.slice(4, 2).length], ['abcaXc', 0]);
  ok(
    buffer.equals(Buffer('abcaXc')) && !buffer.equals(Buffer('abcaX')) && !buffer.equals(Buffer(6))
  );
  equal(
    [
      buffer.indexOf('ca'),
      buffer.indexOf(99, 3),
      buffer.indexOf(Buffer('a'), -3),
      buffer.indexOf('58', 'hex'),
      buffer.indexOf('z')
    ],
    [2, 5, 3, 4, -1]
  );
});

test('buffers and their errors leave nothing behind', () =>
  leavesNothing(500, (round) => {
    Buffer(`round ${round}`).fill(1.5).toString('base64');
    throws(() => Buffer(1).readUInt8(0.5 + round + 1), 'RangeError');
  }));
