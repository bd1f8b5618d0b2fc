const { test, ok, equal, throws, leavesNothing } = require('../harness');
const { scriptHeap } = require('test_memory');

const range = (count) => Array.from({ length: count }, (_, index) => index);
// Or the simulator's own tables would grow with the garbage.
const collectEveryTenth = (round) => round % 10 || scriptHeap();

test('keys are equal as the standard says', () => {
  const object = {};
  const keys = [NaN, 0, 1, 1.5, 2 ** 31, -(2 ** 40), '1', 'é', '', 1n, 0n, 2n ** 70n, null, object];
  const map = new Map(keys.map((key, index) => [key, index]));
  const half = 0.5;
  const again = [0 / 0, -0, half + half, 3 * half, 2 ** 30 * 2, -(2 ** 20) * 2 ** 20, String(1)];
  again.push('café'.slice(3), 'a'.slice(1), 3n - 2n, 1n - 1n, 4n ** 35n, null, object);
  equal(
    again.map((key) => map.get(key)),
    range(keys.length)
  );
  equal([map.has(undefined), map.has({}), map.size], [false, false, keys.length]);
  equal([...new Set([-0])][0], 0);
  equal(new Map([[1, 1]]).set(1, -0).get(1), -0);
});

test('deleted entries are given back', async () => {
  const [map, set, weakMap, weakSet] = [new Map(), new Set(), new WeakMap(), new WeakSet()];
  await leavesNothing(500, (round) => {
    const key = {};
    map.set(`id${round}`, round / 3).delete(`id${round}`);
    set.add(round).delete(round);
    weakMap.set(key, 'x').delete(key);
    weakSet.add(key).delete(key);
  });
});

test('a table shrinks as it empties', () => {
  const map = new Map([[0, 0]]);
  const before = scriptHeap();
  for (const empty of [() => map.clear(), () => map.forEach((_, key) => map.delete(key))]) {
    range(300).forEach((key) => map.set(key, key));
    const full = scriptHeap();
    empty();
    ok(scriptHeap() - before < (full - before) / 3, 'shrinking');
  }
});

test('iterators keep their places while the table is rebuilt', () => {
  const set = new Set(range(100));
  const [early, late, unused] = [set.values(), set.values(), set.values()];
  early.next();
  range(90).forEach(() => late.next());
  range(95).forEach((key) => key === 50 || set.delete(key));
  set.add('new');
  equal([...early], [50, 95, 96, 97, 98, 99, 'new']);
  equal([...late], [95, 96, 97, 98, 99, 'new']);
  set.clear();
  set.add('after');
  equal([[...unused], [...early]], [['after'], []]);
});

test('forEach visits what is added, and skips what is deleted', () => {
  const map = new Map([[0.5, 'a']]);
  const seen = [];
  map.forEach((value, key) => {
    map.delete(key);
    if (key < 40) {
      map.set('skipped', 1).set(key + 1, value + key);
      map.delete('skipped');
    }
    seen.push(key);
  });
  equal(
    seen,
    range(41).map((index) => index + 0.5)
  );
});

test('an iterator that has ended stays ended', () => {
  const set = new Set([1, 2]);
  const iterator = set.values();
  set.delete(2);
  equal([iterator.next().value, iterator.next().done], [1, true]);
  set.add(3);
  equal(iterator.next().done, true);
});

test('a cache that drops its oldest entry stays flat', async () => {
  const cache = new Map(range(20).map((key) => [-1 - key, key]));
  await leavesNothing(600, (round) => {
    cache.set({ round }, round).delete(cache.keys().next().value);
    new Set([round]).values().next();
  });
  equal(cache.size, 20);
});

test('a weak entry goes with its key, even if its value holds the key', async () => {
  const [map, set] = [new WeakMap(), new WeakSet()];
  await leavesNothing(400, (round) => {
    const key = [round];
    map.set(key, { key }).set(Symbol('key'), [round]);
    set.add(key);
    collectEveryTenth(round);
  });
});

test('a weak value lives as long as its key, along a chain', () => {
  const map = new WeakMap();
  const links = range(30).map((depth) => ({ depth }));
  links.slice(1).forEach((_, index) => map.set(links[28 - index], links[29 - index]));
  links.length = 1;
  scriptHeap();
  let last = links[0];
  while (map.has(last)) {
    last = map.get(last);
  }
  equal(last.depth, 29);
});

test('a symbol is a weak key unless it is registered', () => {
  const key = Symbol('key');
  const map = new WeakMap([[key, { kept: true }]]).set(Symbol.iterator, 1);
  scriptHeap();
  equal([map.get(key), map.get(Symbol.iterator)], [{ kept: true }, 1]);
  throws(() => map.set(Symbol.for('key'), 1), 'TypeError');
  throws(() => new WeakSet().add('key'), 'TypeError');
});

test('getOrInsert keeps what is there, even undefined', () => {
  const key = {};
  for (const map of [new Map(), new WeakMap()]) {
    equal(map.getOrInsert(key, undefined), undefined);
    equal(
      map.getOrInsertComputed(key, () => 1),
      undefined
    );
    map.delete(key);
    ok(map.getOrInsertComputed(key, (given) => map.set(key, 2) && given) === key);
    ok(map.get(key) === key);
  }
  equal(
    new Map().getOrInsertComputed(-0, (zero) => 1 / zero),
    Infinity
  );
  throws(() => new WeakMap().getOrInsert(1, 2), 'TypeError');
  throws(() => new Map([[1, 2]]).getOrInsertComputed(1, 2), 'TypeError');
});
