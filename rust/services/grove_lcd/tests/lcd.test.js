const { test, equal, throws } = require('../../../../tests/js/harness');
const grove = require('grove_lcd');
const sim = require('sim');

const shown = () => sim.lcd.lines.map((line) => line.trimEnd());
const color = () => Object.values(sim.lcd.color);

test('the emulated LCD starts dark, and decodes runs of bytes', () => {
  const bus = require('i2c').open();
  bus.write(0x3e, '@dark');
  equal(
    [shown(), color()],
    [
      ['', ''],
      [0, 0, 0]
    ]
  );
  bus.write(0x3e, [0x80, 0x0c, 0x00, 0x18]);
  equal(shown(), ['ark', '']);
});

test('grove_lcd prints at the cursor, without wrapping', () => {
  const lcd = grove.init();
  equal(
    [shown(), color()],
    [
      ['', ''],
      [255, 255, 255]
    ]
  );
  lcd.print('Hello, ');
  lcd.print('a rather long line');
  lcd.setCursorPos(2, 1);
  lcd.print('a😀b');
  equal([shown(), sim.lcd.cursor.col], [['Hello, a rather', '  a?b'], 5]);
  lcd.setCursorPos(200, -1);
  lcd.clear();
  lcd.print('home');
  equal(shown(), ['home', '']);
  throws(() => lcd.print(1), 'TypeError');
  throws(() => lcd.setCursorPos(0), 'TypeError');
});

test('its backlight', () => {
  const lcd = grove.init();
  lcd.setColor(1, 258.5, 3);
  throws(() => lcd.setColor(9, 9, '9'), 'TypeError');
  equal(color(), [1, 2, 3]);
  lcd.selectColor(grove.GROVE_RGB_RED);
  lcd.selectColor(4);
  equal(color(), [255, 0, 0]);
});

test('its settings take effect, and read back exactly', () => {
  const lcd = grove.init();
  lcd.setCursorPos(3, 0);
  lcd.setInputState(grove.GLCD_IS_SHIFT_DECREMENT);
  lcd.print('abc');
  lcd.setDisplayState(grove.GLCD_DS_DISPLAY_ON | grove.GLCD_DS_BLINK_ON);
  equal(
    [shown(), sim.lcd.cursor],
    [[' cba', ''], { col: 0, row: 0, isShown: false, blinks: true }]
  );
  lcd.setFunction(0xf0);
  lcd.setDisplayState(grove.GLCD_DS_DISPLAY_OFF);
  equal(
    [lcd.getFunction(), lcd.getDisplayState(), lcd.getInputState(), shown()],
    [0xf0, 0, 0, ['', '']]
  );
});

test('GroveLCD.js', () => {
  const lcd = require('GroveLCD.js');
  equal([lcd.i2cDevice, lcd.glcdAddrs.DISPLAY_ADDR], [{ bus: 0, speed: 100 }, 0x3e]);
  lcd.writeText('first line');
  lcd.writeText('second', 4, 1);
  lcd.clear(1, 0, 4);
  lcd.resetCursor();
  lcd.writeText('F');
  lcd.setColor({ red: 0, blue: 7 });
  const expected = [
    ['F     line', '    second'],
    [0, 255, 7]
  ];
  equal([shown(), color()], expected);

  lcd.writeText(5);
  lcd.writeText('x', 16, 0);
  lcd.clear(0, 2, 1);
  lcd.setColor({ red: 9, green: 256 });
  lcd.setColor();
  equal([shown(), color()], expected);
  lcd.clear();
  equal(shown(), ['', '']);
});

test('without a display, init says so', () => {
  sim.attachI2c(0x3e).detach();
  throws(() => grove.init(), 'InvalidAccessError');
});
