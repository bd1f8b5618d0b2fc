const { test, assert } = require('gust:test');
const sim = require('sim');

const served = require('../src/main.js');

test('the LED is served, and starts off', async () => {
  const resource = await served;
  assert.equal(resource.resourcePath, '/led');
  assert(resource.discoverable);
  assert.deepEqual(resource.properties, { value: false });
  assert.equal(sim.level('led0'), 0);
});
