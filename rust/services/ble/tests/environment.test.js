const { test, equal, sleep } = require('../../../../tests/js/harness');
const sim = require('sim');

test('the environmental sensing sample', async () => {
  require('../../../../samples/ble_environment/src/main');
  const central = await sim.ble.connect();
  await sleep(1500);
  equal((await central.read('2a6e')).readInt16LE(0), 2100);
  const got = [];
  await central.subscribe('2a6e', (data) => got.push(data.readInt16LE(0)));
  sim.setSensor('environment', { temperature: -12.34 });
  await sleep(3000);
  equal(got, [-1234]);
});
