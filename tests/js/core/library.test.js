// The methods that rust/library adds to arrays, collections, strings, promises and errors.

const { test, ok, equal, throws, rejects, leavesNothing } = require('../harness');

const TypedPrototype = Object.getPrototypeOf(Uint8Array.prototype);

test("the methods look like the engine's own", () => {
  for (const [owner, name, length] of [
    [Array.prototype, 'toSpliced', 2],
    [TypedPrototype, 'findLast', 1],
    [Object, 'groupBy', 2],
    [Promise, 'withResolvers', 0],
    [Set.prototype, 'union', 1]
  ]) {
    equal(Object.getOwnPropertyNames(owner).filter((key) => key === name).length, 1);
    const { value, writable, enumerable, configurable } = Object.getOwnPropertyDescriptor(
      owner,
      name
    );
    equal([writable, enumerable, configurable], [true, false, true]);
    equal([value.name, value.length], [name, length]);
    equal(Object.getOwnPropertyNames(value), ['length', 'name']);
    equal(Object.getOwnPropertyNames(owner).filter((key) => key === name).length, 1);
    throws(() => new value(), 'TypeError');
  }
  equal(Array.prototype[Symbol.unscopables].toSorted, true);
  equal(Array.prototype[Symbol('with')], undefined);
  equal(Array.prototype[4294967295], undefined);
});

test('a method that was deleted stays so', () => {
  ok(delete String.prototype.blink);
  equal('blink' in String.prototype, false);
  equal(Object.getOwnPropertyNames(String.prototype).includes('blink'), false);
  String.prototype.blink = 1;
  ok(delete String.prototype.blink);
  equal(''.blink, undefined);
});

test('arrays are searched from the end', () => {
  const isOdd = (value) => value % 2;
  for (const array of [[1, 2, 3, 4], Uint8Array.of(1, 2, 3, 4)]) {
    equal([array.findLast(isOdd), array.findLastIndex(isOdd)], [3, 2]);
    equal(array.findLast(isNaN), undefined);
    equal(array.findLastIndex(isNaN), -1);
    throws(() => array.findLast(), 'TypeError');
  }
  equal(
    [].findLastIndex.call({ length: Infinity }, () => true),
    2 ** 53 - 2
  );
  throws(() => TypedPrototype.findLast.call([], isOdd), 'TypeError');
});

test('a copy of an array is changed', () => {
  const array = Object.freeze([3, 20, 1]);
  equal(array.toReversed(), [1, 20, 3]);
  equal(array.toSorted(), [1, 20, 3]);
  equal(array.with(-1, 'x'), [3, 20, 'x']);
  throws(() => array.with(3, 0), 'RangeError');
  throws(() => array.with(-4, 0), 'RangeError');
  equal(array.toSpliced(), [3, 20, 1]);
  equal(array.toSpliced(1), [3]);
  equal(array.toSpliced(-2, 1, 'a', 'b'), [3, 'a', 'b', 1]);
  equal(Object.keys(Array(2).toReversed()), ['0', '1']);
});

test('toSorted is stable, and puts undefined last', () => {
  const pairs = Array.from({ length: 100 }, (_, index) => ((index * 37) % 5) * 1000 + index);
  const byThousands = (a, b) => Math.floor(a / 1000) - Math.floor(b / 1000);
  equal(
    pairs.toSorted(byThousands),
    pairs.slice().sort((a, b) => a - b)
  );
  equal(
    [undefined, 2, 1].toSorted((a, b) => a - b),
    [1, 2, undefined]
  );
  equal(
    [2, 1].toSorted(() => NaN),
    [2, 1]
  );
  throws(() => [].toSorted(null), 'TypeError');
});

test('a copy of a typed array has its type', () => {
  const sorted = Float32Array.of(NaN, 10, 0, -0, 9, -Infinity).toSorted();
  ok(sorted instanceof Float32Array);
  [-Infinity, -0, 0, 9, 10, NaN].forEach((value, index) => equal(sorted[index], value));
  equal(BigInt64Array.of(10n, -1n, 9n).toSorted().join(), '-1,9,10');
  equal([...Int8Array.of(1, 2, 3).subarray(1).toReversed()], [3, 2]);
  equal([...Uint8Array.of(1, 2).with(0, '257')], [1, 2]);
  throws(() => BigInt64Array.of(1n).with(0, 1), 'TypeError');
});

test('a length that no array can have is refused', () => {
  for (const name of ['toReversed', 'toSorted', 'toSpliced']) {
    throws(() => [][name].call({ length: 2 ** 32 }), 'RangeError');
  }
  throws(() => [].toSpliced.call({ length: 2 ** 53 - 1 }, 0, 0, 1), 'TypeError');
  equal([].toSpliced.call({ length: 2 ** 53 - 1, [2 ** 53 - 2]: 'z' }, 0, 2 ** 53 - 2), ['z']);
});

test('groupBy', () => {
  const groups = Object.groupBy('abcd', (_, index) => (index % 2 ? '__proto__' : 1));
  equal(Object.getPrototypeOf(groups), null);
  equal(Object.entries(groups).join(';'), '1,a,c;__proto__,b,d');
  equal([...Map.groupBy([0, -0, '0'], (value) => value)].join(';'), '0,0,0;0,0');
  throws(() => Object.groupBy({}, String), 'TypeError');
});

test('sets are combined and compared', () => {
  const [small, large] = [new Set([3, 1]), new Set([1, 2, 3, 4])];
  equal([...small.union(large)], [3, 1, 2, 4]);
  equal([...large.intersection(small)], [3, 1]);
  equal([...small.intersection(large)], [3, 1]);
  equal([...large.difference(small)], [2, 4]);
  equal([...small.difference(new Set([1, 5]))], [3]);
  equal([...small.symmetricDifference(new Map([[1], [7]]))], [3, 7]);
  equal([small.isSubsetOf(large), large.isSubsetOf(small)], [true, false]);
  equal([small.isSupersetOf(large), large.isSupersetOf(small)], [false, true]);
  equal([small.isDisjointFrom(large), large.isDisjointFrom(new Set([9]))], [false, true]);
  ok(small.isSubsetOf({ size: Infinity, has: () => true, keys() {} }));
  throws(() => small.union([1]), 'TypeError');
  throws(() => small.union({ size: -1 }), 'RangeError');
});

test('half of a surrogate pair is found and replaced', () => {
  const texts = ['é€\u{1f600}', 'a\ud83d', '\ude00\ud83d\ud83d\ude00'];
  equal(
    texts.map((text) => text.isWellFormed()),
    [true, false, false]
  );
  equal(
    texts.map((text) => text.toWellFormed()),
    [texts[0], 'a\ufffd', '\ufffd\ufffd\u{1f600}']
  );
});

test('RegExp.escape, the HTML methods and Math.f16round', () => {
  equal(RegExp.escape('1a.-\n \u2028€\ud800'), '\\x31a\\.\\x2d\\n\\x20\\u2028€\\ud800');
  throws(() => RegExp.escape(1), 'TypeError');
  equal('\ud800'.bold(), '<b>\ud800</b>');
  equal('é'.link('"'), '<a href="&quot;">é</a>');
  equal(Math.f16round('1.337'), 1.3369140625);
});

test('Promise.try and Promise.withResolvers', async () => {
  equal(await Promise.try((a, b) => a + b, 1, 2), 3);
  await rejects(Promise.try(JSON.parse, '{'), 'SyntaxError');
  const { promise, resolve } = Promise.withResolvers();
  resolve(4);
  equal(await promise, 4);
});

test('every class of error takes a cause', () => {
  class Mine extends RangeError {}
  for (const Class of [Error, TypeError, URIError, Mine, TimeoutError, SystemError]) {
    equal(Object.getOwnPropertyDescriptor(new Class('why', { cause: 0 }), 'cause'), {
      value: 0,
      writable: true,
      enumerable: false,
      configurable: true
    });
    equal('cause' in new Class('why', {}), false);
  }
  const all = new AggregateError(new Set([1, 2]), 'why', { cause: 3 });
  equal([all.errors, all.message, all.cause], [[1, 2], 'why', 3]);
  throws(() => new AggregateError({}), 'TypeError');
  equal([all, Object.create(Error.prototype)].map(Error.isError), [true, false]);
});

test('captureStackTrace leaves out a function and what it called', () => {
  const lines = (callee) => {
    const target = {};
    Error.captureStackTrace(target, callee);
    equal(Object.keys(target), []);
    return target.stack.split('\n');
  };
  const [whole, outside, unchanged] = [undefined, lines, test].map((callee) => lines(callee));
  ok(whole[0].includes('library.test.js'));
  equal(outside[0], whole[1]);
  equal(unchanged, whole);
  throws(() => Error.captureStackTrace(1), 'TypeError');
});

test('the methods leave nothing behind', () =>
  leavesNothing(300, (round) => {
    const values = [`a${round}`, round + 0.5, {}];
    values.toSorted().toReversed().with(0, values).toSpliced(1, 1, values).findLast(isNaN);
    Map.groupBy(Object.keys(Object.groupBy(values, String)), String);
    new Set(values).symmetricDifference(new Set(values.slice(1))).isSubsetOf(new Set(values));
    throws(() => values.toSorted(() => null.field), 'TypeError');
    Error.captureStackTrace(new AggregateError(values, values[0].bold(), { cause: values }));
  }));
