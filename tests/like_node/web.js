// TextEncoder, TextDecoder, atob, btoa and structuredClone.
const { below, pick, several, joined, outcome, run } = require('./cases');

const PIECES = ['a', 'é', 'ÿ', '€', '😀', '\ud800', '\udc00', '\ufeff', '\0'];
const UTF8 = [
  [0x61],
  [0xc3, 0xa9],
  [0xef, 0xbb, 0xbf],
  [0xef, 0xbf, 0xbd],
  [0xf0, 0x9f, 0x98, 0x80],
  [0xe0],
  [0xed, 0xa0],
  [0xf4, 0x90],
  [0x80],
  [0xc0]
];
const UNITS = [
  [0x61, 0],
  [0xff, 0xfe],
  [0x3d, 0xd8, 0, 0xde],
  [0xac, 0x20],
  [0, 0xde],
  [0x3d, 0xd8]
];

function decode(label, pieces, order = (bytes) => bytes) {
  const settings = { fatal: below(3) === 0, ignoreBOM: below(3) === 0 };
  const decoder = new TextDecoder(label, settings);
  const kinds = pieces.slice(0, 4 + below(pieces.length));
  const bytes = order(Buffer.from([].concat(...several(5, () => pick(kinds)))));
  const cuts = [0, below(4), 3 + below(6), bytes.length];
  const chunk = (index) => bytes.subarray(cuts[index], index < 2 ? cuts[index + 1] : undefined);
  const streamed = () =>
    [0, 1, 2].map((index) => decoder.decode(chunk(index), { stream: true })).join('') +
    decoder.decode();
  return [
    decoder.encoding,
    settings,
    bytes,
    cuts,
    outcome(() => decoder.decode(bytes)),
    outcome(streamed)
  ];
}

function encode() {
  const [text, target] = [joined(5, PIECES), new Uint8Array(below(9))];
  const encoder = new TextEncoder();
  return ['encode', text, encoder.encode(text), encoder.encodeInto(text, target), target];
}

function graph() {
  const made = [];
  const memory = new Uint8Array([1, 2, 3, 4, 5, 6]).buffer;
  const keep = (object, fill) => (made.push(object), several(3, fill), object);
  const make = (depth) => {
    const inner = () => make(depth + 1);
    const leaves = [
      1.5,
      -0,
      'é',
      null,
      undefined,
      true,
      BigInt(7),
      new Date(5),
      /a/gi,
      Object('s'),
      Object(1),
      memory
    ];
    const [object, array, map, set] = [{}, [], new Map(), new Set()];
    return pick(
      [
        () => pick(leaves),
        () =>
          pick([
            new Uint16Array(memory, 2, 1),
            new DataView(memory, 1),
            new RangeError('why'),
            ...made
          ]),
        () => (below(12) ? 0 : pick([make, Symbol(), new WeakMap(), Promise.resolve()])),
        () => keep(object, () => (object[pick(['a', 'b', 7])] = inner())),
        () => keep(array, () => (array[pick([0, 1, 4, 'x'])] = inner())),
        () => keep(map, () => map.set(inner(), inner())),
        () => keep(set, () => set.add(inner()))
      ].slice(depth ? 0 : 3, depth > 2 ? 2 : 7)
    )();
  };
  return make(0);
}

/** A value as nested lists, with a number for an object that has been met before. */
function outline(value, met) {
  if (typeof value !== 'object' || value === null) {
    return Object.is(value, -0) ? '-0' : value;
  }
  if (met.includes(value)) {
    return `#${met.indexOf(value)}`;
  }
  met.push(value);
  const { name } = value.constructor;
  if (ArrayBuffer.isView(value)) {
    return [name, value.byteOffset, value.byteLength, outline(value.buffer, met)];
  }
  const entries =
    value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
  const own = {
    Date: () => +value,
    Array: () => value.length,
    ArrayBuffer: () => new Uint8Array(value)
  }[name];
  return [
    name,
    own ? own() : `${value}`,
    entries.map((entry) => entry.map((item) => outline(item, met)))
  ];
}

const convert = (action, text) => [text, outcome(() => action(text))];

run([
  () => decode(pick([undefined, ' UTF8 ']), UTF8),
  () => decode('utf-16le', UNITS, (bytes) => bytes.subarray(0, below(4) ? undefined : -1)),
  () => decode('utf-16be', UNITS, (bytes) => bytes.swap16()),
  encode,
  () => convert(atob, joined(5, ['YQ', 'Zm9v', '+/8', 'A', '=', '==', ' ', '\n', '', '', '-'])),
  () => convert(btoa, joined(4, PIECES.slice(0, 3 + below(2)))),
  () => ['clone', outcome(() => outline(structuredClone(graph()), []))]
]);
