const { test, assert } = require('gust:test');
const sim = require('sim');

// Any port that is free.
process.argv[2] = '0';
const server = require('../src/main.js');

test('a client switches the LED', async () => {
  const socket = new WebSocket(`ws://127.0.0.1:${server.address()?.port}`);
  const reply = () => new Promise((resolve) => socket.once('message', resolve)).then(String);

  assert.equal(await reply(), 'off');
  socket.send('on');
  assert.equal(await reply(), 'on');
  assert.equal(sim.level('led0'), 1);
});
