// Buffer, wherever docs/api/core.md gives no rule of Gust's own.
const { below, pick, several, joined, outcome, run } = require('./cases');

const ENCODINGS = 'utf8 UTF-8 hex base64 base64url latin1 binary utf16le ucs2 ucs-2'.split(' ');
const BYTES = [0, 1, 0x61, 0x61, 0x62, 0x7f, 0x80, 0xa9, 0xc3, 0xd8, 0xdc, 0xe2, 0xf0, 0xfb, 0xff];
const PIECES = ['a', 'a', 'b', 'F', '0', '61', 'YQ', '-', '/', ' ', 'é', '€', '😀', '\ud800', '\0'];

const list = (most = 12) => several(most, () => pick(BYTES));
const text = (most = 6) => joined(most, PIECES);
const index = () => pick([undefined, below(14), below(4), -below(14)]);
const loose = () => pick([index(), index(), index(), NaN, null, 1.7, -0.5, Infinity, -Infinity]);
const place = () => pick([undefined, below(14), below(4)]);

/** A Buffer in the middle of its memory, so that a method that forgets the offset shows it. */
const some = (bytes = list()) =>
  Buffer.from(new Uint8Array([9, 9, ...bytes, 9]).buffer, 2, bytes.length);

/** Calls a method, and shows all the memory afterwards. */
function call(name, args, buffer = some()) {
  const before = buffer.join();
  const result = outcome(() => buffer[name](...args));
  const listed = result && result.next ? Array.from(result) : result;
  return [name, before, args, listed, new Uint8Array(buffer.buffer)];
}

const statically = (name, ...args) => [name, args, outcome(() => Buffer[name](...args))];
const wide = (kind) => `${kind}${pick(['LE', 'BE'])}`;
const sign = () => pick(['UInt', 'Uint', 'Int']);
const long = () => some(Array.from({ length: 10 }, () => pick(BYTES)));
const isOdd = (byte) => byte % 2 === 1;

function search() {
  const value = pick([pick(BYTES), 0x161, text(2).replace(/\ud800/g, ''), some(list(2))]);
  const encoding = pick([undefined, undefined, 'latin1', 'hex', 'base64']);
  const args = below(5) ? [value, loose(), encoding] : [value, encoding];
  return call(pick(['indexOf', 'lastIndexOf', 'includes']), args);
}

function searchUnits() {
  const units = (most) => joined(most, ['a', '\u6100', '\u6161']);
  const buffer = some([...Buffer.from(units(6), 'utf16le')]);
  return call(pick(['indexOf', 'lastIndexOf']), [units(2), index(), 'utf16le'], buffer);
}

function writeText() {
  const buffer = some();
  const offset = below(buffer.length + 2);
  return call('write', [text(), offset, below(buffer.length + 1), pick(ENCODINGS)], buffer);
}

function codec() {
  const name = pick(['ascii', 'base64', 'base64url', 'hex', 'latin1', 'ucs2', 'utf8']);
  const buffer = long();
  return below(2)
    ? call(`${name}Slice`, [below(11), place()], buffer)
    : call(`${name}Write`, [text(), below(6), below(5)], buffer);
}

function members() {
  const has = (object, names) => names.split(' ').map((name) => typeof object[name]);
  const buffer = some();
  return [
    has(Buffer, 'from of alloc allocUnsafe allocUnsafeSlow poolSize name BYTES_PER_ELEMENT'),
    [buffer.parent === buffer.buffer, buffer.offset, Buffer.prototype.parent, Buffer.poolSize],
    [`${buffer}`, Object.prototype.toString.call(buffer), [...buffer], Object.keys(buffer)],
    Uint8Array.prototype.slice.call(buffer, 1),
    Uint8Array.prototype.subarray.call(buffer, 1)
  ];
}

run([
  search,
  search,
  searchUnits,
  writeText,
  codec,
  members,
  () => call(pick(['toString', 'toLocaleString']), [pick(ENCODINGS), index(), index()]),
  () => call(pick(['slice', 'subarray']), [loose(), pick([loose(), '3'])]),
  () => call('compare', [some(list(3)), place(), place(), index(), place()].slice(0, 1 + below(5))),
  () => call('equals', [pick([some(list(1)), 'a'])], some(list(1))),
  () => call(pick(['swap16', 'swap32', 'swap64', 'toJSON']), []),
  () => call('inspect', [], some(list(54))),
  () =>
    call(
      'fill',
      [pick(['ab', 'é€', some([1, 2, 3])]), below(3), 3 + below(8), pick(['utf8', 'ucs2'])],
      long()
    ),
  () => call(wide(`read${sign()}`), [index(), below(8)], long()),
  () => {
    const value = pick([1, -1]) * (2 ** (8 * below(7) - below(2)) - below(2));
    return call(wide(`write${sign()}`), [Math.trunc(value), below(8), below(8)], long());
  },
  () => call(wide(`read${sign()}${pick([16, 32])}`), [index()], long()),
  () => call(wide(`readBig${sign()}64`), [pick([undefined, -1, 1, 2, 3])], long()),
  () => {
    const value =
      BigInt(pick([1, -1])) * (BigInt(2) ** BigInt(pick([0, 40, 63, 64])) - BigInt(below(2)));
    return call(wide(`writeBig${sign()}64`), [value, below(4)], long());
  },
  () =>
    statically('from', text() + pick(['', '', '=', '==']), pick([...ENCODINGS, 'ascii', '', 1])),
  () =>
    statically(
      'from',
      pick([list(), ['7', 1.9, null, -1], { length: 2, 0: 5 }, Object('é'), 1, null, {}])
    ),
  () =>
    statically('from', new Uint8Array(list()).buffer, pick([index(), NaN]), pick([index(), null])),
  () => statically('of', ...list(), '3'),
  () =>
    statically(
      'byteLength',
      pick([text() + pick(['', '=', '===']), new Uint16Array(3), new DataView(new ArrayBuffer(5))]),
      pick(ENCODINGS)
    ),
  () =>
    statically(
      'concat',
      several(3, () => some(list(3))),
      place()
    ),
  () =>
    statically(
      'alloc',
      below(6),
      pick([257, 'aé', some([1, 2]), undefined]),
      pick(['utf8', 'ucs2'])
    ),
  () => statically('compare', some(list(2)), pick([some(list(2)), some(list(2)), 'a'])),
  () => statically('isEncoding', pick([...ENCODINGS, 'utf-16le', 'utf16', '', undefined, 1])),
  () => statically('copyBytesFrom', new Uint16Array(list()).subarray(1), place(), place()),

  // Those that it inherits.
  () => call(pick(['map', 'filter', 'find', 'findIndex', 'some', 'every']), [isOdd], some(list(3))),
  () => call(pick(['reduce', 'reduceRight']), [(sum, byte) => `${sum},${byte}`], some(list(3))),
  () => call(pick(['reverse', 'sort', 'keys', 'values', 'entries', 'join']), []),
  () => call('sort', [(first, second) => second - first]),
  () => call('at', [loose()]),
  () => call('copyWithin', [loose(), loose(), loose()]),
  () =>
    call('set', [pick([list(3), some(list(3)), new Uint16Array(list(3))]), pick([index(), 1.5])]),
  () => {
    const buffer = long();
    return call('set', [buffer.subarray(below(5), 5 + below(3)), below(5)], buffer);
  },
  () => call(pick(['toReversed', 'toSorted']), []),
  () => call('with', [index(), 300]),
  () => call(pick(['findLast', 'findLastIndex']), [isOdd])
]);
