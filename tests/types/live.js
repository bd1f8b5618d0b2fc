// Prints the members of one of each kind of object in the API, a line of JSON for each.
// test_types.py compares those with what declared.mjs finds for the same expressions.

const language = [
  Object.prototype,
  Function.prototype,
  Array.prototype,
  Uint8Array,
  Uint8Array.prototype,
  Error.prototype
];
const unlisted = ['constructor', 'prototype', 'length', 'arguments', 'caller'];

/**
 * @param {string} label
 * @param {any} object
 */
const look = (label, object) => {
  const members = {};
  for (
    let level = object;
    level && !language.includes(level);
    level = Object.getPrototypeOf(level)
  ) {
    for (const name of Object.getOwnPropertyNames(level)) {
      const isLanguage =
        unlisted.includes(name) || (name === 'name' && typeof level === 'function');
      if (!isLanguage && !/^[_\d]/.test(name)) {
        members[name] = object[name] === null ? 'null' : typeof object[name];
      }
    }
  }
  console.log(JSON.stringify([label, members]));
};

const core = () => {
  look('buffer', require('buffer'));
  look('Buffer', Buffer);
  look('a Buffer', Buffer(1));
  look('console', require('console'));
  look('events', require('events'));
  look('an emitter', new (require('events').EventEmitter)());
  look('mathstubs', require('mathstubs'));
  look('performance', require('performance'));
  look('process', process);
  look('timers', require('timers'));
  look('Assert.js', require('Assert.js'));
  look('test_callbacks', require('test_callbacks'));
  look('test_memory', require('test_memory'));
  look('test_promise', require('test_promise'));
};

const io = () => {
  look('board', require('board'));
  look('gpio', require('gpio'));
  look('a GPIO pin', require('gpio').open('led0'));
  look('a GPIO port', require('gpio').port([2, 3]));
  look('pwm', require('pwm'));
  look('a PWM pin', require('pwm').open({ pin: 0, period: 2, dutyCycle: 50 }));
  look('aio', require('aio'));
  look('an analog pin', require('aio').open('A0'));
  look('i2c', require('i2c'));
  look('an I2C bus', require('i2c').open());
  look('spi', require('spi'));
  look('an SPI bus', require('spi').open());
  look('uart', require('uart'));
  look('a serial port', require('uart').open());
  look('arduino101_pins', require('arduino101_pins'));
  look('k64f_pins', require('k64f_pins'));
  look('iot-sensors', require('iot-sensors'));
  look('an Accelerometer', new Accelerometer());
  look('a Gyroscope', new Gyroscope());
  look('a Magnetometer', new Magnetometer());
  look('a TemperatureSensor', new TemperatureSensor());
  look('an AmbientLightSensor', new AmbientLightSensor());
  look('a ProximitySensor', new ProximitySensor());
  look('a Sensor', new Sensor({ controller: 'environment' }));
};

const devices = () => {
  const sim = require('sim');
  look('sim', sim);
  look('sim.uart', sim.uart);
  look('sim.lcd', sim.lcd);
  look('sim.usb', sim.usb);
  look('a register map', sim.attachI2c(0x77));
  look('gfx', require('gfx'));
  look('a drawing context', require('gfx').open());
  look('grove_lcd', require('grove_lcd'));
  look('an LCD', require('grove_lcd').init());
  look('pme', require('pme'));
  look('a neuron', require('pme').readNeuron(1));
  look('webusb', require('webusb'));
  look('BMP280.js', require('BMP280.js'));
  look('bmp280Addrs', require('BMP280.js').bmp280Addrs);
  look('GroveLCD.js', require('GroveLCD.js'));
  look('glcdAddrs', require('GroveLCD.js').glcdAddrs);
  look('ST7735.js', require('ST7735.js'));
};

const files = () => {
  look('fs', require('fs'));
  look('file statistics', require('fs').statSync('/'));
};

const main = async () => {
  for (const part of [core, io, devices, files]) {
    await part();
  }
  console.log(JSON.stringify(['globals', Object.getOwnPropertyNames(globalThis)]));
};

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  }
);
