const { test, ok, equal, throws, sleep, leavesNothing } = require('../../../../tests/js/harness');
const pwm = require('pwm');
const gpio = require('gpio');
const sim = require('sim');

const timing = ({ period, pulseWidth, dutyCycle }) => [period, pulseWidth, dutyCycle];
const driven = (pin) => Object.values(sim.pwm(pin));

test('names', () => {
  pwm.open({ channel: 1 }).setMilliseconds(4, 1);
  ['PWM1', '1', 'IO5', 'D5', 'PWM_0.1'].forEach((name) => equal(driven(name), [4, 1, false]));
  ['LED0', 12, 'PWM_0.12', 'PWM_1.0'].forEach((name) =>
    throws(() => pwm.open(name), 'InvalidAccessError')
  );
  throws(() => pwm.open({}), 'TypeError');
  throws(() => pwm.open({ pin: 0, reversePolarity: 1 }), 'TypeError');
});

test('nothing is driven until there is a timing', () => {
  const before = driven(2);
  const pin = pwm.open({ pin: 2, period: 5 });
  equal([driven(2), pin.period, pin.reversePolarity], [before, undefined, false]);
  equal(before[1], 0);
  pwm.open({ pin: 2, period: 5, dutyCycle: 20, reversePolarity: true });
  equal(driven(2), [5, 1, true]);
});

test('cycles are of a 32 MHz clock, and milliseconds keep their fractions', () => {
  const pin = pwm.open(3);
  pin.setCycles(64000.9, 16000.9);
  equal(
    [driven(3), timing(pin)],
    [
      [2, 0.5, false],
      [2, 0.5, 25]
    ]
  );
  pin.setMilliseconds(0.125, 0.125);
  equal(
    [driven(3), timing(pin)],
    [
      [0.125, 0.125, false],
      [0.125, 0.125, 100]
    ]
  );
  pin.setMilliseconds(1, 0);
  equal(driven(3), [1, 0, false]);
});

test('a bad timing leaves the output as it was', () => {
  const pin = pwm.open({ pin: 4, period: 2, pulseWidth: 1 });
  for (const method of ['setCycles', 'setMilliseconds']) {
    for (const args of [
      [1, 2],
      [-1, -2],
      [1, -1],
      [NaN, 0],
      [Infinity, 1],
      [1e12, 1]
    ]) {
      throws(() => pin[method](...args), 'RangeError');
    }
    [[], [1], ['2', 1]].forEach((args) => throws(() => pin[method](...args), 'TypeError'));
  }
  [undefined, 5, {}, { period: 1 }, { period: '2', dutyCycle: 1 }].forEach((options) =>
    throws(() => pin.write(options), 'TypeError')
  );
  for (const options of [
    { period: 1, pulseWidth: 2 },
    { period: 1, dutyCycle: 101 },
    { pulseWidth: 1, dutyCycle: 0 },
    { period: 0, pulseWidth: 0 }
  ]) {
    throws(() => pin.write(options), 'InvalidAccessError');
  }
  pin.period = 9;
  equal(
    [driven(4), timing(pin)],
    [
      [2, 1, false],
      [2, 1, 50]
    ]
  );
});

test('write takes any two, and recomputes the duty cycle from all three', () => {
  const pin = pwm.open(5);
  for (const options of [
    { period: 8, pulseWidth: 2 },
    { period: 8, dutyCycle: 25 },
    { pulseWidth: 2, dutyCycle: 25 },
    { period: 8, pulseWidth: 2, dutyCycle: 90 }
  ]) {
    pin.stop();
    pin.write(options);
    equal(
      [driven(5), timing(pin)],
      [
        [8, 2, false],
        [8, 2, 25]
      ]
    );
  }
});

test('a devicetree name brings its period', () => {
  pwm.open('pwm-led0').write({ dutyCycle: 10 });
  equal(driven('PWM0'), [20, 2, false]);
});

test('stop and close make it inactive', () => {
  const pin = pwm.open({ pin: 6, period: 2, pulseWidth: 1, reversePolarity: true });
  pin.stop();
  equal(driven(6), [2, 0, true]);
  pin.setMilliseconds(3, 1);
  pin.close();
  pin.close();
  equal(driven(6), [3, 0, true]);
  ['stop', 'write', 'setCycles'].forEach((method) =>
    throws(() => pin[method](1, 1), 'InvalidAccessError')
  );
});

test('a getter that closes the pin does not leave it running', () => {
  const pin = pwm.open(7);
  throws(
    () =>
      pin.write({
        period: 2,
        get pulseWidth() {
          pin.close();
          return 1;
        }
      }),
    'InvalidAccessError'
  );
  equal(driven(7), [0, 0, false]);
});

test('a wire carries the signal, which begins with the pulse', async () => {
  const source = pwm.open(8);
  const input = gpio.open({ pin: 'GPIO_2.0', mode: 'in', edge: 'any' });
  const analog = require('aio').open('A7');
  gpio.wire(source, input);
  gpio.wire(source, analog);
  const edges = [];
  const start = performance.now();
  input.on('data', (value) => edges.push([Math.floor((performance.now() - start) / 10), value]));
  source.setMilliseconds(100, 30);
  equal(analog.read(), 4095);
  await sleep(250);
  equal(
    [edges, analog.read()],
    [
      [
        [0, 1],
        [3, 0],
        [10, 1],
        [13, 0],
        [20, 1],
        [23, 0]
      ],
      0
    ]
  );
  input.close();
  source.close();
});

test('a channel takes one handle however often it is opened', async () => {
  for (let i = 0; i < 100; i++) {
    ok(pwm.open({ pin: 9, period: 1, dutyCycle: i }));
  }
  await leavesNothing(10000, () => pwm.open({ pin: 9, period: 1.5, dutyCycle: 50 }).close());
});
