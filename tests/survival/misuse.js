// Calls every function of a group of subjects in every wrong way that values.js can make.
// Usage: misuse.js GROUP [EVERY], where EVERY skips all but one in so many of the spoiled calls.
// It ends with a line of JSON: the functions that it called, and what went wrong.

const subjects = require('./subjects');
const { TRAP, PLAUSIBLE, WRONG, trapped } = require('./values');

const [group, every = '1'] = process.argv.slice(2);
const LANGUAGE = [Object, Function, Array, Error, Uint8Array].map((type) => type.prototype);
/** These end the run, or would take away the handlers below. */
const SPARED = {
  process: ['exit', 'removeAllListeners'],
  system: ['reboot', 'powerOff'],
  'sim.system': ['reset'],
  watchdog: ['start']
};
const CLOSERS = [
  'terminate',
  'destroy',
  'close',
  'stop',
  'unregister',
  'detach',
  'disconnect',
  'endAsync'
];

const called = {};
const wrongs = [];
const results = { calls: 0, accepted: 0, sprung: 0 };
let current = '';

function checkThrown(error) {
  // A script may pass on any value as an error of its own.
  const isPassedOn = /emit|[eE]rror|destroy|reject|respond/.test(current);
  if (error !== TRAP && !(error instanceof Error) && !isPassedOn && wrongs.length < 20) {
    wrongs.push(`${current} threw a ${typeof error}`);
  }
}

process.on('uncaughtException', () => {});
process.on('unhandledRejection', () => {});
require('sim').uart.on('data', () => {});

const { log } = console;
const { exit } = process;
const later = setTimeout;
const pause = (milliseconds) => new Promise((resolve) => later(resolve, milliseconds));

function close(object) {
  const name = CLOSERS.find((closer) => typeof object[closer] === 'function');
  try {
    Promise.resolve(name && object[name]()).catch(checkThrown);
  } catch (error) {
    checkThrown(error);
  }
}

/** Gives back what a call made, so that the next one does not merely find a table full. */
function release(result, subject) {
  if (typeof result === 'object' && result !== null && result !== subject && result !== global) {
    try {
      clearTimeout(result);
      if (result !== process) {
        close(result);
      }
    } catch {
      // It is one of the wrong values, handed back.
    }
  }
}

/** Says whether the function took the arguments. */
async function attempt(code, self, args, subject) {
  let isAccepted = true;
  results.calls++;
  try {
    const result = code(self, args);
    if (
      typeof result === 'object' &&
      result &&
      Object.getPrototypeOf(result) === Promise.prototype
    ) {
      result.then(
        (value) => release(value, subject),
        (error) => ((isAccepted = false), checkThrown(error))
      );
    } else {
      release(result, subject);
    }
  } catch (error) {
    isAccepted = false;
    checkThrown(error);
  }
  // Centrals that wait to connect would fill the heap, unless they are left to time out.
  await pause(current === 'sim.ble: connect' && results.calls % 200 === 0 ? 6000 : 0);
  results.accepted += isAccepted;
  return isAccepted;
}

/** Each function of an object as `[name, (self, args) => result, original]`, with accessors and constructors. */
function functionsOf(object) {
  const found = typeof object === 'function' ? [['itself', object]] : [];
  for (
    let level = object;
    level && !LANGUAGE.includes(level) && level !== Uint8Array;
    level = Object.getPrototypeOf(level)
  ) {
    for (const name of Object.getOwnPropertyNames(level)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(level, name);
      if (name !== 'constructor') {
        found.push(...[value, get, set].map((code) => [name, code]));
      }
    }
  }
  const functions = found.filter(([, code]) => typeof code === 'function');
  return [
    ...functions.map(([name, code]) => [name, (self, args) => code.apply(self, args), code]),
    ...functions
      .filter(([name]) => /^[A-Z]|^itself$/.test(name))
      .map(([name, Class]) => [name, (_, args) => new Class(...args)])
  ];
}

let turn = 0;
const isItsTurn = () => turn++ % Number(every) === 0;

async function misuse(make, name, code, strangers) {
  let subject = await make();
  const renew = async () => {
    close(subject);
    await pause(0);
    subject = await make();
  };
  const call = async (args, self = subject) => {
    const isAccepted = await attempt(code, self, args, subject);
    if (isAccepted && CLOSERS.includes(name)) {
      await renew();
    }
    // Listeners that calls have added.
    if (
      subject !== process &&
      typeof subject.removeAllListeners === 'function' &&
      subject.listenerCount('data') > 1
    ) {
      subject.removeAllListeners('data');
    }
    return isAccepted;
  };

  // The arguments that the function accepts and looks into most are the ones to spoil.
  const scored = [];
  for (const [index, plausible] of PLAUSIBLE.entries()) {
    let looks = 0;
    const watch = (value) => (typeof value === 'object' ? trapped(value, () => looks++) : value);
    const isAccepted = await call(plausible().map(watch));
    scored.push({ plausible, score: (isAccepted ? 1000 : 0) + looks - index / 100 });
  }
  scored.sort((one, other) => other.score - one.score);

  for (const { plausible } of scored.slice(0, 3)) {
    for (const stranger of [...WRONG, ...strangers, () => Object.create(subject)].filter(
      isItsTurn
    )) {
      await attempt(code, stranger(), plausible(), subject);
    }
    const count = Math.max(plausible().length, 1);
    for (let place = 0; place < count; place++) {
      const spoiled = (spoil) => {
        const args = plausible();
        args[place] = spoil(args[place]);
        return args;
      };
      for (const wrong of WRONG.filter(isItsTurn)) {
        await call(spoiled(wrong));
      }
      for (const key of isItsTurn() ? keysOf(plausible()[place]) : []) {
        for (const wrong of WRONG.filter(isItsTurn)) {
          await call(spoiled((options) => Object.assign(options, { [key]: wrong() })));
        }
      }
      // The first look at the value springs the trap, then the second, and so on while there is one.
      for (const closes of [false, true]) {
        for (let fuse = 1, looks = 1; fuse <= Math.min(looks, 12); fuse++) {
          const victim = subject;
          looks = 0;
          const spring = () => {
            if (++looks === fuse) {
              results.sprung++;
              if (!closes) {
                throw TRAP;
              }
              close(victim);
            }
          };
          await call(spoiled((value) => trapped(value, spring)));
          if (closes && looks >= fuse) {
            await renew();
          }
        }
      }
    }
    close(subject);
    await attempt(code, subject, plausible(), subject);
    await renew();
  }
  close(subject);
}

function keysOf(value) {
  return typeof value === 'object' && value && !(value instanceof Uint8Array)
    ? Object.keys(value)
    : [];
}

async function main() {
  const others = [Buffer(4), require('gpio').open('led1'), require('i2c').open(), later(() => {})];
  const seen = new Set();
  const strangers = others.map((other) => () => other);
  for (const [label, make] of Object.entries(subjects[group])) {
    const sample = await make();
    const functions = functionsOf(sample).filter(([name]) => !SPARED[label]?.includes(name));
    close(sample);
    called[label] = functions.map(([name]) => name);
    for (const [name, code, original] of functions) {
      // A short run takes an inherited function only once.
      if (every !== '1' && original && seen.has(original)) {
        continue;
      }
      seen.add(original);
      current = `${label}: ${name}`;
      // If the run ends, this tells where.
      log(current);
      await pause(0);
      await misuse(make, name, code, strangers);
    }
  }
  log(`\n${JSON.stringify({ called, wrongs, ...results })}`);
}

main().then(
  () => exit(0),
  (error) => {
    log('the test itself failed:', error);
    exit(1);
  }
);
