// A seeded property test: whatever is passed, a call either works or throws an error of the
// contract, and nothing stays held afterwards.
const { test, ok, equal } = require('../harness');

const ALLOWED = [
  'TypeError',
  'RangeError',
  'InvalidAccessError',
  'SystemError',
  'NotSupportedError',
  'FromGetter'
];
const NUMBERS = [
  0,
  1,
  2,
  3,
  8,
  12,
  16,
  100,
  127,
  128,
  -1,
  0.5,
  1e5,
  2 ** 31,
  2 ** 32,
  1e300,
  NaN,
  -Infinity
];
const WORDS = [
  '',
  'in',
  'any',
  'up',
  'board',
  'system',
  'read',
  'write',
  'even',
  'D3',
  'A0',
  'tty0',
  'GPIO_0',
  'light',
  'é\0😀'
];
const OTHERS = [
  undefined,
  null,
  true,
  false,
  [],
  [1, 2],
  {},
  ok,
  Symbol('s'),
  BigInt(1),
  Buffer([1]),
  Object.create(null)
];

let state = 20240229;
function pick(choices) {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return choices[(state >>> 16) % choices.length];
}

const anything = () => pick(pick([NUMBERS, NUMBERS, WORDS, OTHERS]));

/** Mostly valid, so that the later options are reached too. */
function mutated(valid, keys) {
  const options = { ...valid };
  for (let count = pick([0, 1, 1, 2, 4]); count > 0; count--) {
    const value = anything();
    const get = pick([0, 0, 0, 0, 0, 0, 0, 1])
      ? () => {
          throw Object.assign(new Error(), { name: 'FromGetter' });
        }
      : () => value;
    Object.defineProperty(options, pick(keys.split(' ')), { get, configurable: true });
  }
  return pick([0, 0, 0, 0, 0, 0, 0, 1]) ? anything() : options;
}

function attempt(action) {
  try {
    return action();
  } catch (error) {
    ok(error instanceof Error && ALLOWED.includes(error.name), `${error} being allowed`);
    return undefined;
  }
}

const SUBJECTS = {
  'gpio.open': [
    require('gpio').open,
    { pin: 2 },
    'pin mapping mode direction activeLow edge state pull',
    'read write'
  ],
  'gpio.port': [
    (options) => require('gpio').port(pick([[2, 3], anything()]), options),
    {},
    'mapping mode activeLow edge state',
    'read write'
  ],
  'pwm.open': [
    require('pwm').open,
    { pin: 1 },
    'pin channel reversePolarity period pulseWidth dutyCycle',
    'setCycles setMilliseconds write stop'
  ],
  'aio.open': [require('aio').open, { pin: 1 }, 'pin mapping precision', 'read on'],
  'i2c.open': [require('i2c').open, {}, 'bus speed', 'read burstRead write abort'],
  'spi.open': [
    require('spi').open,
    {},
    'bus speed bits polarity phase msbFirst topology frameGap',
    'transceive'
  ],
  'uart.open': [
    require('uart').open,
    {},
    'port baud speed dataBits stopBits parity flowControl',
    'write setReadRange'
  ],
  AmbientLightSensor: [AmbientLightSensor, { frequency: 5 }, 'pin controller name', 'stop']
};

require('sim').uart.on('data', ok);

for (const [name, [open, valid, keys, methods]] of Object.entries(SUBJECTS)) {
  test(name, () => {
    let opened = 0;
    for (let round = 0; round < 300; round++) {
      const handle = attempt(() => open(mutated(valid, keys)));
      if (handle) {
        opened++;
        const method = handle[pick(methods.split(' '))];
        const self = pick([handle, handle, handle, handle, anything()]);
        attempt(() =>
          method.call(self, pick([anything(), mutated({}, keys)]), anything(), anything())
        );
        (handle.close || handle.stop).call(handle);
      }
    }
    ok(opened > 30 && opened < 300, `opening some (${opened})`);
    equal(require('test_memory').handles(), 0);
  });
}
