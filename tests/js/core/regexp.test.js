/* eslint-disable no-control-regex, no-invalid-regexp, no-useless-backreference */

const { test, ok, equal, throws, leavesNothing } = require('../harness');

/** What a match holds, with null for a group that captured nothing. */
const found = (regexp, text) => regexp.exec(text)?.map((capture) => capture ?? null);

test('a repeated group matches 2,000 characters, in what a heap of 48 KiB has free', () => {
  const { heapTotal, heapUsed } = process.memoryUsage();
  const isFirmware = !('InternalError' in globalThis);
  const ballast = new Uint8Array(isFirmware ? heapTotal - heapUsed - 44 * 1024 : 0);
  const text = 'xy'.repeat(1000);
  for (const regexp of [
    /^(?:x|y)*$/,
    /^(x|y)+?$/,
    /^((x)|(y))*$/,
    /^(?:x|y){2000}$/,
    /^((?:x|y){2}){1,1000}$/,
    /^(?:(?=(.))\1)*$/,
    /^(x|y|.)*.*$/
  ]) {
    equal(regexp.exec(text)[0].length, 2000);
  }
  equal(/^(?:x|y)*$/.test(`${text}z`), false);
  equal(/"((?:[^"\\]|\\.)*)"/.exec(`a "${text}\\"" b`)[1].length, 2002);
  equal(ballast.length > 0, isFirmware);
});

test('a match that outgrows the heap throws, and gives the heap back', () => {
  // It must remember 80 groups for each character, which is more than firmware's largest heap.
  const greedy = new RegExp(`^(?:${'()'.repeat(80)}.)*xx`);
  const text = 'x'.repeat(2000);
  const isSimulator = 'InternalError' in globalThis;
  if (!isSimulator) {
    throws(() => greedy.test(text), 'RangeError', 'CONFIG_GUST_HEAP_SIZE');
    throws(() => text.replace(greedy, ''), 'RangeError');
  }
  equal(greedy.exec(text.slice(0, 10))[0].length, 10);
});

test('named groups', () => {
  for (const date of [
    /(?<y>\d+)-(?<m>\d+)(?<d>-\d)?/,
    RegExp('(?<y>\\d+)-(?<m>\\d+)(?<d>-\\d)?')
  ]) {
    const { groups } = date.exec('on 2024-03');
    equal(Object.entries(groups), [
      ['y', '2024'],
      ['m', '03'],
      ['d', undefined]
    ]);
    equal(Object.getPrototypeOf(groups), null);
    equal('2024-03'.replace(date, '$<m>/$<y>$<d>$<no>$<'), '03/2024$<');
    equal(
      '2024-03'.replace(date, (...all) => all.pop().m + all.length),
      '036'
    );
  }
  equal(found(/\k<quote>(?<quote>['"]).*?\k<quote>/, `"it's"`), [`"it's"`, '"']);
  equal(Object.keys(/a/.exec('a')), ['0', 'index', 'input', 'groups']);
  equal('a'.replace(/a/, '$<a>'), '$<a>');
  throws(() => new RegExp('(?<a>.)\\k<b>'), 'SyntaxError');
  throws(() => new RegExp('(?<a>.)(?<a>.)'), 'SyntaxError');
});

test('alternatives may share a name, and a group may change flags', () => {
  equal('x1 2y'.replace(/x(?<n>\d)|(?<n>\d)y/g, '$<n>'), '1 2');
  equal('ab Ab AB'.match(/(?i:a)b/g), ['ab', 'Ab']);
});

test('lookbehind matches backwards', () => {
  equal('$1 €2 $3'.match(/(?<=\$)\d/g), ['1', '3']);
  equal('$1 €2 $3'.match(new RegExp('(?<!\\$)\\d', 'g')), ['2']);
  equal(found(/(?<=(\d+)(\d+))$/, '1053'), ['', '1', '053']);
  equal(found(/(?<=\1(😀|a))b/u, 'a😀b😀😀b'), ['b', '😀']);
});

test('the flag d gives positions in code units', () => {
  const { indices } = /(?<a>é+)(x)?(.)/du.exec('😀éé😀');
  equal([...indices], [[2, 6], [2, 4], undefined, [4, 6]]);
  equal(indices.groups.a, indices[1]);
  ok(indices.groups.a === indices[1]);
  equal(
    [/a/d.hasIndices, /a/.hasIndices, new RegExp('a', 'ysmigd').flags],
    [true, false, 'dgimsy']
  );
});

test('Unicode: case, letters and nested sets', () => {
  equal('Größe 12 Ωμέγα 語'.match(/\p{L}+/gu), ['Größe', 'Ωμέγα', '語']);
  equal(/^[α-ω]+$/i.test('ΟΔΥΣΣΕΥΣ'), true);
  equal([/k/i.test('\u212a'), /k/iu.test('\u212a'), /\W/iu.test('ſ')], [false, true, false]);
  equal(/\s/u.test('\u{10020}'), false);
  equal('abcde'.replace(/[[a-z]--[aeiou]]/gv, '.'), 'a...e');
  throws(() => new RegExp('a', 'uv'), 'SyntaxError');
  throws(() => new RegExp('\\p{Unheard_Of}', 'u'), 'SyntaxError');
});

test('the syntax of old browsers', () => {
  ok(new RegExp('^]{}a{,2}\\8\\101\\k[\\w-.]$').test(']{}a{,2}8Ak-'));
  throws(() => new RegExp('a{', 'u'), 'SyntaxError');
});

test('a pattern that nests too deeply is refused', () => {
  throws(() => new RegExp('('.repeat(5000)), 'SyntaxError');
  ok(new RegExp(`${'(?:'.repeat(20)}a${')'.repeat(20)}`).test('a'));
});

test("String's methods", () => {
  equal('abc'.replace(/(b)/, "[$$ $& $` $' $1 $01 $10 $2 $0 $]"), 'a[$ b a c b b b0 $2 $0 $]c');
  equal('é😀'.replace(/(?:)/gu, '-'), '-é-😀-');
  equal(
    'é1é2'.replace(/\d/g, (_, index) => index),
    'é1é3'
  );
  equal('aaba'.replace(/a/gy, 'x'), 'xxba');
  equal('a, b,c'.split(/\s*(,)\s*/, 4), ['a', ',', 'b', ',']);
  equal(['ab'.split(/(?:)/), ''.split(/a/), ''.split(/(?:)/)], [['a', 'b'], [''], []]);
  equal(
    [...'a.b'.matchAll('\\w')].map((match) => match.index),
    [0, 2]
  );
  equal(['éa'.search(/a/), 'a'.search(/b/)], [1, -1]);
  equal(String.prototype.split.call(12, { [Symbol.split]: (receiver) => receiver }), 12);
  equal([new RegExp('/[/]\n').source, String(new RegExp(''))], ['\\/[/]\\n', '/(?:)/']);
});

test("a script's own exec is used", () => {
  class Loud extends RegExp {
    exec(text) {
      return super.exec(text.toLowerCase());
    }
  }
  equal('A-B'.replace(new Loud('(?<c>[a-z])', 'g'), '<$<c>>'), '<a>-<b>');
  equal('1A2'.split(new Loud('a')), ['1', '2']);
  const { exec } = RegExp.prototype;
  RegExp.prototype.exec = () => null;
  const replaced = 'a'.replace(/a/g, 'b');
  RegExp.prototype.exec = exec;
  equal([replaced, 'a'.replace(/a/g, 'b')], ['a', 'b']);
});

test('nothing leaks', () =>
  leavesNothing(300, (round) => {
    const text = `é${round} x`;
    const regexp = new RegExp(`(?<n>${round})|(x)`, 'dg');
    const derived = Object.assign(new RegExp(regexp), { own: true });
    for (const each of [regexp, derived]) {
      equal([...text.matchAll(each)].length + text.match(each).length, 4);
      equal(text.replace(each, '$<n>$2'), text);
      equal(text.split(each).length, 7);
      throws(() => text.replace(each, () => null.a), 'TypeError');
    }
    throws(() => new RegExp(`(${round}`), 'SyntaxError');
  }));
