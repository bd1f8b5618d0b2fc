// tests/like_node/web.js has many more cases.
const { test, equal, throws, leavesNothing } = require('../harness');

const bytes = (text) => Buffer(text, 'hex');

test('TextEncoder', () => {
  const encoder = new TextEncoder();
  equal([...encoder.encode('é\ud800'), encoder.encode().length], [0xc3, 0xa9, 0xef, 0xbf, 0xbd, 0]);
  equal(encoder.encodeInto('😀é', new Uint8Array(5)), { read: 2, written: 4 });
});

test('TextDecoder takes any view, and drops a byte order mark', () => {
  const { buffer } = bytes('efbbbf61ff');
  const decoder = new TextDecoder();
  equal([decoder.decode(buffer), decoder.decode(new DataView(buffer, 3, 1))], ['a\ufffd', 'a']);
  equal(new TextDecoder('utf8', { ignoreBOM: true }).decode(buffer).length, 3);
  equal(new TextDecoder('utf-16le').decode(bytes('fffe3dd800de')), '😀');
  equal(new TextDecoder('latin1').decode(bytes('80e9')), '€é');
  throws(() => new TextDecoder('shift_jis'), 'RangeError', 'shift_jis');
  throws(() => decoder.decode('text'), 'TypeError');
});

test('a stream may be cut anywhere', () => {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const next = (byte) => decoder.decode(Buffer([byte]), { stream: true });
  equal(Array.from(Buffer('\ufeff😀\ufeff'), next).join(''), '😀\ufeff');
  next(0xc3);
  throws(() => decoder.decode(), 'TypeError', 'utf-8');
  equal(next(0x61), 'a');
});

test('atob and btoa', () => {
  equal([btoa('\xff\0'), atob(' /w\nA= '), atob('YQ')], ['/wA=', '\xff\0', 'a']);
  ['Y', 'YQ=', 'Y=Q=', '-_-_'].forEach((text) => throws(() => atob(text), 'InvalidCharacterError'));
  equal(throws(() => btoa('€'), 'InvalidCharacterError').code, 5);
});

test('text that the heap has no room for is a RangeError', () => {
  const decoders = [new TextDecoder(), new TextDecoder('latin1')];
  const { heapTotal, heapUsed } = process.memoryUsage();
  const large = Buffer.alloc((heapTotal - heapUsed) * 0.55, 0x61);
  decoders.forEach((decoder) => throws(() => decoder.decode(large), 'RangeError', 'heap'));
});

test('decoders leave nothing behind', () =>
  leavesNothing(200, () => {
    new TextDecoder().decode(bytes('61e282'), { stream: true });
  }));
