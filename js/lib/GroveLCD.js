// A Grove RGB LCD on I2C bus 0. A bad argument is reported on the console, and nothing is sent.
'use strict';

/** @type {(milliseconds: number) => void} */
var pause = $native;

var COLUMNS = 16;
var ROWS = 2;

var addresses = (exports.glcdAddrs = {
  DISPLAY_ADDR: 0x3e,
  BACKLIGHT_ADDR: 0x62,
  CMD_SCREEN_CLEAR: 1,
  CMD_CURSOR_RETURN: 2,
  CMD_INPUT_SET: 4,
  CMD_DISPLAY_SWITCH: 8,
  CMD_CURSOR_SHIFT: 16,
  CMD_FUNCTION_SET: 32,
  CMD_SET_CGRAM_ADDR: 64,
  CMD_SET_DDRAM_ADDR: 128,
  CS_DISPLAY_SHIFT: 8,
  CS_RIGHT_SHIFT: 4,
  FS_8BIT_MODE: 16,
  FS_ROWS_2: 8,
  FS_ROWS_1: 0,
  FS_DOT_SIZE_BIG: 4,
  FS_DOT_SIZE_LITTLE: 0,
  DS_DISPLAY_ON: 4,
  DS_DISPLAY_OFF: 0,
  DS_CURSOR_ON: 2,
  DS_CURSOR_OFF: 0,
  DS_BLINK_ON: 1,
  DS_BLINK_OFF: 0,
  REG_MODE1: 0,
  REG_MODE2: 1,
  REGISTER_B: 2,
  REGISTER_G: 3,
  REGISTER_R: 4,
  REGISTER_POWER: 8
});

var bus = (exports.i2cDevice = require('i2c').open({ bus: 0, speed: 100 }));

/** @param {number} code */
function command(code) {
  return bus.write(addresses.DISPLAY_ADDR, [0x80, code]);
}

/**
 * @param {number} register
 * @param {number} value
 */
function backlight(register, value) {
  bus.write(addresses.BACKLIGHT_ADDR, [register, value]);
}

/** @param {string} message */
function complain(message) {
  require('console').error('GroveLCD.js: ' + message);
  return false;
}

/**
 * @param {unknown} value
 * @param {string} name
 * @param {number} limit
 */
function isBelow(value, name, limit) {
  var isValid = typeof value === 'number' && value >= 0 && value < limit;
  return isValid || complain(name + ' must be a number from 0 to ' + (limit - 1));
}

/**
 * @param {number} [col]
 * @param {number} [row]
 * @returns {boolean} Whether both were valid.
 */
function moveTo(col, row) {
  col = col === undefined ? 0 : col;
  row = row === undefined ? 0 : row;
  if (!isBelow(col, 'col', COLUMNS) || !isBelow(row, 'row', ROWS)) {
    return false;
  }
  command(addresses.CMD_SET_DDRAM_ADDR | (row << 6) | col);
  return true;
}

/**
 * @param {number} [col]
 * @param {number} [row]
 */
exports.resetCursor = function (col, row) {
  moveTo(col, row);
};

/**
 * @param {string} text
 * @param {number} [col]
 * @param {number} [row]
 */
exports.writeText = function (text, col, row) {
  if (typeof text !== 'string') {
    complain('the text must be a string');
  } else if ((col === undefined && row === undefined) || moveTo(col, row)) {
    Array.from(text).forEach(function (character) {
      bus.write(addresses.DISPLAY_ADDR, [
        0x40,
        (character > '\xff' ? '?' : character).charCodeAt(0)
      ]);
    });
  }
};

/**
 * Blanks the screen, or a run of it.
 * @param {number} [col]
 * @param {number} [row]
 * @param {number} [count]
 */
exports.clear = function (col, row, count) {
  if (col === undefined && row === undefined && count === undefined) {
    command(addresses.CMD_SCREEN_CLEAR);
    pause(2);
  } else if (isBelow(count, 'count', Infinity) && moveTo(col, row)) {
    exports.writeText(' '.repeat(Math.min(Number(count), COLUMNS - (col || 0))));
  }
};

/** @param {Record<string, number | undefined>} color Any of `red`, `green` and `blue`. */
exports.setColor = function (color) {
  var channels = ['blue', 'green', 'red'];
  var isValid =
    (color instanceof Object || complain('the color must be an object')) &&
    channels.every(function (channel) {
      return color[channel] === undefined || isBelow(color[channel], channel, 256);
    });
  channels.forEach(function (channel, index) {
    if (isValid && color[channel] !== undefined) {
      backlight(addresses.REGISTER_B + index, Number(color[channel]));
    }
  });
};

// The controller needs this long after power comes.
pause(50 - require('performance').now());
if (command(addresses.CMD_FUNCTION_SET | addresses.FS_ROWS_2) < 0) {
  complain('no display answers on I2C bus 0');
}
command(addresses.CMD_DISPLAY_SWITCH | addresses.DS_DISPLAY_ON);
exports.clear();
backlight(addresses.REG_MODE1, 0);
backlight(addresses.REG_MODE2, 0);
backlight(addresses.REGISTER_POWER, 0xaa);
exports.setColor({ red: 255, green: 255, blue: 255 });
