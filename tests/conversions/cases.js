// Seeded conversions, with the results that Node gives. A double is written as its bits, in hex.
//
//   node cases.js KIND COUNT [SEED]    prints a line for each: the operation, its input, its
//                                      argument and Node's result, with tabs between them
'use strict';

process.env.TZ = 'UTC';
const [kind, count, seed = 1] = process.argv.slice(2);

let state = Number(seed);
/** Marsaglia's xorshift. */
function word() {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return state >>> 0;
}
const below = (limit) => word() % limit;
const pick = (...choices) => choices[below(choices.length)];
const run = (length, make) => Array.from({ length }, make).join('');
const digits = (length, radix = 10) => run(length, () => below(radix).toString(radix));
const pad = (value, width = 2) => String(value).padStart(width, '0');

const view = new DataView(new ArrayBuffer(8));
function bitsOf(value) {
  view.setFloat64(0, value);
  return Number.isNaN(value) ? 'NaN' : pad(view.getBigUint64(0).toString(16), 16);
}
function ofBits(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}
const anyBits = () => (BigInt(below(0x7ff00000)) << 32n) | BigInt(word());

function double() {
  const make = pick(
    () => ofBits(anyBits()),
    () => ofBits(anyBits() >> BigInt(below(63))),
    () => ofBits((BigInt(1 + below(2046)) << 52n) + BigInt(below(3) - 1)),
    () => Number(`${digits(1 + below(6))}e-${below(8)}`),
    () => Number(`${digits(below(4))}5e-${below(6)}`),
    () => Number(`${'9'.repeat(1 + below(18))}e${below(50) - 35}`),
    () => Number(`1e${below(632) - 323}`),
    () => below(100000) / 2 ** below(12),
    () => (word() / word()) * 10 ** (below(40) - 15),
    () => pick(0, NaN, Infinity, 1e21, 1e21 - 1e5, 2 ** 53, Number.MAX_VALUE, 5e-324, 1e23)
  );
  return make() * pick(1, 1, -1);
}

/** The exact point between two doubles, or the least bit to either side of it. */
function halfway() {
  const bits = pick(anyBits(), anyBits() >> 11n, 0x7fefffffffffffffn, 0n, anyBits() | (1n << 62n));
  const scale = Math.max(Number(bits >> 52n), 1);
  const odd = 2n * (bits - (BigInt(scale - 1) << 52n)) + 1n;
  const twos = scale - 1076;
  const whole = twos < 0 ? odd * 5n ** BigInt(-twos) : odd << BigInt(twos);
  const more = pick(0, 1, 30, 900);
  return `${whole * 10n ** BigInt(more) + BigInt(below(3) - 1)}e${Math.min(twos, 0) - more}`;
}

/** An integer that is halfway between two doubles, or next to one that is, or any other. */
function integer() {
  const tie = ((anyBits() >> 9n) | 1n) << BigInt(pick(below(80), below(1000)));
  return pick(
    tie,
    tie + 1n,
    tie + (1n << BigInt(below(40))),
    tie - 1n,
    BigInt(digits(1 + below(25)))
  );
}

const numeral = () =>
  pick(
    () => String(double()),
    () => `${digits(below(25))}.${digits(below(25))}`,
    () => `${pick('', '+', '-')}${digits(1 + below(30))}${pick('e', 'E')}${below(700) - 360}`,
    () => `0.${'0'.repeat(below(500))}${digits(20)}e${below(600)}`,
    () => `${digits(below(500))}e-${below(600)}`,
    () => `${pick(0, 1)}e${pick('', '-')}${digits(below(15))}`,
    () => `0x${integer().toString(16)}`,
    () => `0O${integer().toString(8)}`,
    () => `0b${integer().toString(2)}`,
    () => run(below(6), () => pick(...'0019..eE+-xob_a', 'Infinity', '1 1')),
    halfway
  )();

function format() {
  const value = double();
  const [method, argument] = pick(
    ['toString', 10],
    ['toString', 10],
    ['toString', pick(2, 16, 36, 2 + below(35))],
    ['toFixed', pick(below(5), below(101))],
    ['toPrecision', 1 + pick(below(5), below(100))],
    ['toExponential', pick(undefined, below(5), below(101))]
  );
  return [method, bitsOf(value), argument, value[method](argument)];
}

function parse() {
  const [text, big, radix] = [numeral(), integer(), pick(2, 4, 8, 10, 16, 32)];
  const [operation, input, argument] = pick(
    ['Number', text],
    ['Number', text],
    ['parseFloat', text + pick('', 'e', 'e+', '.5', 'px')],
    ['parseInt', text, pick(0, 10, 16, 1, 37)],
    ['parseInt', pick('', '-') + big.toString(radix), radix],
    ['parseInt', digits(1 + below(10), 36), 2 + below(35)],
    ['BigInt', String(big)]
  );
  const value = operation === 'BigInt' ? Number(big) : globalThis[operation](input, argument);
  return [operation, input, argument, bitsOf(value)];
}

function date() {
  const moment = new Date(pick(word() * 1000 + below(1000), (word() - 2 ** 31) * 4e6));
  const [year, month, day] = [pick(1900 + below(200), below(10000)), 1 + below(13), below(33)];
  const long = 'January February March April May June July August Sept October November December';
  const name = pick(...long.split(' ')).slice(0, pick(3, 9));
  const weekday = pick('Tue', 'Tuesday', 'sun');
  const minutes = `${pad(below(25))}:${pad(below(61))}`;
  const seconds = `${minutes}:${pad(below(61))}`;
  // Node misreads a fraction that has over nine digits and starts with a zero.
  const fraction = pick(digits(1 + below(9)), 1 + below(9) + digits(below(20)));
  const time = pick(minutes, seconds, `${seconds}.${fraction}`);
  const offset = pick('+', '-') + pad(below(15)) + pick(':', '') + pick('00', '30', '45', '');
  const zone = pick('', 'Z', ' GMT', ' UTC', ' UT', offset, ` ${offset}`, ` GMT${offset}`, ' CET');
  const named = pick(zone, ` ${pick(...'ECMP')}${pick('S', 'D')}T`);
  const half = `${below(14)}:${pad(below(60))}${pick(' ', '\u202f')}${pick('AM', 'pm')}`;
  const iso = `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
  const piece = () =>
    pick(name, weekday, year, month, day, pad(day), time, zone, named, ...' ,-/.:()T+é', ' ', ' ');
  const text = pick(
    moment.toISOString(),
    moment.toString(),
    moment.toUTCString(),
    iso.slice(0, pick(4, 7, 10)),
    `${iso}T${time}${pick('', 'Z', offset, offset)}`,
    `${iso}${pick(' ', ' ', 't')}${time}${named}`,
    `${weekday}, ${day} ${name} ${year} ${time}${named}${pick('', ' (CEST)')}`,
    `${weekday}, ${pad(day)}-${name}-${pad(year % 100)} ${seconds} GMT`,
    `${weekday} ${name} ${String(day).padStart(2)} ${seconds}${pick('', named)} ${year}`,
    `${name}${pick('', '.')} ${day}, ${year}${pick('', ` ${half}`, `, ${time}`)}`,
    `${day} ${name.toUpperCase()} ${year} ${half}${named}`,
    `${year}/${pad(month)}/${day}${pick('', ` ${time}${zone}`)}`,
    `${[month, day, pick(year, year % 100)].join(pick(...'//-.'))}${pick('', `, ${half}`)}`,
    run(1 + below(9), piece),
    run(1 + below(5), () => `${piece()} `)
  );
  return ['Date', text, undefined, bitsOf(Date.parse(text))];
}

const make = { format, parse, date }[kind];
console.log(Array.from({ length: Number(count) }, () => make().join('\t')).join('\n'));
