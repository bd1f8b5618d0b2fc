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
const unlisted = ['constructor', 'prototype', 'arguments', 'caller'];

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
        unlisted.includes(name) ||
        (['name', 'length'].includes(name) && typeof level === 'function');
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
  look(
    'a timer',
    setTimeout(() => {})
  );
  look('Assert.js', require('Assert.js'));
  look('test_callbacks', require('test_callbacks'));
  look('test_memory', require('test_memory'));
  look('test_promise', require('test_promise'));
};

const web = () => {
  look('URL', URL);
  look('a URL', new URL('http://host/'));
  look('search parameters', new URLSearchParams());
  look('a TextEncoder', new TextEncoder());
  look('a TextDecoder', new TextDecoder());
  look('an AbortController', new AbortController());
  look('AbortSignal', AbortSignal);
  look('an AbortSignal', new AbortController().signal);
  look('crypto', crypto);
  look('a hash', crypto.createHash('sha256'));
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
  look('sim.net', sim.net);
  look('sim.rtc', sim.rtc);
  look('sim.system', sim.system);
  look('sim.watchdog', sim.watchdog);
  look('system', require('system'));
  look('watchdog', require('watchdog'));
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
  try {
    look('upload', require('upload'));
  } catch {
    // An image that takes its script from the PC takes no uploads.
  }
  look('fs', require('fs'));
  look('localStorage', localStorage);
  look('volume statistics', require('fs').statfsSync('/'));
  look('file statistics', require('fs').statSync('/'));
};

/** @returns {Promise<any>} */
const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

const network = async () => {
  const net = require('net');
  look('net', net);
  const server = net.createServer().listen(0);
  look('a TCP server', server);
  const address = server.address();
  look('an address', address);
  const socket = net.connect(Number(address?.port), address?.address);
  look('a new TCP socket', new net.Socket());
  await next(socket, 'connect');
  look('a TCP socket', socket);

  look('tls', require('tls'));
  look('a new TLS socket', new (require('tls').TLSSocket)());
  look('a TLS server', require('tls').createServer(require('../survival/identity')));

  look('dgram', require('dgram'));
  look('a UDP socket', require('dgram').createSocket('udp4'));
  look('netconfig', require('netconfig'));
  look('dns', require('dns'));
  look('dns/promises', require('dns/promises'));
  look('time', require('time'));

  look('ws', require('ws'));
  const listener = new WebSocket.Server({ host: address?.address });
  look('a WebSocket server', listener);
  listener.on('connection', (accepted, request) => {
    look('an accepted WebSocket', accepted);
    look('a WebSocket request', request);
  });
  const client = new WebSocket(`ws://${address?.address}:${listener.address()?.port}`);
  await next(client, 'open');
  look('a WebSocket client', client);

  look('mqtt', require('mqtt'));
  look('an MQTT client', require('mqtt').connect({ manualConnect: true }));
};

const requests = async () => {
  const http = require('http');
  look('http', http);
  look('https', require('https'));
  const server = http.createServer((request, response) => {
    look('an HTTP request', request);
    look('an HTTP response', response);
    response.end('body');
  });
  look('an HTTP server', server.listen(0, '127.0.0.1'));
  const response = await fetch(`http://127.0.0.1:${server.address()?.port}`);
  look('Response', Response);
  look('a Response', response);
  look('headers', response.headers);
  look('a body', response.body);
  look('its reader', response.body?.getReader());
};

const radio = async () => {
  const wifi = require('wifi');
  const air = require('sim').wifi;
  look('wifi', wifi);
  look('sim.wifi', air);
  air.addNetwork('home');
  look('a Wi-Fi network', (await wifi.scan())[0]);
  look('a Wi-Fi status', await wifi.connect('home'));
  look('an access point', await wifi.startAccessPoint('setup'));
};

const resources = async () => {
  const ocf = require('ocf');
  const handle = await ocf.start();
  look('ocf', ocf);
  look('an OCF handle', handle);
  look('ocf.client', ocf.client);
  look('ocf.server', ocf.server);
  look('ocf.device', ocf.device);
  look('ocf.platform', ocf.platform);
  look('a served resource', await handle.register({ resourcePath: '/a', resourceTypes: ['a'] }));
  look('an OCF client handle', await ocf.start('client'));
  look('an OCF server handle', await ocf.start('server'));
};

const bluetooth = async () => {
  const ble = require('ble');
  await next(ble, 'stateChange');
  look('ble', ble);
  look('ble.Characteristic', ble.Characteristic);
  look('a ble characteristic', new ble.Characteristic({ uuid: 'fc01', properties: ['read'] }));

  const peripheral = require('bluetooth-peripheral');
  look('bluetooth-peripheral', peripheral);
  const characteristic = new peripheral.Characteristic({ uuid: 'fc01', flags: ['read'] });
  look('a peripheral characteristic', characteristic);
  characteristic.onread((request) => {
    look('a GATT request', request);
    request.respond([1]);
  });
  peripheral.addService({ uuid: 'fc00', primary: true, characteristics: [characteristic] });
  look('advertising options', await peripheral.startAdvertising({}));

  const sim = require('sim');
  look('sim.ble', sim.ble);
  look('an advertisement', sim.ble.advertisement());
  const central = await sim.ble.connect();
  look('a central', central);
  await central.read('fc01');
};

const main = async () => {
  for (const part of [
    core,
    web,
    io,
    devices,
    files,
    network,
    requests,
    radio,
    resources,
    bluetooth
  ]) {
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
