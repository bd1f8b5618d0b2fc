const { test, ok, equal, throws, sleep, leavesNothing } = require('../../../../tests/js/harness');
const gpio = require('gpio');
const memory = require('test_memory');

// Wires last for the whole run, so each test takes lines that no other has used.
let linesUsed = 0;
const freshLine = () => `GPIO_${2 + (linesUsed >> 5)}.${linesUsed++ & 31}`;

function wired(options) {
  const output = gpio.open({ pin: freshLine(), initial: 0 });
  const input = gpio.open({ pin: freshLine(), mode: 'in', ...options });
  const values = [];
  gpio.wire(output, input);
  input.onchange = (event) => values.push(event.value);
  return { output, input, values };
}

test('every spelling of a line is the same line', () => {
  const groups = [
    [4, '4', 'D4', 'IO4', 'GPIO_0.4', 'GPIOA.4', 'gpio0.4', 'PTA4'],
    [15, 'D15'],
    ['led0', 'LED0', 'LEDR', 'GPIO_1.0'],
    ['led2', 'LED2', 'LEDB']
  ];
  for (const [first, ...others] of groups) {
    for (const value of [1, 0]) {
      gpio.open(first).write(value);
      others.forEach((name) => equal(gpio.open(name).read(), value));
    }
  }
  const buttons = ['sw0', 'sw1', 'SW2', 'SW3'].map((name) => gpio.open(name));
  buttons[2].write(1);
  equal(
    buttons.map((button) => button.read()),
    [0, 0, 1, 0]
  );
  equal(gpio.mock, true);
});

test('mapping limits the names that are tried', () => {
  equal(gpio.open({ pin: 4 }), { pin: 4, mapping: 'board' });
  equal(gpio.open({ pin: 'GPIO_4.31', mapping: 'system' }), {
    pin: 'GPIO_4.31',
    mapping: 'system'
  });
  throws(() => gpio.open({ pin: 'D4', mapping: 'system' }), 'InvalidAccessError');
  throws(() => gpio.open({ pin: 'GPIO_0.4', mapping: 'board' }), 'InvalidAccessError');
});

test('an unknown name is refused, with the nearest ones', () => {
  for (const name of [
    16,
    -1,
    1.5,
    '',
    'd4',
    'PWM0',
    'GPIO_5.0',
    'GPIO_0.32',
    'GPIO_0.',
    'GPIO_0.256',
    'D4 4',
    'é'.repeat(500)
  ]) {
    throws(() => gpio.open(name), 'InvalidAccessError');
  }
  ok(
    /no pin 'ledd1'; the nearest names are (led1|LED1), (led1|LED1), /.test(
      throws(() => gpio.open('ledd1'), 'InvalidAccessError').message
    )
  );
});

test('a wrong option is a TypeError', () => {
  [undefined, null, true, {}, { pin: {} }].forEach((value) =>
    throws(() => gpio.open(value), 'TypeError', 'pin')
  );
  for (const key of ['mode', 'direction', 'edge', 'state', 'pull', 'activeLow', 'mapping']) {
    ['bad', '', '|', 1, null].forEach((value) =>
      throws(() => gpio.open({ pin: 0, [key]: value }), 'TypeError')
    );
  }
});

test('write takes numbers, booleans and nothing', () => {
  const { output, input } = wired();
  for (const [value, expected] of [
    [1, 1],
    [0, 0],
    [-0.5, 1],
    [null, 0],
    [true, 1],
    [undefined, 0],
    [2, 1],
    [false, 0]
  ]) {
    output.write(value);
    equal([output.read(), input.read()], [expected, expected]);
  }
  ['1', {}, [1]].forEach((value) => throws(() => output.write(value), 'TypeError'));
  input.write(1);
  equal(input.read(), 0);
  throws(() => output.write.call({}, 1), 'TypeError');
  throws(() => Object.create(output).write(1), 'TypeError');
});

test('an undriven input reads its pull', () => {
  const pin = freshLine();
  const read = (options) => gpio.open({ pin, direction: 'in', ...options }).read();
  equal(
    ['pullup', 'none', 'pull-up', 'down', 'up', 'high-impedance'].map((state) => read({ state })),
    [1, 0, 1, 0, 1, 0]
  );
  equal([read({ pull: 'up' }), read({ pull: 'up', activeLow: true })], [1, 0]);
});

test('activeLow inverts reads, writes and events, but edges are electrical', async () => {
  const { output, input, values } = wired({ activeLow: true, edge: 'rising' });
  const inverted = gpio.open({ pin: output.pin, activeLow: true });
  equal([inverted.read(), input.read()], [1, 1]);
  inverted.write(0);
  equal([output.read(), input.read()], [1, 0]);
  inverted.write(1);
  await sleep();
  equal(values, [0]);
  input.close();
});

test('each configured edge is delivered later, with the value at the edge', async () => {
  for (const [edge, expected] of [
    ['none', []],
    ['rising', [1, 1]],
    ['falling', [0, 0]],
    ['any', [1, 0, 1, 0]]
  ]) {
    const { output, input, values } = wired({ edge });
    [1, 1, 0, 1, 0].forEach((value) => output.write(value));
    equal(values, []);
    await sleep();
    equal(values, expected);
    input.close();
  }
});

test('onchange, data and ondata come in that order, each in a turn of its own', async () => {
  const { output, input } = wired({ edge: 'any' });
  const calls = [];
  const note = (name) =>
    function (argument) {
      calls.push([name, argument, this === input]);
      queueMicrotask(() => calls.push('job'));
    };
  output.write(1);
  input.ondata = note('ondata');
  input.on('data', note('data'));
  input.onchange = note('onchange');
  await sleep();
  equal(calls, [
    ['onchange', { value: 1 }, true],
    'job',
    ['data', 1, true],
    'job',
    ['ondata', 1, true],
    'job'
  ]);
  input.close();
});

test('a pin closed with edges queued delivers none', async () => {
  const { output, input, values } = wired({ edge: 'any' });
  [1, 0, 1].forEach((value) => output.write(value));
  input.close();
  input.close();
  const successor = gpio.open({ pin: input.pin, mode: 'in', edge: 'any' });
  successor.onchange = () => ok(false);
  await sleep(1);
  equal([values, successor.read()], [[], 1]);
  throws(() => input.read(), 'InvalidAccessError');
  successor.close();
});

test('closing inside a handler stops the rest', async () => {
  const { output, input, values } = wired({ edge: 'any' });
  input.on('data', () => input.close()).on('data', () => ok(false));
  [1, 0].forEach((value) => output.write(value));
  await sleep();
  equal([values, input.listenerCount('data')], [[1], 0]);
});

test('an output keeps its level through close and open', () => {
  const { output, input } = wired();
  output.write(1);
  output.close();
  throws(() => output.write(0), 'InvalidAccessError');
  equal([input.read(), gpio.open(output.pin).read()], [1, 1]);
});

test('two handles may watch one line, and an unreferenced one is still called', async () => {
  const { output, input, values } = wired({ edge: 'any' });
  gpio.open({ pin: input.pin, mode: 'in', edge: 'any' }).once('data', function () {
    values.push('other');
    this.close();
  });
  memory.scriptHeap();
  output.write(1);
  await sleep();
  output.write(0);
  await sleep();
  equal(values, [1, 'other', 0]);
  input.close();
});

test('a storm is counted, ends on the true level, and does not starve timers', async () => {
  const { output, input } = wired({ edge: 'any' });
  let edges = 0;
  let last;
  input.onchange = ({ value, dropped = 0 }) => {
    edges += 1 + dropped;
    last = value;
  };
  const before = memory.droppedEvents();
  for (let i = 1; i <= 5001; i++) {
    output.write(i & 1);
  }
  await sleep(1);
  equal([edges, last], [5001, 1]);
  ok(memory.droppedEvents() - before > 4000);

  // Each edge now makes two more.
  input.onchange = () => [0, 1].forEach((value) => output.write(value));
  output.write(0);
  await sleep(5);
  input.close();
});

test('the handle table is bounded, and says so', () => {
  const pins = [];
  throws(
    () => {
      for (;;) {
        pins.push(gpio.open({ pin: 'sw1', mode: 'in', edge: 'any' }));
      }
    },
    'RangeError',
    'CONFIG_GUST_MAX_HANDLES'
  );
  equal(pins.length, 128);
  pins.forEach((pin) => pin.close());
});

test('a port is its pins as one number, the first being the top bit', async () => {
  const [from, to] = [0, 1].map(() => [freshLine(), freshLine(), freshLine()]);
  from.forEach((pin, index) =>
    gpio.wire(gpio.open(pin), gpio.open({ pin: to[index], mode: 'in' }))
  );
  const [output, input] = [gpio.port(from), gpio.port(to, { mode: 'in' })];
  const values = [];
  input.on('data', (value) => values.push(value));
  [0b110, 0b001].forEach((value) => output.write(value));
  await sleep();
  equal([values, input.read(), gpio.open(from[2]).read()], [[6, 1], 1, 1]);
  equal(gpio.port(from, { activeLow: true }).read(), 6);
  [8, -1, NaN].forEach((value) => throws(() => output.write(value), 'RangeError'));
  throws(() => output.write('1'), 'TypeError');
  input.close();
  throws(() => input.read(), 'InvalidAccessError');
});

test('a port may span controllers, or be a whole one', () => {
  gpio.port(['D7', 'led1']).write(2);
  equal([gpio.open('D7').read(), gpio.open('led1').read()], [1, 0]);
  const whole = gpio.port('GPIOE');
  whole.write(0x80000001);
  equal(
    [whole.read(), gpio.open('GPIO_4.31').read(), gpio.open('GPIO_4.1').read()],
    [0x80000001, 1, 0]
  );
  throws(() => whole.write(2 ** 32), 'RangeError');
});

test('a port that cannot be opened holds nothing', () => {
  throws(() => gpio.port([0, 'nowhere'], { mode: 'in' }), 'InvalidAccessError');
  throws(() => gpio.port([]), 'RangeError');
  throws(() => gpio.port(Array(33).fill(0)), 'RangeError');
  throws(() => gpio.port([0], 'in'), 'TypeError');
  throws(() => gpio.wire(gpio.open(0), 1), 'TypeError');
  equal(memory.handles(), 0);
});

test('10,000 pins and ports leave nothing behind', () =>
  leavesNothing(10000, () => {
    gpio.open({ pin: 'sw0', mode: 'in', edge: 'any' }).on('data', ok).close();
    gpio.port(['D8', 'sw1'], { mode: 'in' }).close();
  }));

test('an output with an initial value has no other level on the way', async () => {
  const [line, values] = [freshLine(), []];
  const relay = () => gpio.open({ pin: line, activeLow: true, initial: 0 });
  const input = gpio.open({ pin: freshLine(), mode: 'in', edge: 'any', state: 'up' });
  gpio.wire(relay(), input);
  input.on('data', (value) => values.push(value));
  equal([relay().read(), input.read()], [0, 1]);
  await sleep(5);
  equal(values, []);
  equal(gpio.open({ pin: line, activeLow: true, initial: true }).read(), 1);
  // Without the option, the line stays as it was.
  equal(gpio.open({ pin: line, activeLow: true }).read(), 1);
  await sleep(5);
  equal(values, [0]);
  input.close();
});

test('a port has an initial bit for each pin, the first on top', () => {
  const lines = [freshLine(), freshLine(), freshLine()];
  equal(gpio.port(lines, { initial: 0b110, activeLow: true }).read(), 0b110);
  equal(
    lines.map((line) => gpio.open(line).read()),
    [0, 0, 1]
  );
});

test('a wrong initial or onExit leaves the line alone, and an input ignores both', () => {
  const pin = freshLine();
  gpio.open(pin).write(1);
  for (const key of ['initial', 'onExit']) {
    throws(() => gpio.open({ pin, initial: 0, [key]: 'off' }), 'TypeError');
    for (const value of [2, -1, 0.5, NaN]) {
      throws(() => gpio.open({ pin, initial: 0, [key]: value }), 'RangeError');
    }
    throws(() => gpio.port([pin, freshLine()], { [key]: 4 }), 'RangeError');
  }
  equal(gpio.open(pin).read(), 1);
  equal(gpio.open({ pin: freshLine(), mode: 'in', initial: 1, onExit: 1 }).read(), 0);
  equal(memory.handles(), 0);
});

test('onExit takes two handles for a controller, however often it is given', () => {
  for (let round = 0; round < 200; round++) {
    gpio.open({ pin: `GPIO_2.${round & 31}`, onExit: round % 3 === 0 }).close();
  }
  equal(memory.handles(), 2);
});
