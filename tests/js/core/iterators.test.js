// Iterator, its helpers, and Array.fromAsync.

const { test, ok, equal, throws, rejects, leavesNothing } = require('../harness');

/** Counts from 0 for ever, and notes in `log` when it is closed. */
function* counter(log = [], name = 'closed') {
  try {
    for (let value = 0; ; value++) {
      yield value;
    }
  } finally {
    log.push(name);
  }
}

function fail() {
  throw new RangeError('on purpose');
}

test('Iterator is the abstract class of every iterator', () => {
  class Ones extends Iterator {
    next() {
      return { value: 1 };
    }
  }
  equal(new Ones().take(2).toArray(), [1, 1]);
  ok([].keys() instanceof Iterator);
  equal(Iterator.prototype.constructor, Iterator);
  equal(String(counter().drop(1)), '[object Iterator Helper]');
  throws(() => new Iterator(), 'TypeError');

  const child = Object.create(Iterator.prototype);
  child[Symbol.toStringTag] = 'Child';
  equal([String(child), String(new Ones())], ['[object Child]', '[object Iterator]']);
});

test('helpers are lazy, and close their source', () => {
  const log = [];
  const chain = counter(log)
    .drop(1)
    .filter((value) => value % 2)
    .map((value, index) => [value, index])
    .flatMap((pair) => pair)
    .take(4);
  equal([chain.toArray(), log], [[1, 0, 3, 1], ['closed']]);
  equal(chain.next(), { done: true });
  throws(() => counter().take(-1), 'RangeError');
  throws(() => counter().drop(NaN), 'RangeError');
  throws(() => counter().flatMap(String).next(), 'TypeError');
  throws(() => chain.next.call(counter()), 'TypeError');
});

test('flatMap closes the inner iterator first', () => {
  const log = [];
  const flat = counter(log, 'outer').flatMap(() => counter(log, 'inner'));
  flat.next();
  flat.return();
  equal(log, ['inner', 'outer']);
});

test('a helper cannot be entered while it runs', () => {
  const helper = counter().map(() => helper.next());
  throws(() => helper.next(), 'TypeError');
  equal(helper.next(), { done: true });
});

test('the methods that use an iterator up', () => {
  const log = [];
  const isLarge = (value) => value > 2;
  equal(counter(log).find(isLarge), 3);
  equal([counter(log).some(isLarge), counter(log).every(isLarge)], [true, false]);
  throws(() => counter(log).forEach(fail), 'RangeError', 'on purpose');
  equal(log.length, 4);
  const join = (total, value, index) => `${total} ${index}:${value}`;
  equal(['a', 'b'].values().reduce(join), 'a 1:b');
  equal(['a'].values().reduce(join, undefined), 'undefined 0:a');
  throws(() => [].values().reduce(join), 'TypeError');
});

test('Iterator.from wraps only what is not an Iterator', () => {
  const real = counter();
  equal(Iterator.from(real) === real, true);
  equal(Iterator.from('ab').toArray(), ['a', 'b']);
  const wrapper = Iterator.from({ next: () => ({ value: 7 }) });
  equal([wrapper.take(1).toArray(), wrapper.return()], [[7], { done: true }]);
  throws(() => Iterator.from(1), 'TypeError');
});

test('disposing of an iterator closes it', async () => {
  const log = [];
  const iterator = counter(log);
  iterator.next();
  iterator[Symbol.dispose]();
  const later = (async function* () {
    yield* counter(log);
  })();
  await later.next();
  equal(await later[Symbol.asyncDispose](), undefined);
  equal(log, ['closed', 'closed']);
});

test('Array.fromAsync awaits each value in turn', async () => {
  async function* letters() {
    yield* 'ab';
  }
  equal(await Array.fromAsync(letters(), async (letter, index) => letter + index), ['a0', 'b1']);
  equal(await Array.fromAsync([Promise.resolve(1), 2]), [1, 2]);
  equal(await Array.fromAsync({ length: 2, 0: Promise.resolve(1) }), [1, undefined]);
  await rejects(Array.fromAsync(null), 'TypeError');
  await rejects(Array.fromAsync({ length: 2 ** 32 }), 'RangeError');

  const log = [];
  await rejects(
    Array.fromAsync(counter(log), async () => fail()),
    'RangeError',
    'on purpose'
  );
  equal(log, ['closed']);
});

test('iterators leave nothing behind', () =>
  leavesNothing(300, async (round) => {
    const text = `a${round}`;
    counter()
      .drop(1)
      .flatMap(() => [text + 1])
      .map(String)
      .take(3)
      .reduce(Array.of);
    Iterator.from({ next: () => ({ value: round + 0.5 }) })
      .filter(Boolean)
      .next();
    await Array.fromAsync([text, round + 0.5], String);
    await rejects(Array.fromAsync([text], fail), 'RangeError');
  }));

test('chunks and windows give several values at a time', () => {
  const five = () => [1, 2, 3, 4, 5].values();
  equal(five().chunks(2).toArray(), [[1, 2], [3, 4], [5]]);
  equal(five().windows(4).toArray().join(' '), '1,2,3,4 2,3,4,5');
  equal(five().windows(6).toArray(), []);
  const windows = five().windows(2);
  windows.next().value.fill(9);
  equal(windows.next().value, [2, 3]);
  throws(() => five().chunks(0), 'RangeError');

  const log = [];
  equal(counter(log).chunks(2).take(1).toArray(), [[0, 1]]);
  equal(log, ['closed']);
});

test('includes and join use an iterator up', () => {
  const log = [];
  ok(counter(log).includes(3));
  equal(log, ['closed']);
  ok([NaN].values().includes(NaN));
  equal([1, 2].values().includes(1, 1), false);
  equal([1, null, '\ud83d', 'é'].values().join('-'), '1--\ud83d-é');
});

test('Iterator.concat opens each iterable in its turn', () => {
  const log = [];
  equal(Iterator.concat([7], [], counter(log), counter(log, 'never')).take(3).toArray(), [7, 0, 1]);
  equal(log, ['closed']);
  throws(() => Iterator.concat([], 'text'), 'TypeError');
});

test('Iterator.zip ends by its mode, and closes what is left from the last to the first', () => {
  const log = [];
  const rows = (...given) =>
    Iterator.zip(...given)
      .toArray()
      .join(' ');
  equal(rows([counter(log, 'a'), [5], counter(log, 'c')]), '0,5,0');
  equal(log, ['c', 'a']);
  equal(rows([[1], [2, 3]], { mode: 'longest', padding: [9] }), '1,2 9,3');
  equal(rows([[1], [2]], { mode: 'strict' }), '1,2');
  throws(() => rows([[1], [2, 3]], { mode: 'strict' }), 'TypeError');
  throws(() => rows([], { mode: 'other' }), 'TypeError');
  equal(rows([]), '');

  const keyed = Iterator.zipKeyed({ a: [1], b: [2, 3] }, { mode: 'longest', padding: { a: 0 } });
  equal(JSON.stringify(keyed.toArray()), '[{"a":1,"b":2},{"a":0,"b":3}]');
});

test('iterators over several others leave nothing behind', () =>
  leavesNothing(400, () => {
    Iterator.zipKeyed({ a: [1, 2].values().windows(2), b: Iterator.concat([1], [2]) }).toArray();
  }));
