// URL and URLSearchParams.
const { below, pick, several, joined, outcome, run } = require('./cases');

const SCHEMES = 'http: HTTPS: ws: ftp: file: mqtt: a+b: blob:http: data: 1a:'.split(' ');
const SLASHES = ['//', '//', '//', '//', '/', '', '///', '\\\\', '/\\'];
const CREDENTIALS = ['', '', '', '', 'u@', 'u:p@', ':@', 'é:a:b@', 'a@b;@', ':p@'];
const NAMES = [
  'example.com',
  'EXAMPLE.org.',
  'localhost',
  'a_b',
  '',
  '%41',
  'a b',
  'a%',
  'a^',
  'c:'
];
const FOREIGN = [
  'MÜNCHEN.de',
  'faß.de',
  'Пример.рф',
  '例え。テスト',
  'Łódź.pl',
  '한국',
  'ΑΒγ',
  '%C3%A9'
];
const NUMBERS = [
  '1',
  '0',
  '127',
  '255',
  '256',
  '010',
  '09',
  '0x7F',
  '0x',
  '65536',
  '4294967296',
  'a',
  ''
];
const GROUPS = ['0', '0', '1', 'aB', '0', 'ffff', '00001', '', '1.2.3.4', '1.2.3.04'];
const PORTS = ['', '', '', ':80', ':443', ':021', ':8080', ':', ':0', ':65536', ':1x'];
const SEGMENTS = [
  '/',
  '/',
  '/',
  '/',
  '\\',
  'a',
  'b.c',
  '.',
  '..',
  '..',
  '%2e',
  '%2E',
  ' ',
  'é',
  '`{}"',
  '%',
  '\t',
  ':',
  '@'
];
const FORM = [
  'a',
  'b',
  '=',
  '=',
  '&',
  '&',
  '+',
  '%20',
  '%C3%A9',
  '%zz',
  ' ',
  "'",
  '?',
  '~*-',
  '<`'
];
const WORDS = ['a', 'a', 'b', '', 'é', '😀', '\uffff', '\ud800', 'x y', '&=+%', "~'!*", 1, null];
const BASES = [
  'http://u:p@h:81/a/b/c?q#f',
  'file:///C:/a/b',
  'file://h/a',
  'x://h/a/b?q',
  'x:/a/b',
  'x:a?q',
  'no'
];
const PARTS = 'protocol username password host hostname port pathname search hash'.split(' ');

const list = (count, pieces) => Array.from({ length: count }, () => pick(pieces));
const host = () =>
  pick([
    () => pick(NAMES),
    () => pick(NAMES),
    () => pick(NAMES.slice(0, 3)),
    () => pick(FOREIGN),
    () => list(1 + below(5), NUMBERS.slice(0, 4 + below(10))).join('.'),
    () => `[${list(8, GROUPS.slice(0, 6 + below(2))).join(':')}]`,
    () => `[${list(below(5), GROUPS).join(':')}::${list(below(4), GROUPS).join(':')}]`
  ])();
const path = () => joined(7, SEGMENTS);
const ending = () => pick(['', '', `?${joined(4, FORM)}`]) + pick(['', '', `#${joined(3, FORM)}`]);
const absolute = () =>
  pick(['', '', '', ' \n']) +
  pick(SCHEMES) +
  pick(SLASHES) +
  pick(CREDENTIALS) +
  host() +
  pick(PORTS) +
  pick(['/', '/', '']) +
  path() +
  ending();
const relative = () =>
  pick(['', '', '', '/', '//h2', 'http:', 'file:', 'D|/', '/D:']) + path() + ending();
const parts = (url) => [url.href, url.origin, ...PARTS.map((part) => url[part])];

const VALUES = {
  protocol: () => pick([...SCHEMES, 'wss', '']),
  username: () => pick(CREDENTIALS),
  password: () => pick(CREDENTIALS),
  host: () =>
    pick([...NAMES.slice(0, 3), ...FOREIGN, '[::1]', '0x7f.1', 'a b']) +
    pick([':80', ':8080', '', ':1x', '/a']),
  hostname: () => host() + pick(['', '', '/a', '?']),
  port: () => pick(PORTS).slice(1),
  pathname: () => path() + pick(['', '?', '#']),
  search: () => joined(4, [...FORM, '#']),
  hash: () => joined(3, [...FORM, '#']),
  href: absolute
};

// Node 20 departs from the standard in a few ways, which rust/url/tests checks instead.
const withRoot = (url) => (url.pathname || (url.pathname = '/'), url);
const baseFor = (input) => pick(BASES.filter((base) => base !== 'x:a?q' || input.indexOf('#') < 1));
const startFor = (part) =>
  pick(BASES.filter((base) => base !== 'x:/a/b' || !/^host|^path/.test(part)).slice(0, -1));

function parse(input, base) {
  return [
    input,
    base,
    outcome(() =>
      parts(withRoot(new URL(new URL(input, base).href.replace(/^x:(?=[?#]|$)/, 'x:/'))))
    )
  ];
}

const resolve = (input) => parse(input, baseFor(input));

function assign() {
  const part = pick(Object.keys(VALUES));
  const start = startFor(part);
  const [url, value] = [new URL(start), VALUES[part]()];
  const { searchParams } = url;
  return [
    part,
    start,
    value,
    outcome(() => (url[part] = value) && 0),
    parts(withRoot(url)),
    `${searchParams}`
  ];
}

function edit() {
  const init = pick([
    joined(9, FORM),
    several(4, () => list(below(9) ? 2 : 1, WORDS)),
    { b: 1, é: null },
    undefined
  ]);
  const url = new URL(`http://h/?${joined(6, FORM)}#f`);
  const params = outcome(() => (below(2) ? url.searchParams : new URLSearchParams(init)));
  const steps = several(4, () => {
    const name = pick('append append set delete get getAll has sort'.split(' '));
    const args = list(below(9) ? 1 + below(2) : 0, WORDS);
    return [name, args, outcome(() => params[name](...args))];
  });
  const views = () => [
    params.size,
    [...params],
    [...params.keys()],
    [...params.values()],
    `${params}`
  ];
  return ['params', init, steps, outcome(views), url.href];
}

run([() => parse(absolute()), () => resolve(absolute()), () => resolve(relative()), assign, edit]);
