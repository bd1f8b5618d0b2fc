// Timers across the moment when a count of milliseconds no longer fits in 32 bits, after 49.7 days.

const WRAP = 2 ** 32;
/** Two ticks of the slowest clock. */
const LATEST = 20;
const EXPECTED = [
  ['interval', -1500],
  ['interval', -500],
  ['before', -200],
  ['after', 200],
  ['interval', 500],
  ['from the start', 800],
  ['interval', 1500]
];

const sinceWrap = () => process.uptime() * 1000 - WRAP;
const fired = [];
const note = (name) => fired.push([name, sinceWrap()]);
const at = (time, action, name) => setTimeout(action, time - sinceWrap(), name);

at(800, note, 'from the start');
at(-2500, () => {
  const interval = setInterval(note, 1000, 'interval');
  const offset = sinceWrap() + 2500;
  at(200, note, 'after');
  at(-200, note, 'before');
  at(2000, () => {
    clearInterval(interval);
    const isRight = ([name, time], index) => {
      const lateness = fired[index][1] - time - (name === 'interval' ? offset : 0);
      return fired[index][0] === name && lateness > -1 && lateness <= LATEST;
    };
    const areRight = fired.length === EXPECTED.length && EXPECTED.every(isRight);
    console.log(areRight ? 'wrap: on time' : `wrap: wrong, ${JSON.stringify(fired)}`);
  });
});
