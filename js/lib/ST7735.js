// A 128 × 160 display with a Sitronix ST7735 controller, for gfx.init.
'use strict';

/** @type {(milliseconds: number) => void} */
var pause = $native;
var gpio = require('gpio');

var isArduino101 = require('board').name === 'arduino_101';
// The select line is driven from here. No controller has this one on the header's D10.
var TARGET = 1;
var SIXTEEN_BIT_COLOR = 5;
// What the controller needs after a reset, and after waking.
var SETTLING_TIME = 120;

/** @type {Record<string, number[]>} */
var commands = (exports.cmdAddrs = {});
// Runs of commands whose codes follow each other, by the code of the first.
Object.entries({
  0x00: 'NOP SWRESET',
  0x04: 'RDDID',
  0x09: 'RDDST RDDPM RDDMADCTL RDDCOLMOD RDDIM RDDSM',
  0x10: 'SLPIN SLPOUT PTLON NORON',
  0x20: 'INVOFF INVON',
  0x26: 'GAMSET',
  0x28: 'DISPOFF DISPON CASET RASET RAMWR RGBSET RAMRD',
  0x30: 'PTLAR',
  0x34: 'TEOFF TEON MADCTL',
  0x38: 'IDMOFF IDMON COLMOD',
  0xb1: 'FRMCTR1 FRMCTR2 FRMCTR3 INVCTR',
  0xb6: 'DISSET5',
  0xc0: 'PWCTR1 PWCTR2 PWCTR3 PWCTR4 PWCTR5 VMCTR1',
  0xda: 'RDID1 RDID2 RDID3',
  0xe0: 'GMCTRP1 GMCTRN1',
  0xfc: 'PWCTR6'
}).forEach(function (run) {
  run[1].split(' ').forEach(function (name, index) {
    commands[name] = [Number(run[0]) + index];
  });
});

exports.width = 128;
exports.height = 160;
exports.maxPixels = exports.width * exports.height;
exports.spiBus = require('spi').open({
  bus: isArduino101 ? 1 : 0,
  speed: isArduino101 ? 16000000 : 32000000
});
exports.dcPin = gpio.open(isArduino101 ? 8 : 9);
exports.csPin = gpio.open(4);
exports.rstPin = gpio.open(7);
exports.csPin.write(1);

/**
 * @param {0 | 1} isData
 * @param {ArrayLike<number>} bytes
 */
function send(isData, bytes) {
  exports.dcPin.write(isData);
  exports.csPin.write(0);
  try {
    exports.spiBus.transceive(TARGET, bytes, 'write');
  } finally {
    exports.csPin.write(1);
  }
}

/** @param {ArrayLike<number>} bytes */
exports.writeCommand = function (bytes) {
  send(0, bytes);
};

/** @param {ArrayLike<number>} bytes */
exports.writeData = function (bytes) {
  send(1, bytes);
};

/**
 * Chooses where pixels go. Both corners are included.
 * @param {number} x0
 * @param {number} y0
 * @param {number} x1
 * @param {number} y1
 */
exports.setAddrWindow = function (x0, y0, x1, y1) {
  send(0, commands.CASET);
  send(1, [x0 >> 8, x0, x1 >> 8, x1]);
  send(0, commands.RASET);
  send(1, [y0 >> 8, y0, y1 >> 8, y1]);
  send(0, commands.RAMWR);
};

exports.initScreen = function () {
  exports.rstPin.write(0);
  pause(1);
  exports.rstPin.write(1);
  pause(SETTLING_TIME);
  send(0, commands.SLPOUT);
  pause(SETTLING_TIME);
  send(0, commands.COLMOD);
  send(1, [SIXTEEN_BIT_COLOR]);
  send(0, commands.DISPON);
};

/**
 * @param {number} x
 * @param {number} y
 * @param {number} width
 * @param {number} height
 * @param {Uint8Array} pixels
 */
exports.drawCB = function (x, y, width, height, pixels) {
  exports.setAddrWindow(x, y, x + width - 1, y + height - 1);
  send(1, pixels);
};
