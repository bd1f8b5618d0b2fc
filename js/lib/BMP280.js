// The temperature of a Bosch BMP280 on I2C bus 0. The caller sets the chip's mode.
'use strict';

var addresses = (exports.bmp280Addrs = {
  ADDRESS: 0x77,
  REGISTER_DIG_T1: 0x88,
  REGISTER_DIG_T2: 0x8a,
  REGISTER_DIG_T3: 0x8c,
  REGISTER_CHIPID: 0xd0,
  REGISTER_CONTROL: 0xf4,
  REGISTER_CONFIG: 0xf5,
  REGISTER_TEMPDATA: 0xfa,
  NORMAL_MODE: 3,
  PRESS_OVER: 4,
  TEMP_OVER: 32,
  STANDBY: 64,
  FILTER: 0,
  SPI_3W_DISABLE: 0
});

var bus = (exports.i2cDevice = require('i2c').open({ bus: 0, speed: 100 }));

/** @type {number[] | undefined} dig_T1 to dig_T3. */
var trim;

function readCoefficients() {
  var bytes = bus.burstRead(addresses.ADDRESS, 6, addresses.REGISTER_DIG_T1);
  trim = [bytes.readUInt16LE(0), bytes.readInt16LE(2), bytes.readInt16LE(4)];
  return trim;
}

exports.readCoefficients = function () {
  readCoefficients();
};

/** @returns {number} In °C, by the fixed-point compensation of the data sheet. */
exports.readTemperature = function () {
  var dig = trim || readCoefficients();
  var bytes = bus.burstRead(addresses.ADDRESS, 3, addresses.REGISTER_TEMPDATA);
  var raw = (bytes[0] << 12) | (bytes[1] << 4) | (bytes[2] >> 4);
  var linear = (((raw >> 3) - 2 * dig[0]) * dig[1]) >> 11;
  var offset = (raw >> 4) - dig[0];
  var quadratic = (((offset * offset) >> 12) * dig[2]) >> 14;
  return (((linear + quadratic) * 5 + 128) >> 8) / 100;
};
