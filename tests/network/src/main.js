// Files and sockets on Cortex-M, and the figures of a WebSocket. Each figure is a line of JSON.
const dgram = require('dgram');
const fs = require('fs');
const memory = require('test_memory');
const ws = require('ws');

const CONNECTIONS = 8;
const ROUNDS = 10;

const next = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const inUse = () => memory.scriptHeap() + memory.nativeHeap();
const report = (figure, values) => console.log(JSON.stringify({ figure, ...values }));

const server = new ws.Server({ host: '127.0.0.1', maxPayload: 40000 });
const url = `ws://127.0.0.1:${server.address().port}`;

function echo(data) {
  this.send(data);
}
server.on('connection', (socket) => socket.on('message', echo));

async function open() {
  const client = new ws(url, [], { maxPayload: 40000 });
  await next(client, 'open');
  return client;
}

/** Tries `action` at each depth on the way back from the engine's limit, until it succeeds. */
function atTheDeepest(action) {
  try {
    atTheDeepest(action);
  } catch (_error) {
    action();
  }
}

async function checkTheStack(client) {
  const udp = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  const sender = dgram.createSocket('udp4').bind(0, '127.0.0.1');
  const { port } = udp.address();
  const echoes = Promise.all([next(client, 'message'), next(udp, 'message')]);
  atTheDeepest(() => fs.mkdirSync('a/b', { recursive: true }));
  atTheDeepest(() => fs.writeFileSync('a/b/c', 'deep'));
  atTheDeepest(() => fs.renameSync('a/b/c', 'c'));
  atTheDeepest(() => client.send('deep'));
  atTheDeepest(() => sender.send('deep', port, '127.0.0.1'));
  console.log(`at the end of the stack: ${[fs.readFileSync('c'), ...(await echoes)].join(' ')}`);
  udp.close();
  sender.close();
}

async function measureIdle() {
  const clients = [];
  const before = inUse();
  while (clients.length < CONNECTIONS) {
    clients.push(await open());
  }
  report('idle WebSocket', { bytesForBothEnds: (inUse() - before) / CONNECTIONS });
  clients.forEach((client) => client.close());
  await sleep(500);
}

async function measureEcho(client, size) {
  const message = Buffer(size).fill(0xfffefdfc);
  // The caller still holds the last size's message in this turn.
  await sleep(1);
  const before = inUse();
  let bytes;
  // A message is held whole only at the moment when it is delivered.
  client.once('message', (back) => {
    bytes = inUse() - before;
    console.assert(back.equals(message));
  });
  client.send(message);
  await next(client, 'message');

  const start = performance.now();
  for (let round = 0; round < ROUNDS; round++) {
    client.send(message);
    await next(client, 'message');
  }
  const microseconds = Math.round(((performance.now() - start) * 1000) / ROUNDS);
  report(`echo of ${size} bytes`, { microseconds, bytes });
}

(async () => {
  const client = await open();
  await checkTheStack(client);
  await measureIdle();
  for (const size of [40, 400, 4000, 40000]) {
    await measureEcho(client, size);
  }
  await require('./transfers')();
  await require('./telemetry')({ atTheDeepest, inUse, next, report, sleep });
})();
