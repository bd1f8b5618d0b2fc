// The cost of one timer or listener while 100 are alive, and while 1,000 are.
const EventEmitter = require('events');
const stopwatch = require('stopwatch');
const { measure, reportRatio } = require('./measure');

// Enough for each measurement to pay its share of garbage collection.
const ROUNDS = 4000;
const HOUR = 3600 * 1000;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const ignore = () => {};

/** Sets a timer that will not fire, at a place among the others that `seed` picks. */
const setDistant = (seed) => setTimeout(ignore, HOUR + ((seed * 7919) % 100003));

function crowdedEmitter(count) {
  const emitter = new EventEmitter().setMaxListeners(0);
  const listeners = times(count, () => () => {});
  listeners.forEach((listener) => emitter.on('event', listener));
  return { emitter, listeners };
}

/** Each round removes the listener that `pick` gives the index of, and adds it again. */
const replaceListener = (pick) => (figure, count) => {
  const { emitter, listeners } = crowdedEmitter(count);
  return measure(figure, ROUNDS, () => {
    for (let round = 0; round < ROUNDS; round++) {
      const listener = listeners[pick(round, count)];
      emitter.off('event', listener).on('event', listener);
    }
  });
};

const CASES = {
  'timer: clear one and set one'(figure, count) {
    const timers = times(count, setDistant);
    const cost = measure(figure, ROUNDS, () => {
      for (let round = 0; round < ROUNDS; round++) {
        clearTimeout(timers[round % count]);
        timers[round % count] = setDistant(round);
      }
    });
    timers.forEach(clearTimeout);
    return cost;
  },

  async 'timer: fire one and set one'(figure, count) {
    const timers = times(count - 1, setDistant);
    stopwatch.start();
    await new Promise((resolve) => {
      let left = ROUNDS;
      const again = () => (left-- > 0 ? setTimeout(again, 0) : resolve());
      again();
    });
    stopwatch.stop();
    timers.forEach(clearTimeout);
    return stopwatch.report(figure, ROUNDS);
  },

  'listener: call one'(figure, count) {
    const { emitter } = crowdedEmitter(count);
    return measure(figure, ROUNDS, () => times(ROUNDS / count, () => emitter.emit('event')));
  },

  'listener: add one with once and fire it'(figure, count) {
    const emitter = new EventEmitter().setMaxListeners(0);
    return measure(figure, ROUNDS, () => {
      for (let round = 1; round <= ROUNDS; round++) {
        emitter.once('event', ignore);
        if (round % count === 0) {
          emitter.emit('event');
        }
      }
    });
  },

  'listener: remove the newest and add it': replaceListener((_, count) => count - 1),
  'listener: remove the oldest and add it': replaceListener((round, count) => round % count),
  'listener: remove any and add it': replaceListener(
    (round, count) => ((round * round) % 1009) % count
  )
};

async function main() {
  for (const [name, run] of Object.entries(CASES)) {
    const few = await run(`${name}, 100 alive`, 100);
    const many = await run(`${name}, 1000 alive`, 1000);
    reportRatio(`${name}, 1000 against 100`, many / few);
  }
  process.exit(0);
}

main().catch((error) => process.emit('uncaughtException', error));
