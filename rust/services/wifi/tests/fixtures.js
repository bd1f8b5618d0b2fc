const harness = require('../../../../tests/js/harness');
const wifi = require('wifi');
const air = require('sim').wifi;

const HOME = { ssid: 'home', password: 'open sesame' };
const EVENTS = ['connect', 'disconnect', 'reconnecting', 'stationJoin', 'stationLeave'];

/** The link and the air outlast a script, so one that was cut short leaves them as they were. */
async function clear() {
  wifi.removeAllListeners();
  await wifi.disconnect();
  await wifi.stopAccessPoint();
  air.imitate('detailed');
  ['home', 'other', 'cafe'].forEach((ssid) => air.removeNetwork(ssid));
}

harness.test('the air can be emptied', async () => {
  await clear();
  for (let round = 0; round < 3; round++) {
    (await wifi.scan()).forEach(({ ssid }) => air.removeNetwork(ssid));
  }
  harness.equal((await wifi.scan()).length, 0);
});

/** A test that starts with only `HOME` in range. It is given the events, as they come. */
function test(name, body) {
  harness.test(name, async () => {
    const events = [];
    EVENTS.forEach((event) => wifi.on(event, (details) => events.push({ event, ...details })));
    air.addNetwork(HOME);
    try {
      await body(events);
    } finally {
      await clear();
    }
  });
}

async function fails(promise, code, words = '') {
  const error = await harness.rejects(promise, 'Error', words);
  harness.equal(error.code, code);
  return error;
}

module.exports = { ...harness, test, fails, wifi, air, HOME };
