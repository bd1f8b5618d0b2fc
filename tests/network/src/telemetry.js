// The figures of an MQTT client. Its broker is this script's own, and its share is taken off.
const net = require('net');

const CLIENTS = 4;
const QUEUED = 40;
const HEAP_SIZE = 256 * 1024;
const FREE = 24 * 1024;

/** Answers a client that sends one packet at a time, and gives its messages back. */
function answer(packet) {
  const type = packet[0] >> 4;
  if (type === 1) {
    // The limits that Mosquitto announces in version 5.
    this.write(Buffer(packet[8] === 5 ? '200900000622000a210014' : '20020000', 'hex'));
  } else if (type === 8) {
    const codes = packet[5] === 0 ? [0, 1] : [1];
    this.write(Buffer([0x90, 2 + codes.length, packet[2], packet[3], ...codes]));
  } else if (type === 3) {
    this.write(packet);
  }
}

/** With no more heap free than a small board has, a flood fills the queue, and a large message comes. */
async function checkSmallHeap(client, peer, next) {
  const large = Buffer.concat([Buffer('30fd3f000174', 'hex'), Buffer(8186)]);
  const ballast = [];
  while (require('test_memory').scriptHeap() < HEAP_SIZE - FREE) {
    ballast.push(Buffer(2000));
  }
  const offline = require('mqtt').connect({ manualConnect: true });
  for (let count = 0; count < 1000; count++) {
    offline.publish('greenhouse/air', '21.5', { qos: 1 });
  }
  const { count } = await next(offline, 'error');
  await offline.endAsync(true);
  peer.write(large);
  // Whether it fits depends on how the free heap is split. The session must go on either way.
  const fate = await new Promise((resolve) => {
    client.once('message', () => resolve('taken')).once('error', (error) => resolve(error.code));
  });
  console.log(`MQTT with little heap: ${count} refused, 8 KiB ${fate}`);
}

module.exports = async ({ atTheDeepest, inUse, next, report, sleep }) => {
  const peers = [];
  const broker = net.createServer((peer) => peers.push(peer.on('data', answer)));
  const { port } = broker.listen(0, '127.0.0.1').address();
  const listener = () => {};

  async function open(protocolVersion) {
    const client = await require('mqtt').connectAsync(`mqtt://127.0.0.1:${port}`, {
      protocolVersion
    });
    await client.on('message', listener).subscribeAsync('greenhouse/+/set', { qos: 1 });
    return client;
  }

  /** What both ends of each of some connections take. */
  async function measure(count, connect, close) {
    await sleep(500);
    const before = inUse();
    const clients = [];
    while (clients.length < count) {
      clients.push(await connect());
    }
    await sleep(500);
    const bytes = (inUse() - before) / count;
    clients.forEach(close);
    await sleep(500);
    peers.length = 0;
    return bytes;
  }

  /** The heap that the broker's end keeps once it has closed, which is less than it had open. */
  async function measureBroker() {
    const socket = net.connect(port, '127.0.0.1');
    await next(socket, 'connect');
    socket.destroy();
    await sleep(500);
    const before = inUse();
    peers.length = 0;
    return before - inUse();
  }

  await measureBroker();
  const brokersShare = await measureBroker();
  const end = (client) => client.end(true);
  const first = await measure(1, () => open(4), end);
  report('first MQTT client, with the module', { bytes: first - brokersShare });
  for (const version of [4, 5]) {
    const bytes = (await measure(CLIENTS, () => open(version), end)) - brokersShare;
    report(`idle MQTT ${version === 4 ? '3.1.1' : 5}`, { bytes, brokersShare });
  }

  const offline = require('mqtt').connect({ manualConnect: true });
  offline.publish('greenhouse/air', '21.5', { qos: 1 });
  const before = inUse();
  for (let count = 0; count < QUEUED; count++) {
    offline.publish('greenhouse/air', '21.5', { qos: 1 });
  }
  report('queued MQTT packet of 24 bytes', { bytes: (inUse() - before) / QUEUED });
  offline.end(true);

  const client = await open(4);
  await checkSmallHeap(client, peers.pop(), next);
  atTheDeepest(() => client.publish('a', 'deep'));
  const message = await new Promise((resolve) => client.on('message', (_, it) => resolve(it)));
  console.log(`MQTT at the end of the stack: ${message}`);
  client.end(true);
};
