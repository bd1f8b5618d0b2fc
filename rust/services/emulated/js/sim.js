// The world around the emulated board, for tests: its devices, and the far end of its serial port.
'use strict';

/**
 * @typedef {{ write(bytes: Uint8Array): unknown, read(size: number): ArrayLike<number> }} I2cDevice
 * @typedef {{ transfer(bytes: Uint8Array): ArrayLike<number> | void }} SpiDevice
 * @type {{
 *   drive: Function,
 *   level: Function,
 *   setAnalog: Function,
 *   pwm: Function,
 *   setReading(sensor: string, channel?: string, value?: unknown): void,
 *   send: Function,
 *   screen: Function,
 *   ble(): object,
 *   wifi?(): object,
 *   usb: object,
 *   lcd: { text: I2cDevice, backlight: I2cDevice, view: object }
 * }}
 */
var native = $native;
var Buffer = require('buffer').Buffer;
var EventEmitter = require('events');

var REGISTER_COUNT = 256;
var SPI_READ = 0x80;

/** @type {Record<string, any>} By their place on a bus. */
var devices = {};

/**
 * @param {unknown} value
 * @param {string} name
 * @param {number} max
 */
function checkNumber(value, name, max) {
  if (typeof value !== 'number') {
    throw new TypeError('sim: ' + name + ' must be a number');
  }
  if (!(value >= 0 && value <= max)) {
    throw new RangeError('sim: ' + name + ' must be from 0 to ' + max);
  }
  return Math.floor(value);
}

/**
 * A chip whose first byte selects a register, and which moves on by one with each byte after it.
 * @param {any} [initial] Values by register number.
 */
function registerMap(initial) {
  var registers = Buffer(REGISTER_COUNT);
  var pointer = 0;
  Object.keys(initial || {}).forEach(function (key) {
    registers[checkNumber(Number(key), 'a register', REGISTER_COUNT - 1)] = initial[key];
  });
  var chip = {
    registers: registers,

    /** @param {Uint8Array} bytes */
    write: function (bytes) {
      bytes.forEach(function (byte, index) {
        if (index === 0) {
          pointer = byte;
        } else {
          registers[pointer++ % REGISTER_COUNT] = byte;
        }
      });
    },

    /** @param {number} size */
    read: function (size) {
      return Buffer(size).map(function () {
        return registers[pointer++ % REGISTER_COUNT];
      });
    },

    /** @param {Uint8Array} bytes */
    transfer: function (bytes) {
      if (bytes[0] & SPI_READ) {
        pointer = bytes[0] & ~SPI_READ;
        return Buffer.concat([Buffer(1), chip.read(bytes.length - 1)]);
      }
      chip.write(bytes);
    }
  };
  return chip;
}

/**
 * @param {string} place
 * @param {any} given A device with `method`, or else the contents of a register map.
 * @param {string} method
 */
function attach(place, given, method) {
  var device = given && typeof given[method] === 'function' ? given : registerMap(given);
  devices[place] = device;
  device.detach = function () {
    if (devices[place] === device) {
      delete devices[place];
    }
  };
  return device;
}

/**
 * Puts a device's answer in the place of what was sent. Bytes it leaves out read as `idle`.
 * @param {Uint8Array} bytes
 * @param {ArrayLike<number> | void} answer
 * @param {number} idle
 */
function answerWith(bytes, answer, idle) {
  var copy = Buffer(answer || 0);
  for (var i = 0; i < bytes.length; i++) {
    bytes[i] = i < copy.length ? copy[i] : idle;
  }
}

exports.drive = native.drive;
exports.level = native.level;
exports.setAnalog = native.setAnalog;
exports.pwm = native.pwm;
exports.screen = native.screen;
exports.usb = native.usb;
exports.lcd = native.lcd.view;
exports.uart = new EventEmitter();
exports.uart.send = native.send;

/** @type {object | undefined} Made when it is first used, as it loads all of Bluetooth. */
var ble;
Object.defineProperty(exports, 'ble', {
  get: function () {
    return (ble = ble || native.ble());
  }
});

/** @type {object | undefined} */
var wifi;
Object.defineProperty(exports, 'wifi', {
  get: function () {
    if (!native.wifi) {
      throw new Error('sim.wifi is not in this build; enable CONFIG_GUST_WIFI');
    }
    return (wifi = wifi || native.wifi());
  }
});

/**
 * @param {string} sensor
 * @param {Record<string, number> | string | null} values
 */
exports.setSensor = function (sensor, values) {
  if (typeof sensor !== 'string' || (typeof values !== 'object' && typeof values !== 'string')) {
    throw new TypeError('sim.setSensor takes a name, and an object of values, an error or null');
  }
  if (values === null || typeof values === 'string') {
    return native.setReading(sensor, values === null ? 'EIO' : values);
  }
  Object.keys(values).forEach(function (channel) {
    native.setReading(sensor, channel, values[channel]);
  });
};

/**
 * @param {number} address
 * @param {I2cDevice | Record<number, number>} [device]
 */
exports.attachI2c = function (address, device) {
  return attach('i2c' + checkNumber(address, 'the address', 127), device, 'write');
};

/**
 * @param {number} bus
 * @param {number} target
 * @param {SpiDevice | Record<number, number>} [device]
 */
exports.attachSpi = function (bus, target, device) {
  var place = 'spi' + checkNumber(bus, 'the bus', 1) + '.' + checkNumber(target, 'the target', 127);
  return attach(place, device, 'transfer');
};

exports.attachI2c(0x3e, native.lcd.text);
exports.attachI2c(0x62, native.lcd.backlight);

// The emulated controllers call these, through buses.rs. Each says whether anything answered.
Object.defineProperties(exports, {
  _i2c: {
    value: function (
      /** @type {Uint8Array} */ bytes,
      /** @type {number} */ address,
      /** @type {number} */ isRead
    ) {
      /** @type {I2cDevice | undefined} */
      var device = devices['i2c' + address];
      if (device && isRead) {
        answerWith(bytes, device.read && device.read(bytes.length), 0xff);
      }
      return device && (isRead || device.write(bytes) !== false);
    }
  },

  _spi: {
    value: function (
      /** @type {Uint8Array} */ bytes,
      /** @type {number} */ bus,
      /** @type {number} */ target
    ) {
      /** @type {SpiDevice | undefined} */
      var device = devices['spi' + bus + '.' + target];
      if (device) {
        answerWith(bytes, device.transfer(Buffer(bytes)), 0);
      }
      return device;
    }
  },

  _uart: {
    value: function (/** @type {Uint8Array} */ bytes) {
      var uart = exports.uart;
      return (
        uart.listenerCount('data') &&
        require('timers').setImmediate(uart.emit.bind(uart), 'data', bytes)
      );
    }
  }
});
