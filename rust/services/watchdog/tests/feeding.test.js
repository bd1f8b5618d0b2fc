// What happens when it is not fed takes a whole process, and is in tests/host/test_system.py.
const { test, equal, throws, sleep } = require('../../../../tests/js/harness');
const watchdog = require('watchdog');
const { timeLeft } = require('sim').watchdog;

const near = (expected) => equal(Math.abs(timeLeft() - expected) < 20, true);

test('it is off until it is started', () => {
  equal(timeLeft(), undefined);
  throws(() => watchdog.feed(), 'InvalidAccessError', 'start()');
});

test('the timeout is from a millisecond to a day', () => {
  throws(() => watchdog.start(), 'TypeError');
  throws(() => watchdog.start('100'), 'TypeError');
  for (const timeout of [0, -1, NaN, Infinity, 86400001]) {
    throws(() => watchdog.start(timeout), 'RangeError', '86400000');
  }
  equal(timeLeft(), undefined);
});

test('each feed gives the whole timeout again', async () => {
  watchdog.start(500);
  for (let round = 0; round < 10; round++) {
    await sleep(400);
    near(100);
    watchdog.feed();
    near(500);
  }
});

test('a second start changes the timeout, even beyond what the hardware has', async () => {
  watchdog.start(60000);
  await sleep(59000);
  near(1000);
  watchdog.start(200);
  near(200);
});
