// Serves a page that plots the accelerometer as it moves, and switches the LED.
const gpio = require('gpio');
const net = require('net');
const netconfig = require('netconfig');
const ws = require('ws');
const page = require('./page');

const led = gpio.open('led0');
let isLit = false;
led.write(isLit);

const streams = new ws.Server({ port: Number(process.argv[3] || 8081), maxPayload: 256 });

/** @param {object} message */
function broadcast(message) {
  const text = JSON.stringify(message);
  // A browser that lags misses readings, instead of filling the heap with them.
  streams.clients
    ?.filter((client) => client.bufferedAmount < 512)
    .forEach((client) => client.send(text));
}

const sensor = new Accelerometer({ frequency: 20 });
sensor.onreading = () =>
  broadcast({ reading: [sensor.x, sensor.y, sensor.z].map((value) => Number(value?.toFixed(2))) });
sensor.onerror = ({ error }) => console.error(error);

streams.on('connection', (client, { headers }) => {
  // Any site that the user visits could otherwise reach this device through the browser.
  const host = (headers.host ?? '').replace(/:\d+$/, '');
  if (headers.origin && headers.origin.replace(/:\d+$/, '') !== `http://${host}`) {
    return client.close(1008, 'another site');
  }
  client.send(JSON.stringify({ isLit }));
  client.on('message', (data) => {
    isLit = String(data) === 'on';
    led.write(isLit);
    broadcast({ isLit });
  });
  client.on('error', (error) => console.error(error.message));
  client.on('close', () => streams.clients?.length || sensor.stop());
  sensor.start();
});

const site = net.createServer((socket) => {
  let request = '';
  socket.setEncoding('latin1').setTimeout(5000, () => socket.destroy());
  socket.on('error', () => {});
  socket.on('data', (text) => {
    // Only its start and its end matter.
    request = request.length < 16 ? request + text : request.slice(0, 8) + request.slice(-8) + text;
    if (request.includes('\r\n\r\n')) {
      const isPage = request.startsWith('GET / ');
      const head = `HTTP/1.1 ${isPage ? '200 OK' : '404 Not Found'}\r\nConnection: close\r\n`;
      const body = isPage ? page(Number(streams.address()?.port)) : '';
      socket.end(`${head}Content-Type: text/html; charset=utf-8\r\n\r\n${body}`);
    }
  });
});
site.listen(Number(process.argv[2] || 8080));

netconfig.on('netup', () => {
  console.log(`open http://${site.address()?.address}:${site.address()?.port}/`);
});
