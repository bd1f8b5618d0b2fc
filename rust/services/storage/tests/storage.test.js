const { test, ok, equal, throws, leavesNothing } = require('../../../../tests/js/harness');

const QUOTA = 8192;
const OVERHEAD = 8;

/** A test that starts with an empty store. */
function afresh(name, body) {
  test(name, async () => {
    localStorage.clear();
    await body();
    localStorage.clear();
  });
}

afresh('items are set, replaced in their place, and removed', () => {
  equal([localStorage.length, localStorage.getItem('a'), localStorage.key(0)], [0, null, null]);
  equal(localStorage.setItem('b', '1'), undefined);
  localStorage.setItem('a', '2');
  localStorage.setItem('b', 'longer');
  equal([localStorage.length, localStorage.key(0), localStorage.key(1)], [2, 'b', 'a']);
  equal([localStorage.getItem('a'), localStorage.getItem('b')], ['2', 'longer']);
  equal(localStorage.removeItem('b'), undefined);
  localStorage.removeItem('never there');
  equal([localStorage.length, localStorage.getItem('b'), localStorage.key(0)], [1, null, 'a']);
  equal(localStorage.clear(), undefined);
  equal(localStorage.length, 0);
});

afresh('arguments are converted as on the web', () => {
  for (const value of [1.5, null, undefined, true, {}, [1, 2]]) {
    localStorage.setItem(value, value);
    equal(localStorage.getItem(String(value)), String(value));
  }
  const keys = ['1', 1.9, 2 ** 32 + 1, NaN, -1, 6].map((index) => localStorage.key(index));
  equal(keys, ['null', 'null', 'null', '1.5', null, null]);
  for (const name of ['getItem', 'setItem', 'removeItem', 'key']) {
    throws(() => localStorage[name](), 'TypeError', name);
  }
  throws(() => localStorage.setItem('a'), 'TypeError', 'missing');
  throws(() => localStorage.setItem('a', Symbol()), 'TypeError');
  localStorage.setItem('outer', { toString: () => (localStorage.setItem('inner', 1), '2') });
  equal([localStorage.inner, localStorage.outer], ['1', '2']);
});

afresh('any string comes back as it was', () => {
  const texts = ['', '\0', 'a\0b', 'é€😀', '\ud800', '\udc00\ud800', '\xfd\xfe\xff', '../a'];
  texts.push('__proto__', 'long'.repeat(200));
  texts.forEach((text) => localStorage.setItem(text, text));
  texts.forEach((text, index) => {
    equal(localStorage.key(index), text);
    equal(localStorage.getItem(text), text);
  });
});

afresh('items are properties', () => {
  localStorage.a = 1;
  localStorage[0] = 'zero';
  Object.defineProperty(localStorage, 'b', { value: 2 });
  equal([localStorage.a, localStorage.getItem('0'), localStorage.b], ['1', 'zero', '2']);
  equal(localStorage.missing, undefined);
  equal(['a' in localStorage, 'key' in localStorage, 'c' in localStorage], [true, true, false]);
  ok(delete localStorage[0] && delete localStorage.missing);
  equal(Object.keys(localStorage), ['a', 'b']);
  equal(JSON.stringify(localStorage), '{"a":"1","b":"2"}');
  equal({ ...localStorage }, { a: '1', b: '2' });
  const listed = [];
  for (const key in localStorage) {
    listed.push(key);
  }
  equal(listed, ['a', 'b']);
  equal(String(localStorage), '[object Storage]');
  throws(() => Object.defineProperty(localStorage, 'c', { get: () => 1 }), 'TypeError');
  throws(() => Object.freeze(localStorage), 'TypeError');
});

afresh('an item never hides a member, and a symbol is no item', () => {
  const symbol = Symbol();
  localStorage.getItem = 'stored';
  localStorage.length = 7;
  localStorage[symbol] = 1;
  equal([localStorage.getItem('getItem'), localStorage.getItem('length')], ['stored', '7']);
  equal([localStorage.length, localStorage[symbol]], [2, 1]);
  ok(delete localStorage[symbol]);
  equal(localStorage[symbol], undefined);
});

afresh('the quota is exact, and a refusal changes nothing', () => {
  const largest = 'x'.repeat(QUOTA - OVERHEAD - 'é'.length - 1);
  localStorage.setItem('é', largest);
  for (const key of ['é', '']) {
    const set = () => localStorage.setItem(key, key && `${largest}x`);
    const error = throws(set, 'QuotaExceededError', '8192 bytes; raise CONFIG_GUST_STORAGE_QUOTA');
    ok(error instanceof DOMException && error.code === 22);
  }
  throws(() => (localStorage.more = 1), 'QuotaExceededError');
  ok(localStorage.length === 1 && localStorage.getItem('é') === largest);
  localStorage.setItem('é', 'small');
  localStorage.setItem('more', 1);
});

afresh('it works with every descriptor open, and its file is hidden', () => {
  const fs = require('fs');
  fs.writeFileSync('held', '');
  const held = Array.from({ length: 8 }, () => fs.openSync('held'));
  localStorage.a = 1;
  localStorage.b = 2;
  held.forEach((fd) => fs.closeSync(fd));
  fs.unlinkSync('held');
  equal({ ...localStorage }, { a: '1', b: '2' });
  ok(!fs.readdirSync('/').some((name) => name.includes('gust')));
});

afresh('nothing stays in memory', () =>
  leavesNothing(200, (round) => {
    localStorage.setItem(`key ${round % 30}`, round);
    ok(Object.keys(localStorage).includes(`key ${round % 30}`));
  })
);
