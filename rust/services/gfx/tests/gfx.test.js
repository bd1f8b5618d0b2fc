const { test, ok, equal, throws, takeUncaught } = require('../../../../tests/js/harness');
const gfx = require('gfx');
const sim = require('sim');

const INK = [0xf8, 0x01];

/** A context whose callback paints a grid of characters, and checks what it is given. */
function canvas(width, height, isImmediate) {
  const rows = Array.from({ length: height }, () => Array(width).fill('.'));
  const calls = [];
  const draw = (x, y, w, h, pixels) => {
    ok(x >= 0 && y >= 0 && w > 0 && h > 0 && x + w <= width && y + h <= height, 'being on screen');
    ok(
      Buffer.isBuffer(pixels) && pixels.length === w * h * 2 && (pixels.length <= 2000 || h === 1)
    );
    calls.push([x, y, w, h]);
    for (let i = 0; i < w * h; i++) {
      rows[y + Math.floor(i / w)][x + (i % w)] = pixels.readUInt16BE(2 * i) === 0xf801 ? '#' : '.';
    }
  };
  const context = gfx.init(width, height, () => {}, draw, isImmediate);
  return { context, calls, picture: () => rows.map((row) => row.join('')) };
}

/** The picture that some drawing gives, which must be the same with a frame buffer as without. */
function drawn(width, height, drawing) {
  const [immediate, buffered] = [true, false].map((isImmediate) => {
    const { context, picture } = canvas(width, height, isImmediate);
    drawing(context);
    context.flush();
    return picture().join(' ');
  });
  equal(buffered, immediate);
  return immediate;
}

test('pixels and rectangles', () => {
  equal(
    drawn(4, 2, (c) => (c.drawPixel(0.9, 1, INK), c.fillRect(2, -5, 9, 6, INK))),
    '..## #...'
  );
  equal(
    drawn(4, 3, (c) => c.drawHLine(1, 0, 2, INK, 2)),
    '.##. .##. ....'
  );
  equal(
    drawn(4, 3, (c) => c.drawVLine(1, 1, 2, INK, 3)),
    '.... .### .###'
  );
  equal(
    drawn(5, 4, (c) => c.drawRect(0, 0, 4, 4, INK)),
    '####. #..#. #..#. ####.'
  );
  equal(
    drawn(5, 5, (c) => c.drawRect(0, 0, 5, 5, INK, 2)),
    '##### ##### ##.## ##### #####'
  );
  equal(
    drawn(3, 3, (c) => c.drawRect(0, 0, 2, 2, INK, 9)),
    '##. ##. ...'
  );
});

test('lines include both ends, and thicken to the right or downwards', () => {
  equal(
    drawn(6, 3, (c) => c.drawLine(5, 2, 0, 0, INK)),
    '##.... ..##.. ....##'
  );
  equal(
    drawn(4, 3, (c) => c.drawLine(0, 0, 3, 1, INK, 2)),
    '##.. #### ..##'
  );
  equal(
    drawn(3, 4, (c) => c.drawLine(1, 0, 0, 3, INK, 2)),
    '.## .## ##. ##.'
  );
  equal(
    drawn(2, 2, (c) => c.drawLine(1, 1, 1, 1, INK)),
    '.. .#'
  );
});

test('an empty shape draws nothing', () => {
  const { context, calls } = canvas(4, 4);
  context.fillRect(1, 1, 0, 2, INK);
  context.fillRect(3, 3, -2, -2, INK);
  context.drawRect(0, 0, 3, 3, INK, 0);
  context.drawLine(0, 0, 3, 3, INK, -1);
  context.drawPixel(4, 0, INK);
  context.drawString(0, 0, '', INK);
  equal(calls, []);
});

test('huge numbers are clipped, not looped over, and NaN is refused', () => {
  equal(
    drawn(2, 2, (c) => c.fillRect(-1e12, -1e12, Infinity, 1e12 + 1, INK)),
    '## ..'
  );
  equal(
    drawn(3, 3, (c) => c.drawLine(-1e15, -1e15, 1e15, 1e15, INK)),
    '#.. .#. ..#'
  );
  equal(
    drawn(2, 2, (c) => c.drawLine(-Infinity, 1, Infinity, 1, INK, 1e300)),
    '.. ##'
  );
  equal(
    drawn(2, 2, (c) => c.drawRect(-1e9, -1e9, 2e9, 2e9, INK)),
    '.. ..'
  );
  equal(
    drawn(2, 1, (c) => c.drawString(0, -7e9, 'T'.repeat(5000), INK, 1e9)),
    '##'
  );
  equal(
    drawn(2, 1, (c) => c.drawString(-Infinity, 0, 'T'.repeat(500), INK, Infinity)),
    '..'
  );
  const { context } = canvas(2, 2);
  throws(() => context.drawLine(0, NaN, 1, 1, INK), 'RangeError');
  throws(() => context.drawRect(0, 0, 1, 1, INK, NaN), 'RangeError');
  [0, -1, 4096, NaN, 1e10].forEach((side) => throws(() => gfx.init(side, 1, ok, ok), 'RangeError'));
  throws(() => gfx.init(4095, 4095, ok, ok, false), 'RangeError', 'heap');
});

test('wrong types', () => {
  const { context } = canvas(2, 2);
  [undefined, 0xffff, [1], [1, 2, 3], 'ab'].forEach((color) =>
    throws(() => context.drawPixel(0, 0, color), 'TypeError')
  );
  throws(() => context.fillRect(0, 0, '1', 1, INK), 'TypeError');
  throws(() => context.drawString(0, 0, 5, INK), 'TypeError');
  throws(() => context.flush.call({}), 'TypeError');
  throws(() => gfx.init(1, 1, ok), 'TypeError');
});

test('the font', () => {
  const extent = (text, size = 1) => {
    const rows = drawn(40, 18 * size, (c) => c.drawString(0, 0, text, INK, size)).split(' ');
    const inked = rows.map((row) => row.includes('#'));
    const width = Math.max(...rows.map((row) => row.lastIndexOf('#'))) + 1;
    return [inked.indexOf(true), inked.lastIndexOf(true), width];
  };
  equal(
    [extent('H'), extent('H', 2), extent('8')],
    [
      [7, 13, 5],
      [14, 27, 10],
      [7, 13, 5]
    ]
  );
  equal([extent('g')[1], extent('!')[2], extent('HH')[2], extent('H H')[2]], [15, 1, 11, 14]);
  equal(extent('.'), [13, 13, 1]);
  const glyph = (character) => drawn(12, 16, (c) => c.drawChar(0, 0, character, INK));
  equal(glyph('T').split(' ').slice(7, 9), ['#####.......', '..#.........']);
  equal(
    [glyph(84), glyph('Ty'), glyph('😀'), glyph('\n')],
    [glyph('T'), glyph('T'), glyph('?'), glyph('?')]
  );
});

test('a large area comes in bands, and a flush sends only what changed', () => {
  const immediate = canvas(100, 25);
  immediate.context.fillRect(0, 0, 100, 25, INK);
  equal(immediate.calls, [
    [0, 0, 100, 10],
    [0, 10, 100, 10],
    [0, 20, 100, 5]
  ]);

  const { context, calls } = canvas(20, 20, false);
  context.drawPixel(3, 9, INK);
  context.drawPixel(5, 2, INK);
  equal(calls, []);
  context.flush();
  context.flush();
  equal(calls, [[3, 2, 3, 8]]);
});

test('a full-screen fill needs no memory in proportion to the screen', () => {
  // This screen has 8 MB, which no firmware heap does.
  let bytes = 0;
  gfx
    .init(
      2000,
      2000,
      () => {},
      (x, y, w, h, pixels) => (bytes += pixels.length)
    )
    .fillRect(0, 0, 2000, 2000, INK);
  equal(bytes, 8e6);
});

test('the callbacks get thisArg, and only a flush passes their exceptions on', () => {
  const self = {};
  const fail = (what) =>
    function () {
      ok(this === self);
      throw new SystemError(what);
    };
  gfx.init(1, 1, fail('init'), fail('draw'), self).drawPixel(0, 0, INK);
  const buffered = gfx.init(1, 1, () => {}, fail('flush'), false, self);
  buffered.drawPixel(0, 0, INK);
  throws(() => buffered.flush(), 'SystemError', 'flush');
  throws(() => buffered.flush(), 'SystemError', 'flush');
  equal(
    takeUncaught().map((error) => error.message),
    ['init', 'draw']
  );
});

test('open draws on the chosen display', () => {
  const context = gfx.open();
  equal(context, { width: 160, height: 128 });
  context.fillRect(0, 0, 160, 128, [0x12, 0x34]);
  context.drawPixel(159, 127, Buffer(INK));
  gfx.open('screen', { swapBytes: true }).drawHLine(1, 1, 2, INK);
  const expected = Buffer.alloc(160 * 128 * 2, '1234', 'hex');
  expected.write('f801', expected.length - 2, 'hex');
  expected.write('01f801f8', 2 * 161, 'hex');
  ok(sim.screen().equals(expected));
  throws(() => gfx.open('scren'), 'InvalidAccessError', 'screen');
});

test('on a monochrome display, any colour but black is lit, and neighbours are kept', () => {
  const context = gfx.open('oled');
  context.drawVLine(5, 6, 4, [0, 1]);
  context.drawPixel(5, 7, [0, 0]);
  context.drawPixel(127, 63, INK);
  const expected = Buffer(128 * 8);
  Object.assign(expected, { 5: 0x40, 133: 0x03, 1023: 0x80 });
  ok(sim.screen('oled').equals(expected));
});
