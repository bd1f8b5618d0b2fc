const { test, assert } = require('gust:test');
const sim = require('sim');

const { SWITCH } = require('../src/main.js');

test('a central switches the LED', async () => {
  const central = await sim.ble.connect();
  await central.write(SWITCH, [1]);
  assert.equal(sim.level('led0'), 1);
  assert.deepEqual(await central.read(SWITCH), Buffer.from([1]));
  await assert.rejects(central.write(SWITCH, [1, 2]), { code: 0x0d });
});
