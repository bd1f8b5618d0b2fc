const { test, assert } = require('gust:test');
const sim = require('sim');

// Any port that is free.
process.argv[2] = '0';
const server = require('../src/main.js');

test('a client switches the LED', async () => {
  const { address, family, port } = server.address() ?? {};
  const socket = new WebSocket(`ws://${family === 'IPv6' ? `[${address}]` : address}:${port}`);
  const reply = () => new Promise((resolve) => socket.once('message', resolve)).then(String);

  assert.equal(await reply(), 'off');
  socket.send('on');
  assert.equal(await reply(), 'on');
  assert.equal(sim.level('led0'), 1);
});
