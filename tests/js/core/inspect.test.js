// The expected texts are what Node.js prints when it is kept to one line, except for [Circular].
const { test, ok, equal, throws } = require('../harness');

// console.assert formats its message as console.log does.
const format = (...values) =>
  throws(() => console.assert(false, ...values), 'AssertionError').message;

test('primitives', () => {
  equal(
    format('a', 1.5, -0, null, undefined, true, Symbol('s'), 'é😀'),
    'a 1.5 -0 null undefined true Symbol(s) é😀'
  );
  equal(format(BigInt(5)), '5n');
});

test('objects and arrays', () => {
  equal(format({ a: 1, b: 'x' }, [1, 'a'], {}, []), "{ a: 1, b: 'x' } [ 1, 'a' ] {} []");
  equal(format({ 'a-b': "it's", _1: 'a\n\x01\\' }), `{ 'a-b': "it's", _1: 'a\\n\\x01\\\\' }`);
  equal(format(Object.assign([1], { 3: 4 })), '[ 1, <2 empty items>, 4 ]');
  equal(
    format(Object.assign([], { length: 2 ** 32 - 1 })),
    '[ <65536 empty items>, ... 4294901759 more items ]'
  );
  equal(
    format({
      get a() {
        throw new Error('not called');
      }
    }),
    '{ a: [Getter] }'
  );
  equal(format(Object.create(null)), '[Object: null prototype] {}');
});

test('depth, length and cycles are bounded', () => {
  equal(
    format({ a: { b: { c: { d: 1 }, e: [1], f: {} } } }),
    '{ a: { b: { c: [Object], e: [Array], f: {} } } }'
  );
  equal(format(Array(103).fill(0)), `[ ${'0, '.repeat(100)}... 3 more items ]`);
  const cycle = { name: 'c' };
  cycle.self = [cycle];
  equal(format(cycle), "{ name: 'c', self: [ [Circular] ] }");
});

test('a long string inside an object is whole', () => {
  const text = 'a😀'.repeat(100);
  equal(format([text]), `[ '${text}' ]`);
});

test('built-in kinds of object', () => {
  class Point {
    constructor() {
      this.x = 1;
    }
  }
  equal(
    format(new Point(), function named() {}, /a/g),
    'Point { x: 1 } [Function: named] /a/g'
  );
  equal(format(new Map([['k', 1]]), new Set([2])), "Map(1) { 'k' => 1 } Set(1) { 2 }");
  equal(format(new Date(0), Object(1)), '1970-01-01T00:00:00.000Z [Number: 1]');
  equal(format(Buffer([1, 0xab]), new Int16Array([-1])), '<Buffer 01 ab> Int16Array(1) [ -1 ]');
  ok(format(Buffer(52)).endsWith(' 00 ... 2 more bytes>'));
  equal(format(Promise.resolve(1), new Promise(() => {})), 'Promise { 1 } Promise { <pending> }');
});

test('errors', () => {
  ok(/^TypeError: bad\n {4}at .*inspect\.test\.js:\d+/.test(format(new TypeError('bad'))));
  equal(format([Object.assign(new Error('x'), { code: 'E' })]), "[ [Error: x] { code: 'E' } ]");
});

test('directives apply only when values follow', () => {
  equal(
    format('%s %d %i %f %j %o %%', 'a', '4', 5.9, '1.5x', { a: 1 }, 'b', 'rest'),
    `a 4 5 1.5 {"a":1} 'b' % rest`
  );
  equal(format('100%% %s'), '100%% %s');
  equal(format('%s %s %x %', 1), '1 %s %x %');
  equal(format('%s %s', { a: 1 }, { toString: () => 'own' }), '{ a: 1 } own');
  equal(format(1, '%s', 2), '1 %s 2');
});
