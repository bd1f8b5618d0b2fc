// What resets the board takes a whole process, and is in tests/host/test_system.py.
const { test, equal, throws } = require('../../../../tests/js/harness');
const system = require('system');
const sim = require('sim');

test('the board has just been powered, and the record of endings has an end', () => {
  equal(system.resetReason, 'power-on');
  equal([system.lastExit(4), system.lastExit(99)], [undefined, undefined]);
  throws(() => system.lastExit(-1), 'RangeError');
  throws(() => system.lastExit('1'), 'TypeError');
});

test('the id is in hexadecimal', () => {
  equal(/^[0-9a-f]{8}$/.test(system.deviceId), true);
});

test('a powerOff that could not be woken from is refused', () => {
  throws(() => system.powerOff(1000), 'TypeError');
  throws(() => system.powerOff({ after: '1s' }), 'TypeError');
  for (const after of [0, -1, NaN, Infinity]) {
    throws(() => system.powerOff({ after }), 'RangeError', 'from 1 to');
  }
  throws(() => system.powerOff({ wakeOn: 'nowhere' }), 'InvalidAccessError', 'nowhere');
  throws(() => system.powerOff({ wakeOn: {} }), 'TypeError');
  throws(() => system.powerOff({ wakeOn: { pin: 'sw0', pull: 'sideways' } }), 'TypeError');
  throws(() => system.powerOff({ wakeOn: [2, 3, 4, 5, 6] }), 'RangeError', 'at most 4');
});

test('the controls check their arguments', () => {
  throws(() => sim.system.reset('lightning'), 'TypeError');
  throws(() => sim.system.driveWhileOff('sw0'), 'TypeError');
  throws(() => sim.system.driveWhileOff('sw0', 1, -1), 'RangeError');
});
