// What JerryScript's own built-in objects got wrong.

const { test, ok, equal, throws, rejects } = require('../harness');

function fail() {
  throw new RangeError('on purpose');
}

test('sort takes NaN as equal, and moves holes to the end', () => {
  equal(
    [2, 1, 3].sort(() => NaN),
    [2, 1, 3]
  );
  equal([...Uint8Array.of(2, 1).sort(() => NaN)], [2, 1]);
  const sparse = Object.assign(Array(5), { 1: undefined, 2: 'b', 4: 'a' }).sort();
  equal([Object.keys(sparse), sparse.length, sparse[0]], [['0', '1', '2'], 5, 'a']);
  const heir = Object.assign(Object.create({ 1: 'a' }), { 0: 'b', length: 2 });
  equal(Object.values([].sort.call(heir)), ['a', 'b', 2]);
  throws(() => [2, 1].sort(fail), 'RangeError', 'on purpose');
});

test('sort and reverse give the object that they made of a primitive', () => {
  ok([].sort.call(true) instanceof Boolean);
  ok([].reverse.call(true) instanceof Boolean);
});

test('an array may shrink while an argument is converted', () => {
  let array;
  const shrinking = (value) => {
    array = Array.from({ length: 20 }, (_, index) => index + 0.5);
    return { valueOf: () => ((array.length = 2), value) };
  };
  let index = shrinking(18);
  equal(Object.entries(array.fill(7, index)).join(' '), '0,0.5 1,1.5 18,7 19,7');
  index = shrinking(19);
  equal(Object.keys(array.copyWithin(0, index)), ['1']);
  index = shrinking(19);
  equal(array.lastIndexOf(1.5, index), 1);
  index = shrinking(0);
  equal(array.includes(undefined, index), true);
  index = shrinking(1);
  equal(Object.keys(array.slice(index)), ['0']);
});

test('an array may change while its slice is made', () => {
  class Meddler extends Array {
    constructor(length) {
      super(length);
      Meddler.victim?.forEach(Object.freeze);
    }
  }
  const array = Meddler.of(1.5, 'b');
  Meddler.victim = [array];
  equal([...array.slice()], [1.5, 'b']);
});

test('flat(undefined) flattens once', () => equal([[1, [2]]].flat(undefined), [1, [2]]));

test('push and unshift run a setter that the array inherits', () => {
  let seen = '';
  Object.defineProperty(Array.prototype, 0, {
    set(value) {
      seen += value;
    },
    configurable: true
  });
  try {
    [].push('a');
    [].unshift('b');
  } finally {
    Array.prototype.length = 0;
  }
  equal(seen, 'ab');
});

test('a value is converted once for a typed array, even outside it', () => {
  let conversions = 0;
  const value = { valueOf: () => ++conversions };
  const array = new Int16Array(2);
  array[0] = value;
  ok(Reflect.set(array, 2, value));
  Object.defineProperty(array, 1, { value, writable: true, enumerable: true, configurable: true });
  equal([...array], [1, 3]);
  equal(array[2 ** 32 - 1], undefined);
  throws(() => Object.defineProperty(array, 2, { value: 0 }), 'TypeError');
});

test('a copy of a typed array has a plain buffer', () => {
  class Special extends ArrayBuffer {}
  equal(new Int8Array(new Uint8Array(new Special(1))).buffer instanceof Special, false);
});

test('a proxy is told only the fields that were given', () => {
  const told = [];
  const proxy = new Proxy(
    { kept: 1 },
    {
      defineProperty(target, key, descriptor) {
        told.push(Object.keys(descriptor).sort().join());
        return Reflect.defineProperty(target, key, descriptor);
      }
    }
  );
  Object.defineProperty(proxy, 'kept', { writable: true });
  Object.freeze(proxy);
  equal([told, proxy.kept], [['writable', 'configurable,writable'], 1]);
  throws(() => Object.seal(new Proxy({ key: 1 }, { defineProperty: () => false })), 'TypeError');

  const vague = new Proxy({}, { getOwnPropertyDescriptor: () => ({ configurable: true }) });
  equal(Object.keys(Object.getOwnPropertyDescriptor(vague, 'any')).length, 4);
  equal({}.toString.call(new Proxy(new Date(), {})), '[object Object]');
});

test('Object.prototype can be given no prototype', () => {
  throws(() => Object.setPrototypeOf(Object.prototype, Object.create(null)), 'TypeError');
});

test("a function's keys start with length and name", () => {
  equal(Object.getOwnPropertyNames(Promise).slice(0, 2), ['length', 'name']);
  equal(Object.getOwnPropertyNames(Promise.withResolvers().resolve), ['length', 'name']);
});

test('a position in a string does not wrap around', () => {
  equal(['aba'.indexOf('a', 2 ** 32), 'aba'.lastIndexOf('a', 2 ** 32)], [-1, 2]);
  equal(['ab'.startsWith('a', 2 ** 32), 'ab'.endsWith('b', 2 ** 32 + 1)], [false, true]);
  equal(['ab'.substr(2 ** 32), 'ab'.substr(Infinity, 1)], ['', '']);
  throws(() => 'ab'.repeat(2 ** 32), 'RangeError');
});

test('a sigma at the end of a word has its own lower case', () => {
  equal('ΟΔΟΣ ΣΑΣ. Σ Α.Σ ΑΣ.Α \u{1d4a2}Σ'.toLowerCase(), 'οδος σας. σ α.ς ασ.α \u{1d4a2}ς');
});

test('a primitive is not asked how to split a string', () => {
  Number.prototype[Symbol.split] = fail;
  try {
    equal('a1b'.split(1), ['a', 'b']);
  } finally {
    delete Number.prototype[Symbol.split];
  }
});

test('Math.hypot works where squares are out of range', () => {
  for (const scale of [1, 2 ** 700, 2 ** -700]) {
    equal(Math.hypot(3 * scale, -4 * scale), 5 * scale);
  }
  equal(Math.hypot(NaN, -Infinity), Infinity);
  equal(Math.hypot(NaN, 1), NaN);
  equal(Math.hypot(), 0);
});

test('Promise.all and its like reject once, before they open the iterator', () => {
  for (const name of ['all', 'allSettled', 'any', 'race']) {
    const reasons = [];
    class Odd {
      constructor(executor) {
        executor(fail, (reason) => reasons.push(reason.name));
      }
    }
    Promise[name].call(Odd, { [Symbol.iterator]: fail });
    Odd.resolve = String;
    Promise[name].call(Odd, { [Symbol.iterator]: fail });
    equal(reasons, ['TypeError', 'RangeError']);
  }
});

test('an exception wins over one from closing the iterator', () => {
  const endless = { [Symbol.iterator]: () => ({ next: () => ({}), return: 'no function' }) };
  throws(() => Array.from(endless, fail), 'RangeError', 'on purpose');
});

test('a rejected value closes the iterator that gave it', async () => {
  let closings = 0;
  function* source() {
    try {
      yield Promise.resolve().then(fail);
    } finally {
      closings++;
    }
  }
  const loop = async () => {
    for await (const value of source()) {
      ok(!value);
    }
  };
  await rejects(loop(), 'RangeError', 'on purpose');
  await rejects(Array.fromAsync(source()), 'RangeError', 'on purpose');
  equal(closings, 2);
});
