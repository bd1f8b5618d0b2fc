// Serves a page that plots the accelerometer as it moves, and switches the LED.
const gpio = require('gpio');
const http = require('http');
const netconfig = require('netconfig');
const ws = require('ws');
const page = require('./page');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
let isLit = false;

const site = http.createServer((request, response) => {
  if (request.url === '/') {
    response.setHeader('Content-Type', 'text/html; charset=utf-8').end(page);
  } else {
    response.writeHead(404).end();
  }
});
const streams = new ws.Server({ server: site, path: '/live', maxPayload: 256 });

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
  if (headers.origin && headers.origin !== `http://${headers.host}`) {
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

site.listen(Number(process.argv[2] || 8080));

netconfig.on('netup', () => {
  console.log(`open http://${site.address()?.address}:${site.address()?.port}/`);
});
