const { test, ok, equal, throws, rejects, sleep } = require('../../../../tests/js/harness');
const board = require('board');
const sim = require('sim');

test('each method gives what open would', async () => {
  (await board.gpio('led1')).write(1);
  equal(sim.level('LEDG'), 1);
  equal((await board.aio({ pin: 1, precision: 10 })).precision, 10);
  equal((await board.pwm({ pin: 1, period: 2, pulseWidth: 1 })).dutyCycle, 50);
  equal((await board.uart()).port, 'tty0');
  equal(
    (await Promise.all([undefined, 300, 34000].map((speed) => board.i2c({ speed })))).map(
      (bus) => bus.speed
    ),
    [10, 400, 3400]
  );
});

test('gpio opens ports too', async () => {
  (await board.gpio([4, 5])).write(2);
  equal((await board.gpio({ port: [5, 4], activeLow: true })).read(), 2);
  equal((await board.gpio({ port: 'GPIO_0' })).read(), 1 << 4);
});

test('they reject, and never throw', async () => {
  await rejects(board.gpio(), 'TypeError');
  await rejects(board.gpio(null), 'TypeError');
  await rejects(board.aio('nowhere'), 'InvalidAccessError');
  await rejects(board.i2c({ bus: 5 }), 'InvalidAccessError');
  await rejects(board.uart('tty5'), 'SystemError');
});

test('sim drives an input, and lets go of it', async () => {
  sim.drive('sw0', 1);
  const button = await board.gpio({ pin: 'sw0', mode: 'in', edge: 'any', state: 'down' });
  const values = [button.read()];
  button.ondata = (value) => values.push(value);
  [0, true, null].forEach((level) => sim.drive('sw0', level));
  await sleep();
  equal(values, [1, 0, 1, 0]);
  throws(() => sim.drive('sw0'), 'TypeError');
  throws(() => sim.drive('A0', 1), 'InvalidAccessError');
});

test('every name in the pin modules opens', () => {
  for (const pins of [require('arduino101_pins'), require('k64f_pins')]) {
    for (const [name, value] of Object.entries(pins)) {
      const kind = name.startsWith('PWM') ? 'pwm' : name.startsWith('A') ? 'aio' : 'gpio';
      ok(value === name && require(kind).open(name).pin === name);
    }
  }
  equal(
    [require('arduino101_pins').IO13, require('k64f_pins').PWM11, require('k64f_pins').PWM4],
    ['IO13', 'PWM11', undefined]
  );
});
