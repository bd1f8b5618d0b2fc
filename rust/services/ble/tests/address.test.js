const { test, equal } = require('../../../../tests/js/harness');
const sim = require('sim');
const ble = require('ble');
const netconfig = require('netconfig');

netconfig.setBleAddress('01:02:03:04:05:0a');

test('the address is the one from the first turn, made static', async () => {
  netconfig.setBleAddress('11:11:11:11:11:11');
  await new Promise((done) => ble.startAdvertising('a', done));
  equal([ble.address, sim.ble.advertisement().address], ['C1:02:03:04:05:0A', 'C1:02:03:04:05:0A']);
});
