/* eslint-disable no-loss-of-precision, no-octal */
const { test, ok, equal, throws } = require('../harness');

test('toFixed rounds the exact value', () => {
  equal([0.06, 0.09, -0.07, 0.04, -0.04].map((x) => x.toFixed(1)).join(), '0.1,0.1,-0.1,0.0,-0.0');
  equal([0.009, 1.005, 1.125, 9.999].map((x) => x.toFixed(2)).join(), '0.01,1.00,1.13,10.00');
  equal([0.3, 0.5, 2.5, -0, 1e21].map((x) => x.toFixed()).join(), '0,1,3,0,1e+21');
  equal((0.1).toFixed(25), '0.1000000000000000055511151');
});

test('a count of digits must be in range, even for zero', () => {
  throws(() => NaN.toFixed(101), 'RangeError');
  throws(() => (1).toPrecision(101), 'RangeError');
  throws(() => (0).toPrecision(0), 'RangeError');
  throws(() => (0).toExponential(1e9), 'RangeError');
  throws(() => (1).toString(2 ** 32 + 2), 'RangeError');
  throws(() => Number.prototype.toString.call('1'), 'TypeError');
  equal([NaN.toPrecision(0), Infinity.toExponential(-1)], ['NaN', 'Infinity']);
});

test('white space may surround a number', () => {
  equal([+'\u00a01.5', +'1.5\ufeff', +' \n', parseInt('\u20287 x')], [1.5, 1.5, 0, 7]);
  equal(String([+'1.5é', +'1 5']), 'NaN,NaN');
});

test('the longest text is whole', () => {
  equal(Number.MIN_VALUE.toString(2), `0.${'0'.repeat(1073)}1`);
  equal((-1e20).toFixed(100), `-1${'0'.repeat(20)}.${'0'.repeat(100)}`);
});

test('literals are rounded once', () => {
  const above = 2 ** 57 + 32;
  equal([0x200000000000011, 0o10000000000000000021, 010000000000000000021], [above, above, above]);
  equal([1_000.5e-1_0, 0xf_f, 0o1_7, 0e999, 0.001e310], [1.0005e-7, 255, 15, 0, 1e307]);
  equal(9007199254740993.00000000000000000001, 2 ** 53 + 2);
  equal(Number(-(2n ** 70n) - 2n ** 17n - 1n), -(2 ** 70) - 2 ** 18);
});

test('the remainder is exact', () => {
  equal([1e20 % 3, 5.5 % 0.1, 1e308 % 1e-308 < 1e-308], [1, 0.0999999999999997, true]);
  ok(Object.is(-4.5 % 1.5, -0));
  equal([1e20 | 0, -(2 ** 53 + 2) >>> 0], [1661992960, 4294967294]);
});

test('JSON needs a digit after a minus sign', () => {
  for (const text of ['-.5', '[-]', '-e5', '-', '[-,1]']) {
    throws(() => JSON.parse(text), 'SyntaxError');
  }
  equal(JSON.parse('[-1,-0.5e1]'), [-1, -5]);
});

test("a number's text equals the same text from a literal", () => {
  for (let tenths = -30; tenths <= 30; tenths++) {
    const text = String(tenths / 10);
    ok(text === [...text].join(''), text);
  }
  equal({ 0.1: 'found' }['0.1'], 'found');
});
