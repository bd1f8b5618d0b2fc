// Makes each kind of object in the API, under the labels of tests/types/live.js.

const { host } = require('./values');

const sim = require('sim');
const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));
const modules = (...names) => Object.fromEntries(names.map((name) => [name, () => require(name)]));
const instances = (...names) =>
  Object.fromEntries(
    names.map((name) => [
      `${/^A/.test(name) ? 'an' : 'a'} ${name}`,
      () => {
        const sensor = new global[name]({ controller: name === 'Sensor' ? 'light' : undefined });
        sensor.start();
        return sensor;
      }
    ])
  );

/** Gives both ends of a new connection. `end` is how one of them goes with the other. */
async function connect(listen, open, event, end, tries = 10) {
  const server = listen().on('error', () => {});
  const client = open(server.address().port);
  const failure = next(client, 'error').then((error) => Promise.reject(error));
  const both = Promise.all([next(server, 'connection'), next(client, event)]);
  const [accepted] = await Promise.race([both, failure]).catch((error) => {
    // Zephyr's stack holds on to closed connections for a moment, and has only so many.
    server.close();
    return tries > 0 ? [] : Promise.reject(error);
  });
  if (!accepted) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return connect(listen, open, event, end, tries - 1);
  }
  accepted.on('error', () => {}).on('close', () => client[end]());
  client.on('error', () => {}).on('close', () => accepted[end]());
  server.close();
  return { client, accepted };
}

const tcpServer = () => require('net').createServer().listen(0, host);
const wsServer = () => new WebSocket.Server({ host });
const tcp = () =>
  connect(tcpServer, (port) => require('net').connect(port, host), 'connect', 'destroy');
const ws = () =>
  connect(wsServer, (port) => new WebSocket(`ws://${host}:${port}`), 'open', 'terminate');

let site;

/** Gives the request and the response of a new connection. */
async function exchange() {
  site ??= require('http').createServer().listen(0, host);
  for (;;) {
    const client = require('net').connect(site.address().port, host);
    client
      .on('error', () => {})
      .write('PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\npart');
    const both = await new Promise((resolve) => {
      site.removeAllListeners('request').on('request', (...args) => resolve(args));
      client.on('close', () => resolve());
    });
    if (both) {
      return both;
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}

let broker;
let lastClient;

/** A client whose broker accepts it, and then answers nothing. */
async function mqttClient() {
  const accept = (peer) => peer.once('data', () => peer.write(Buffer([0x20, 3, 0, 0, 0])));
  broker ??= tcpServer().on('connection', (peer) => accept(peer.on('error', () => {})));
  const options = { host, port: broker.address().port, protocolVersion: 5, maxQueueSize: 4096 };
  await lastClient?.endAsync(true);
  lastClient = require('mqtt').connect(options);
  await next(
    lastClient.on('error', () => {}),
    'connect'
  );
  return lastClient;
}

async function ocf(mode) {
  await require('ocf').stop();
  return require('ocf').start(mode);
}

async function served() {
  const init = { resourcePath: '/a', resourceTypes: ['a'], observable: true, discoverable: true };
  return (await ocf()).register(init);
}

function upload() {
  try {
    return require('upload');
  } catch {
    // An image that takes its script from the PC takes no uploads.
    return {};
  }
}

let central;

async function offer(onread) {
  const peripheral = require('bluetooth-peripheral');
  const characteristic = new peripheral.Characteristic({ uuid: 'fc01', flags: ['read', 'notify'] });
  characteristic.onread(onread);
  await peripheral.disable();
  await peripheral.enable();
  peripheral.removeService('fc00');
  peripheral.addService({ uuid: 'fc00', primary: true, characteristics: [characteristic] });
  await peripheral.startAdvertising({});
  central = await sim.ble.connect();
  return characteristic;
}

function gattRequest() {
  return new Promise((resolve, reject) => {
    offer(resolve).then(() => central.read('fc01').catch(() => {}), reject);
  });
}

/** By group, since each group has a run of its own. */
module.exports = {
  core: {
    ...modules('buffer', 'console', 'events', 'mathstubs', 'performance', 'timers', 'Assert.js'),
    ...modules('test_callbacks', 'test_memory', 'test_promise'),
    globals: () => ({ require, eval, print, queueMicrotask, SystemError, Board }),
    process: () => process,
    'a timer': () => setInterval(() => {}, 1000),
    'an emitter': () => new (require('events'))()
  },
  buffers: {
    Buffer: () => Buffer,
    'a Buffer': () => Buffer(16)
  },
  web: {
    'web globals': () => ({
      atob,
      btoa,
      structuredClone,
      DOMException,
      TextEncoder,
      TextDecoder,
      URLSearchParams,
      AbortController
    }),
    URL: () => URL,
    'a URL': () => new URL('http://host/path?a=1#b'),
    'search parameters': () => new URL('http://host/?a=1&b=2').searchParams,
    'their iterator': () => ({ next: new URLSearchParams('a=1').keys().next }),
    'a TextEncoder': () => new TextEncoder(),
    'a TextDecoder': () => new TextDecoder(),
    'an AbortController': () => new AbortController(),
    AbortSignal: () => AbortSignal,
    'an AbortSignal': () => AbortSignal.any([new AbortController().signal])
  },
  io: {
    ...modules('board', 'gpio', 'pwm', 'aio', 'i2c', 'spi', 'uart'),
    'a GPIO pin': () => require('gpio').open('led0'),
    'a GPIO input': () => require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' }),
    'a GPIO port': () => require('gpio').port([4, 5]),
    'a PWM pin': () => require('pwm').open({ pin: 0, period: 2, dutyCycle: 50 }),
    'an analog pin': () => require('aio').open('A0'),
    'an I2C bus': () => require('i2c').open(),
    'an SPI bus': () => require('spi').open(),
    'a serial port': () => require('uart').open()
  },
  sensors: {
    ...modules('iot-sensors'),
    ...instances('Accelerometer', 'Gyroscope', 'Magnetometer', 'TemperatureSensor'),
    ...instances('AmbientLightSensor', 'ProximitySensor', 'Sensor')
  },
  drivers: {
    ...modules('GroveLCD.js', 'ST7735.js'),
    'a register map': () => sim.attachI2c(0x76),
    'BMP280.js': () => (sim.attachI2c(0x77), require('BMP280.js'))
  },
  devices: {
    ...modules('gfx', 'grove_lcd', 'pme', 'webusb'),
    'a drawing context': () => require('gfx').open(),
    'an LCD': () => require('grove_lcd').init(),
    'sim.uart': () => sim.uart,
    'sim.usb': () => sim.usb,
    ...modules('system', 'watchdog'),
    'sim.system': () => sim.system,
    'sim.watchdog': () => sim.watchdog,
    'sim.net': () => sim.net,
    'sim.rtc': () => sim.rtc,
    sim: () => sim
  },
  files: {
    ...modules('fs'),
    upload,
    localStorage: () => localStorage,
    'file statistics': () => require('fs').statSync('/')
  },
  network: {
    'a TCP server': tcpServer,
    'a new TCP socket': () => new (require('net').Socket)(),
    'a TCP socket': async () => (await tcp()).client,
    'a UDP socket': () => require('dgram').createSocket('udp4').bind(0, host),
    ...modules('net', 'dgram', 'netconfig', 'dns', 'dns/promises', 'time')
  },
  security: {
    'a TLS server': () => require('tls').createServer(require('./identity')),
    'a new TLS socket': () => new (require('tls').TLSSocket)().on('error', () => {}),
    'a hash': () => crypto.createHmac('sha256', 'key'),
    ...modules('tls', 'crypto')
  },
  websockets: {
    'a WebSocket server': wsServer,
    'an accepted WebSocket': async () => (await ws()).accepted,
    'a WebSocket client': async () => (await ws()).client,
    ...modules('ws')
  },
  http: {
    'an HTTP request': async () => (await exchange())[0],
    'an HTTP response': async () => (await exchange())[1],
    'an HTTP server': () => require('http').createServer().listen(0, host),
    'a file handler': () => require('http').serveFiles('/'),
    ...modules('http', 'https')
  },
  fetch: {
    'the globals of fetch': () => ({ fetch, Headers }),
    Response: () => Response,
    'a Response': () => new Response('1'),
    headers: () => new Headers({ a: 'b' }),
    'a body': () => new Response('1').body,
    'its reader': () => new Response('1').body.getReader()
  },
  mqtt: {
    'an MQTT client': mqttClient,
    ...modules('mqtt')
  },
  ocf: {
    'an OCF handle': () => ocf(),
    'an OCF client handle': () => ocf('client'),
    'an OCF server handle': () => ocf('server'),
    'a served resource': served,
    // With no network, its searches wait until the stack is stopped.
    'ocf.client': () => ocf().then(() => require('ocf').client),
    'ocf.server': () => require('ocf').server,
    ...modules('ocf')
  },
  wifi: {
    'sim.wifi': () => sim.wifi,
    wifi: () => require('wifi').removeAllListeners()
  },
  bluetooth: {
    'a peripheral characteristic': () => offer(() => {}),
    'a GATT request': gattRequest,
    'a central': async () => (await offer((request) => request.respond([1])), central),
    ...modules('bluetooth-peripheral'),
    'sim.ble': () => sim.ble
  },
  ble: {
    'a ble characteristic': () => new (require('ble').Characteristic)({ uuid: 'fc01' }),
    ...modules('ble')
  }
};
