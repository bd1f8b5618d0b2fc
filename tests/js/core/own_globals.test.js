// Scripts from before Gust had these globals may have their own.
const { test, ok, equal } = require('../harness');

var URL = 'ws://example.com';
let TextDecoder = 1;
class AbortController {}
function atob() {
  return 'own';
}

test('a script may declare any of the names for itself', () => {
  equal(
    [URL, TextDecoder, AbortController.prototype.abort, atob()],
    ['ws://example.com', 1, undefined, 'own']
  );
  equal([`${new URLSearchParams({ a: 1 })}`, btoa('a')], ['a=1', 'YQ==']);
});

test('a global that was never used can be found, and deleted for good', () => {
  ok('TextEncoder' in global && delete global.structuredClone);
  equal(typeof structuredClone, 'undefined');
  const names = Object.getOwnPropertyNames(global);
  equal(
    ['DOMException', 'structuredClone'].map((name) => names.includes(name)),
    [true, false]
  );
});
