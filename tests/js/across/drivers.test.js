const { test, ok, equal, throws } = require('../harness');
const sim = require('sim');

test("BMP280.js gives the result of the data sheet's worked example", () => {
  const bmp280 = require('BMP280.js');
  const { ADDRESS, REGISTER_CHIPID } = bmp280.bmp280Addrs;
  throws(() => bmp280.readTemperature(), 'SystemError');

  const { registers } = sim.attachI2c(0x77, { 0xd0: 0x58 });
  registers.writeUInt16LE(27504, 0x88);
  registers.writeInt16LE(26435, 0x8a);
  registers.writeInt16LE(-1000, 0x8c);
  registers.writeUInt32BE(519888 << 12, 0xfa);
  equal(bmp280.i2cDevice.burstRead(ADDRESS, 1, REGISTER_CHIPID)[0], 0x58);
  bmp280.readCoefficients();
  equal(bmp280.readTemperature(), 25.08);

  // Below freezing, against the data sheet's floating-point form of the same compensation.
  registers.writeUInt32BE(400000 << 12, 0xfa);
  const fine =
    (400000 / 16384 - 27504 / 1024) * 26435 + (400000 / 131072 - 27504 / 8192) ** 2 * -1000;
  ok(fine < 0 && Math.abs(bmp280.readTemperature() - fine / 5120) <= 0.01);
});

/** The controller, as far as drawing needs it. It hears only while selected and out of reset. */
function emulateSt7735() {
  const chip = { pixels: {}, log: [], window: {}, command: undefined, position: 0 };
  const receive = (bytes) => {
    if (chip.command === 0x2a || chip.command === 0x2b) {
      chip.window[chip.command] = [bytes.readUInt16BE(0), bytes.readUInt16BE(2)];
    } else if (chip.command === 0x2c) {
      const [[left, right], [top, bottom]] = [chip.window[0x2a], chip.window[0x2b]];
      for (let i = 0; i < bytes.length; i += 2, chip.position++) {
        const width = right - left + 1;
        const y = top + Math.floor(chip.position / width);
        ok(y <= bottom, 'staying in the window');
        chip.pixels[[left + (chip.position % width), y]] = bytes.readUInt16BE(i);
      }
    } else {
      chip.log.push(`data ${bytes.toString('hex')}`);
    }
  };
  const transfer = (bytes) => {
    ok(sim.level(4) === 0 && sim.level(7) === 1, 'being selected and out of reset');
    if (sim.level(9) === 1) {
      receive(bytes);
    } else {
      Object.assign(chip, { command: bytes[0], position: 0 });
      chip.log.push([bytes[0], performance.now()]);
    }
  };
  sim.attachSpi(0, 1, { transfer });
  return chip;
}

test('ST7735.js wakes the controller, and draws through gfx', () => {
  const chip = emulateSt7735();
  const st7735 = require('ST7735.js');
  const start = performance.now();
  const context = require('gfx').init(
    st7735.width,
    st7735.height,
    st7735.initScreen,
    st7735.drawCB,
    st7735
  );

  const [sleepOut, colorMode, sixteenBits, displayOn] = chip.log;
  equal([sleepOut[0], colorMode[0], sixteenBits, displayOn[0]], [0x11, 0x3a, 'data 05', 0x29]);
  ok(sleepOut[1] - start >= 120 && colorMode[1] - sleepOut[1] >= 120, 'waiting for the chip');

  context.fillRect(126, 158, 5, 5, [0xf8, 0x00]);
  context.drawPixel(0, 1, [0x00, 0x1f]);
  equal(chip.pixels, {
    '126,158': 0xf800,
    '127,158': 0xf800,
    '126,159': 0xf800,
    '127,159': 0xf800,
    '0,1': 0x1f
  });
  const { MADCTL, GMCTRN1, NORON } = st7735.cmdAddrs;
  equal(
    [sim.level(4), st7735.maxPixels, MADCTL, GMCTRN1, NORON],
    [1, 20480, [0x36], [0xe1], [0x13]]
  );
});
