// Prints seeded patterns and texts with what Node finds, a case to a line: node cases.js KIND COUNT

/* global console, process */

const [kind, count] = process.argv.slice(2);

let state = Number(process.env.GUST_SEED ?? 1);
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}
const pick = (choices) => choices[below(choices.length)];
const some = (most, make) => Array.from({ length: below(most + 1) }, make);
const words = (text) => text.trim().split(/\s+/);

const LETTERS = [...'aaaaabbbbcAB1 _-\nkKsſKéÉσςΣ😀𐐀𐐨', '\ud83d', '\ude00'];
const SINGLES = words(String.raw`
  a a a a b b b c A 1 k S é ς 😀 𐐀 . . \w \W \d \D \s \S \n \ud83d \ude00 \u017f
  [ab] [^a] [a-c] [^\W1] [A-Z] [^] [] [\u0100-\u2200] [à-ÿ] [😀é] [\s\d]`);
const NESTED_SETS = words(String.raw`
  [\w--a] [\w&&[^b]] [[a-c]--b--c] [^[a-c]&&[b-z]&&\w] [[a][^\w]] [^\w--[ab]]`);
const QUANTIFIERS = words('* * + + ? ? {2} {0} {1} {0,2} {1,3} {2,}');

function wellFormed(flags) {
  let groups = 0;
  const quantifier = () => (below(2) ? '' : pick(QUANTIFIERS) + pick(['', '', '?']));
  function term(depth) {
    const inner = () => disjunction(depth + 1);
    switch (below(depth > 2 ? 9 : 16)) {
      case 0:
        return pick(['^', '$', '\\b', '\\B']);
      case 1:
        return groups ? `(?:\\${1 + below(groups)})${quantifier()}` : 'a';
      case 9:
      case 10:
      case 11:
        return `(${++groups % 3 ? '' : `?<n${groups}>`}${inner()})${quantifier()}`;
      case 12:
      case 13:
        return `(?:${inner()})${quantifier()}`;
      case 14:
      case 15:
        return `(?${pick(['=', '!', '<=', '<!'])}${inner()})`;
      default:
        return pick(flags.includes('v') && below(2) ? NESTED_SETS : SINGLES) + quantifier();
    }
  }
  function disjunction(depth) {
    const alternative = () => some(3, () => term(depth)).join('');
    return [alternative(), ...some(below(2) * 2, alternative)].join('|');
  }
  // A longer one too often takes exponential time.
  const pattern = disjunction(0);
  return pattern.length > 90 ? wellFormed(flags) : pattern;
}

const SCRAPS = words(String.raw`
  a a b k c u x 0 1 8 _ ( ( ) ) ) (?: (?= (?! (?<= (?<! (?<n> (?<\u006e (?< (? > [ [ [^ ] ] ] - - --
  && & { } {1} {1,} {2,1} {,1} , * + ? | ^ $ . / \ \ \\ \1 \2 \0 \00 \18 \377 \400 \8 \k \k<n> \c
  \cA \c1 \x4 \x61 \u \u0061 \u{61} \u{110000} \ud83d \ude00 😀 \b \B \d \W \- \/ \& \p{L} \P{Any}`);

// Node 20 refuses a name that comes twice even where the standard now allows it.
function scraps() {
  const pattern = some(7, () => pick(SCRAPS)).join('');
  return pattern.split(/\(\?<[^=!]/).length > 2 ? scraps() : pattern;
}

/** Loops that leave many choices, on texts long enough for those to go to the host. */
const LOOPS = words(String.raw`
  ^(?:(a)|(b)|(c))*(?:b|c)aab ^(?:(a)(b?)|c|b(?<!ab))*(?=(a|b)*c)(.)\1 ^((?:a|b|c){2}?)+.{21}$
  (?<=^a*(?:(a)|(b)|c)*)c{4} ^(?:(?=(\w))(?!cc)\1|c(?=c))*ccc ^(?:[ab]*c)*(?=((a)|.)*$)a{4}`);

const hex = (text) => Array.from(text.split(''), (unit) => unit.charCodeAt(0).toString(16));

function print(pattern, flags, text, from) {
  let found;
  try {
    const regexp = new RegExp(pattern, `dg${flags}`);
    regexp.lastIndex = from;
    const match = regexp.exec(text);
    found = match ? Array.from(match.indices, (span) => span ?? '-').join(' ') : 'none';
    // V8 can find an empty match inside a surrogate pair, where the standard never looks.
    if (/[uv]/.test(flags) && match && text.codePointAt(match.index - 1) > 0xffff) {
      return;
    }
  } catch {
    found = 'refused';
  }
  console.log([hex(pattern), flags, hex(text), from, found].join('\t'));
}

for (let round = 0; round < count; round++) {
  // With `v`, Node 20 ignores case wrongly in nested sets.
  let flags = pick(['', '', 'i', 'u', 'iu', 'v']);
  flags += ['m', 's', 'y'].filter(() => !below(4)).join('');
  if (kind === 'loops') {
    print(pick(LOOPS), '', some(600, () => pick('aabbc')).join(''), 0);
    continue;
  }
  const pattern = kind === 'scraps' ? scraps() : wellFormed(flags);
  // Node 20 repeats this set wrongly.
  if (flags.includes('v') && pattern.includes('[^]')) {
    continue;
  }
  for (let texts = 0; texts < 4; texts++) {
    const own = kind === 'scraps' ? [...pattern, '\0', '\x01', '\b'] : LETTERS.slice(0, 10);
    const text = some(8, () => pick(texts % 2 ? LETTERS : own)).join('');
    const from = below(3) ? 0 : below(text.length + 1);
    print(pattern, flags, text, text.codePointAt(from - 1) > 0xffff ? 0 : from);
  }
}
