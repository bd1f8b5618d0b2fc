const { test, ok, equal, throws, sleep, leavesNothing } = require('../../../../tests/js/harness');
const aio = require('aio');
const sim = require('sim');

test('names', () => {
  sim.setAnalog('A4', 1234);
  [4, 'A4', 'AD4', 'ADC4', 'ADC_0.4', { pin: '4' }].forEach((name) =>
    equal(aio.open(name).read(), 1234)
  );
  [8, 'D4', 'ADC_1.0'].forEach((name) => throws(() => aio.open(name), 'InvalidAccessError'));
  throws(() => aio.open(), 'TypeError');
  equal(aio.open(4), { pin: 4, mapping: 'board', precision: 12 });
});

test('readings are rescaled, and both ends of the scale stay there', () => {
  const read = () => [1, 8, 10, 12, 16].map((precision) => aio.open({ pin: 0, precision }).read());
  sim.setAnalog(0, 0);
  equal(read(), [0, 0, 0, 0, 0]);
  sim.setAnalog(0, 2048);
  equal(read(), [1, 128, 512, 2048, 32775]);
  sim.setAnalog(0, 4095);
  equal(read(), [1, 255, 1023, 4095, 65535]);
  [0, 17, NaN].forEach((precision) =>
    throws(() => aio.open({ pin: 0, precision }), 'InvalidAccessError')
  );
  throws(() => aio.open({ pin: 0, precision: '8' }), 'TypeError');
  throws(() => sim.setAnalog(0, 4096), 'RangeError');
});

test('readAsync delivers later, and not after close', async () => {
  const calls = [];
  const [pin, closed] = [aio.open(1), aio.open(1)];
  sim.setAnalog(1, 77);
  pin.readAsync(function (...args) {
    calls.push([this === pin, ...args]);
  });
  closed.readAsync(() => ok(false));
  closed.close();
  equal(calls, []);
  await sleep();
  equal(calls, [[true, 77]]);
  throws(() => pin.readAsync(), 'TypeError');
  throws(() => closed.read(), 'InvalidAccessError');
  throws(() => closed.readAsync(ok), 'InvalidAccessError');
});

test('change is sampled every 100 ms while it has listeners', async () => {
  const values = [];
  sim.setAnalog(2, 0);
  const pin = aio.open(2).on('change', (value) => values.push(value));
  await sleep(150);
  sim.setAnalog(2, 5);
  sim.setAnalog(2, 6);
  await sleep(200);
  sim.setAnalog(2, 0);
  await sleep(100);
  equal(pin.on('change', null).listenerCount('change'), 0);
  sim.setAnalog(2, 9);
  await sleep(200);
  pin.once('change', (value) => values.push(value));
  await sleep(150);
  equal(values, [6, 0, 9]);
});

test('closing a pin ends its sampling', async () => {
  const values = [];
  sim.setAnalog(2, 5);
  const pin = aio.open(2).on('change', (value) => values.push(value));
  await sleep(150);
  pin.close();
  pin.on('change', () => ok(false));
  sim.setAnalog(2, 6);
  await sleep(250);
  equal([values, Object.keys(pin)], [[5], ['pin', 'mapping', 'precision']]);
});

test('a GPIO wire gives 0 or full scale', () => {
  const gpio = require('gpio');
  const [output, pin] = [gpio.open('D2'), aio.open('A3')];
  gpio.wire(output, pin);
  equal(
    [1, 0].map((value) => (output.write(value), pin.read())),
    [4095, 0]
  );
});

test('10,000 pins leave nothing behind', () =>
  leavesNothing(10000, () => aio.open(5).on('change', ok).close()));
