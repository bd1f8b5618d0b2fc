// A broker that does only what a test tells it to. tests/host has the tests against Mosquitto.
const { equal, next } = require('../../../../tests/js/harness');
const mqtt = require('mqtt');
const net = require('net');

const HOST = '127.0.0.1';
// A client tries for ever, so a test that waits in vain would otherwise never end.
setTimeout(() => process.exit(1), 600000);

const bytes = (hex) => Buffer.from(hex.replace(/ /g, ''), 'hex');

/** One connection, as packets in hexadecimal. */
class Peer {
  constructor(socket, event = 'data') {
    this.socket = socket.on('error', () => {});
    this.input = Buffer.alloc(0);
    this.closed = next(socket, 'close');
    socket.on(event, (data) => {
      this.input = Buffer.concat([this.input, data]);
      this.wake?.();
    });
  }

  send(hex) {
    const data = typeof hex === 'string' ? bytes(hex) : hex;
    return this.socket.write ? this.socket.write(data) : this.socket.send(data, { binary: true });
  }

  async take(count) {
    while (this.input.length < count) {
      await new Promise((resolve) => (this.wake = resolve));
    }
    const taken = this.input.slice(0, count);
    this.input = this.input.slice(count);
    return taken;
  }

  /** The body of the next packet, which must be short. */
  async packet() {
    return this.take((await this.take(2))[1]);
  }

  async expect(hex) {
    equal((await this.take(bytes(hex).length)).toString('hex'), hex.replace(/ /g, ''));
  }
}

class Broker {
  constructor() {
    this.waiting = [];
    this.server = net.createServer((socket) => {
      this.waiting.push(new Peer(socket));
      this.wake?.();
    });
    this.port = this.server.listen(0, HOST).address().port;
    this.url = `mqtt://${HOST}:${this.port}`;
  }

  async peer() {
    while (this.waiting.length === 0) {
      await new Promise((resolve) => (this.wake = resolve));
    }
    return this.waiting.shift();
  }

  /** The next connection, with its CONNECT answered. */
  async accept(connack = '20 02 0000') {
    const peer = await this.peer();
    await peer.packet();
    peer.send(connack);
    return peer;
  }
}

/** Makes a test's body from one that gets `{broker, client, log}`, and ends both after it. */
const withClient = (options, body) => async () => {
  const broker = new Broker();
  const client = mqtt.connect(broker.url, { clientId: 'c', reconnectPeriod: 50, ...options });
  const log = [];
  for (const event of ['connect', 'reconnect', 'offline', 'close', 'end', 'disconnect']) {
    client.on(event, () => log.push(event));
  }
  client.on('error', (error) => log.push(error.code));
  try {
    await body({ broker, client, log });
  } finally {
    await client.endAsync(true);
    broker.server.close();
  }
};

/** Likewise once it is connected, and with the `peer`. */
const whenOnline = (options, body, connack) =>
  withClient(options, async (parts) => {
    const [peer] = await Promise.all([parts.broker.accept(connack), next(parts.client, 'connect')]);
    parts.log.length = 0;
    await body({ ...parts, peer });
  });

module.exports = { Broker, HOST, Peer, bytes, whenOnline, withClient };
