// WebSocket traffic with itself, and OCF traffic with traffic_peer.js, with a sample for each batch.
const { exchange, find, serve } = require('./ocf_rounds');
const { next, run, sample, sleep } = require('./sampling');

const BATCHES = 12;
const ROUNDS = 25;
const host = '127.0.0.1';
const counts = { echoes: 0, asked: 0, served: 0 };

const server = new WebSocket.Server({ host });
server.on('connection', (socket) => {
  socket.on('error', () => {}).on('message', (data) => socket.send(data));
});

async function converse(round) {
  const client = new WebSocket(`ws://${host}:${server.address().port}`);
  await next(client, 'open');
  for (const size of [1, 200, 3000]) {
    const message = Buffer.alloc(size + round, round);
    client.send(message);
    const echo = await next(client, 'message');
    counts.echoes += message.equals(echo);
  }
  client[round % 4 ? 'close' : 'terminate']();
  await next(client, 'close');
}

run(async () => {
  await serve('/device', () => counts.served++);
  const peer = await find('/peer');
  for (let batch = 0; batch < BATCHES; batch++) {
    for (let round = 0; round < ROUNDS; round++) {
      await converse(round);
      counts.asked += await exchange(peer, round);
    }
    await sleep(300);
    sample(counts);
  }
});
