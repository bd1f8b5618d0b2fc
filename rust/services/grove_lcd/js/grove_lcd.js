// The Grove RGB LCD on I2C bus 0.
'use strict';

/** @type {(milliseconds: number) => void} */
var pause = $native;

var TEXT = 0x3e;
var BACKLIGHT = 0x62;
// The first byte of a message to the text controller.
var COMMAND = 0x80;
var DATA = 0x40;
// Its commands. The last three are followed by bits of their own.
var CLEAR = 0x01;
var SET_ADDRESS = 0x80;
var SETTINGS = { InputState: 0x04, DisplayState: 0x08, Function: 0x20 };
var COLORS = [0xffffff, 0xff0000, 0x00ff00, 0x0000ff];

var constants = {
  GLCD_FS_8BIT_MODE: 16,
  GLCD_FS_ROWS_2: 8,
  GLCD_FS_ROWS_1: 0,
  GLCD_FS_DOT_SIZE_BIG: 4,
  GLCD_FS_DOT_SIZE_LITTLE: 0,
  GLCD_DS_DISPLAY_ON: 4,
  GLCD_DS_DISPLAY_OFF: 0,
  GLCD_DS_CURSOR_ON: 2,
  GLCD_DS_CURSOR_OFF: 0,
  GLCD_DS_BLINK_ON: 1,
  GLCD_DS_BLINK_OFF: 0,
  GLCD_IS_SHIFT_INCREMENT: 2,
  GLCD_IS_SHIFT_DECREMENT: 0,
  GLCD_IS_ENTRY_LEFT: 1,
  GLCD_IS_ENTRY_RIGHT: 0,
  GROVE_RGB_WHITE: 0,
  GROVE_RGB_RED: 1,
  GROVE_RGB_GREEN: 2,
  GROVE_RGB_BLUE: 3
};

/** @type {any} */
var bus;
/** @type {Record<string, number>} */
var lastSet = {};

/**
 * @param {number} address
 * @param {number} first
 * @param {number} second
 */
function send(address, first, second) {
  bus.write(address, [first, second]);
}

/** @param {unknown} value */
function toByte(value) {
  if (typeof value !== 'number') {
    throw new TypeError('grove_lcd: the arguments must be numbers');
  }
  return value & 0xff;
}

/** @type {Record<string, (...args: any[]) => unknown>} */
var display = {
  print: function (text) {
    if (typeof text !== 'string') {
      throw new TypeError('grove_lcd: the text must be a string');
    }
    for (var i = 0; i < text.length; i++) {
      var code = text.charCodeAt(i);
      // One mark for each character that the display lacks, even if it is a surrogate pair.
      if (code >> 10 !== 0x37) {
        send(TEXT, DATA, code > 0xff ? 0x3f : code);
      }
    }
  },

  clear: function () {
    send(TEXT, COMMAND, CLEAR);
    pause(2);
  },

  setCursorPos: function (col, row) {
    send(TEXT, COMMAND, SET_ADDRESS | (toByte(col) & 0x3f) | (toByte(row) ? 0x40 : 0));
  },

  setColor: function (red, green, blue) {
    [blue, green, red].map(toByte).forEach(function (level, index) {
      send(BACKLIGHT, 2 + index, level);
    });
  },

  selectColor: function (index) {
    var color = COLORS[toByte(index)];
    if (color) {
      display.setColor(color >> 16, color >> 8, color);
    }
  }
};

Object.entries(SETTINGS).forEach(function (setting) {
  display['set' + setting[0]] = function (bits) {
    // A higher bit would make it another command.
    send(TEXT, COMMAND, setting[1] | (toByte(bits) & (setting[1] - 1)));
    lastSet[setting[0]] = toByte(bits);
  };
  display['get' + setting[0]] = function () {
    return lastSet[setting[0]];
  };
});

exports.init = function () {
  // The controller needs this long after power comes.
  pause(50 - require('performance').now());
  try {
    bus = require('i2c')._openStrict({ speed: 100 });
    display.setFunction(constants.GLCD_FS_ROWS_2);
  } catch (_error) {
    throw Object.defineProperty(new Error('grove_lcd: no display answers on I2C bus 0'), 'name', {
      value: 'InvalidAccessError'
    });
  }
  display.setDisplayState(constants.GLCD_DS_DISPLAY_ON);
  display.clear();
  display.setInputState(constants.GLCD_IS_SHIFT_INCREMENT);
  // Wakes the backlight, and gives each of its outputs a brightness of its own.
  send(BACKLIGHT, 0, 0);
  send(BACKLIGHT, 1, 0);
  send(BACKLIGHT, 8, 0xaa);
  display.selectColor(constants.GROVE_RGB_WHITE);
  return display;
};

Object.assign(exports, constants);
