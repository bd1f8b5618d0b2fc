// tests/like_node/web.js has many more cases.
const { test, ok, equal, throws, leavesNothing } = require('../harness');

test('cycles and shared objects keep their shape', () => {
  const source = { list: Object.assign([], { 2: 'x' }), map: new Map() };
  source.map.set(source, new Set([source.list]));
  const copy = structuredClone(source);
  ok(copy !== source && copy.list !== source.list && copy.map.get(copy).has(copy.list));
  equal([copy.list.length, Object.keys(copy.list)], [3, ['2']]);
});

test('dates, patterns, errors and memory', () => {
  const error = Object.assign(new TypeError('why'), { cause: [1], extra: 1 });
  const bytes = Buffer([1, 2, 3]);
  const copy = structuredClone([new Date(5), /a/gi, error, bytes, bytes.subarray(1)]);
  equal([copy[0].getTime(), `${copy[1]}`, `${copy[2]}`], [5, '/a/gi', 'TypeError: why']);
  equal([copy[2].cause, copy[2].stack, 'extra' in copy[2]], [[1], error.stack, false]);
  copy[3][1] = 9;
  equal([copy[4].join(), bytes[1], Buffer.isBuffer(copy[3])], ['9,3', 2, false]);
});

test('a prototype is not kept, and a key cannot set one', () => {
  const copy = structuredClone(Object.setPrototypeOf(JSON.parse('{"__proto__":{"a":1}}'), null));
  ok(Object.getPrototypeOf(copy) === Object.prototype);
  equal(Object.keys(copy), ['__proto__']);
});

test('depth takes no stack', () => {
  let chain = null;
  for (let depth = 0; depth < 100; depth++) {
    chain = { chain };
  }
  let depth = 0;
  for (let link = structuredClone(chain); link; link = link.chain) {
    depth++;
  }
  equal(depth, 100);
});

test('what cannot be cloned is refused', () => {
  for (const value of [ok, Symbol(), { inner: Promise.resolve() }, setTimeout(Boolean)]) {
    ok(throws(() => structuredClone(value), 'DataCloneError') instanceof DOMException);
  }
  throws(
    () => structuredClone(1, { transfer: [new ArrayBuffer(1)] }),
    'NotSupportedError',
    'transfer'
  );
  equal(structuredClone(1, { transfer: [] }), 1);
});

test('cloning leaves nothing behind', () =>
  leavesNothing(200, (round) => {
    structuredClone({ round, set: new Set([[round]]) });
  }));
