const { test, ok, equal, throws, leavesNothing } = require('../../../../tests/js/harness');
const spi = require('spi');
const sim = require('sim');
const board = require('board');

const hex = (buffer) => buffer.toString('hex');

test('options read back', async () => {
  const defaults = {
    bus: 0,
    speed: 250000,
    bits: 8,
    polarity: 0,
    phase: 0,
    mode: 0,
    msbFirst: true,
    topology: 'full-duplex'
  };
  equal(spi.open({ speed: 0, frame_gap: 5 }), defaults);
  equal(await board.spi(), { ...defaults, speed: 10 });
  const given = {
    bus: 1,
    speed: 0.5,
    bits: 16,
    polarity: 2,
    phase: 1,
    mode: 3,
    msbFirst: false,
    topology: 'single-read'
  };
  equal(spi.open(given), given);
  equal((await board.spi({ polarity: 1, phase: 7 })).mode, 3);
});

test('wrong options', () => {
  for (const options of [
    { bus: 128 },
    { bits: 3 },
    { bits: 18 },
    { bits: 0 },
    { topology: 'star' },
    { speed: -1 }
  ]) {
    throws(() => spi.open(options), 'RangeError');
  }
  for (const options of [
    1,
    { polarity: 1 },
    { phase: 2 },
    { bits: '8' },
    { msbFirst: 1 },
    { topology: 1 }
  ]) {
    throws(() => spi.open(options), 'TypeError');
  }
  throws(() => spi.open({ bus: 2 }), 'InvalidAccessError');
});

test('both buses loop back, for any target', () => {
  equal(hex(spi.open().transceive(0, 'a\0é')), '6100c3a9');
  equal(hex(spi.open({ bus: 1 }).transfer(127, [1, 2], 'read-write')), '0102');
  equal(spi.open().transceive(0, []).length, 0);
});

test('directions', async () => {
  const bus = spi.open();
  equal(bus.transceive(0, [1], 'write'), null);
  equal(
    [3, null, undefined].map((count) => bus.transceive(0, count, 'read').length),
    [3, 1000, 1000]
  );
  equal(
    [
      spi.open({ topology: 'write' }).transceive(0, [1]),
      spi.open({ topology: 'read' }).transceive(0, 2).length
    ],
    [null, 2]
  );
  ['write', 'read-write'].forEach((direction) =>
    throws(() => bus.transceive(0, null, direction), 'RangeError')
  );
  [
    [128, [1]],
    ['0', [1]],
    [0, [1], 'both'],
    [0, 5]
  ].forEach((args) => throws(() => bus.transceive(...args), 'TypeError'));
  throws(() => spi.open({ topology: 'write' }).transceive(0, 1, 'read'), 'NotSupportedError');
  const strict = await board.spi({ topology: 'read' });
  throws(() => strict.transceive(0, [1], 'read-write'), 'SystemError');
});

test('words', () => {
  const sent = [];
  const device = sim.attachSpi(0, 1, { transfer: (bytes) => (sent.push(hex(bytes)), bytes) });
  const echo = (bits, data) => hex(spi.open({ bits }).transceive(1, data));
  equal(
    [echo(4, [0xff]), echo(12, [0xff, 0xff]), echo(16, Buffer([9, 1, 2, 3]).slice(1))],
    ['0f', 'ff0f', '010203']
  );
  equal(sent[2], '01020300');
  device.detach();
});

test('a register map', () => {
  const chip = sim.attachSpi(1, 0, { 0x0f: 0x33 });
  const bus = spi.open({ bus: 1 });
  bus.transceive(0, [0x10, 7, 8], 'write');
  equal([hex(bus.transceive(0, [0x8f, 0, 0])), chip.registers[0x11]], ['003307', 8]);
  equal(hex(bus.transceive(1, [0x8f])), '8f');
});

test('after close', async () => {
  const [bus, strict] = [spi.open(), await board.spi()];
  ok(bus.close() === true && bus.close() === true && strict.close());
  equal(bus.transceive(0, [1]), null);
  throws(() => strict.transceive(0, [1]), 'InvalidAccessError');
  equal(hex(spi.open().transceive(0, [1])), '01');
});

test('10,000 buses leave nothing behind', () => leavesNothing(10000, () => spi.open().close()));
