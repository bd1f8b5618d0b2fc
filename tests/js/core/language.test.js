const { test, ok, equal, throws, sleep, takeUncaught } = require('../harness');

var declaredWithVar = 1;

function thrownBy(action) {
  try {
    return action();
  } catch (error) {
    return error;
  }
}

test('the main script is a sloppy global script', () => {
  equal(global, globalThis);
  equal(global.declaredWithVar, declaredWithVar);
  implicitGlobal = 2; // eslint-disable-line no-undef
  equal(global.implicitGlobal, 2);
  equal(010 + '\101', '8A'); // eslint-disable-line no-octal
});

test('classes and async functions work', async () => {
  class Base {
    async twice(value) {
      await sleep(1);
      return value * 2;
    }
  }
  class Derived extends Base {
    async twice(value) {
      return (await super.twice(value)) + 1;
    }
  }
  equal(await new Derived().twice(20), 41);
});

test('literals of every kind survive compilation', () => {
  equal([0.5, 2 ** 40, -0][1], 1099511627776);
  equal('a1b22'.replace(/\d+/g, '#'), 'a#b#');
  equal('é😀\0'.length, 4);
  equal(require('./fixtures/tagged'), 'a|b:1');
});

test('endless recursion is a catchable RangeError', () => {
  const recurse = () => recurse() + 1;
  throws(recurse, 'RangeError');
  throws(
    () =>
      [1].map(function again() {
        return [1].map(again);
      }),
    'RangeError'
  );
  throws(() => JSON.stringify({ toJSON: recurse }), 'RangeError');
});

test('so is data nested without end', () => {
  const cycle = [];
  cycle[0] = cycle;
  throws(() => cycle.flat(Infinity), 'RangeError');
  const endless = () => ({
    get next() {
      return endless();
    }
  });
  throws(() => JSON.stringify(endless()), 'RangeError');
  // Too deep for one engine, and merely unfinished for the other.
  ok(['RangeError', 'SyntaxError'].includes(thrownBy(() => JSON.parse('['.repeat(20000))).name));
});

test('recursion through emit is reported, and the script goes on', async () => {
  const emitter = new (require('events'))();
  emitter.on('again', () => emitter.emit('again'));
  emitter.emit('again');
  await sleep();
  equal(
    takeUncaught().map((error) => error.name),
    ['RangeError']
  );
});

test('an error knows its file and line', () => {
  const error = throws(() => require('./fixtures/throws-on-line-3')(), 'Error');
  ok(/^ {4}at .*fixtures\/throws-on-line-3\.js:3:\d+/.test(error.stack), error.stack);
});

test('eval is off', () => {
  throws(() => eval('1'), 'NotSupportedError', 'CONFIG_GUST_EVAL');
});

test('Math.random and MathStubs.random give numbers from 0 up to 1', () => {
  equal(require('mathstubs'), MathStubs);
  for (const source of [Math, MathStubs]) {
    const numbers = Array.from({ length: 100 }, () => source.random());
    ok(numbers.every((number) => number >= 0 && number < 1));
    ok(numbers.some((number) => number < 0.5) && numbers.some((number) => number > 0.5));
  }
});

test('numbers cross the native boundary unchanged', () => {
  equal([7.5 % 2, Math.sqrt(2.25), Math.floor(-0.5)], [1.5, 1.5, -1]);
});

test('Date moves with the timers', async () => {
  const before = Date.now();
  await sleep(50);
  ok(new Date() - before >= 49);
});

test('built-in prototypes have nothing enumerable', () => {
  for (const value of [{}, [], () => {}, new Error('x'), Promise.resolve(), Buffer(0)]) {
    for (const key in value) {
      ok(false, `hiding ${key}`);
    }
  }
});
