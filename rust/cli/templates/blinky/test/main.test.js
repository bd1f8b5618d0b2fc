const { test, assert, sleep } = require('gust:test');
const sim = require('sim');

require('../src/main.js');

test('the LED blinks once a second', async () => {
  const levels = [];
  // Halfway between its changes. Time is virtual, so none of this takes any.
  await sleep(250);
  for (let count = 0; count < 4; count++) {
    levels.push(sim.level('led0'));
    await sleep(500);
  }
  assert.deepEqual(levels, [0, 1, 0, 1]);
});
