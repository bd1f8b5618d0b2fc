// What the scripts here share. Each prints one line for each of its seeded cases, and must print
// the same on Gust as on Node.js. Usage: SCRIPT [CASES [SEED]]

const [count = 1500, seed = 1] = process.argv.slice(2).map(Number);
let state = seed;

/** A whole number from 0 to just below `limit`. */
function below(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

const pick = (choices) => choices[below(choices.length)];
const several = (most, make) => Array.from({ length: below(most + 1) }, make);
const joined = (most, pieces) => several(most, () => pick(pieces)).join('');

/** Text that is the same for the same value on any engine. */
function show(value) {
  if (typeof value === 'string') {
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16)};`;
    return `"${value.replace(/[^ -~]/g, escape)}"`;
  }
  if (value instanceof Uint8Array) {
    return `${Buffer.isBuffer(value) ? 'Buffer' : 'Uint8Array'}(${value.join()})`;
  }
  if (Array.isArray(value)) {
    return `[${value.map(show).join()}]`;
  }
  if (typeof value === 'function') {
    return 'function';
  }
  return typeof value === 'object' && value ? show(Object.entries(value)) : String(value);
}

/** What an action gives, or the name of what it throws. */
function outcome(action) {
  try {
    return action();
  } catch (error) {
    return `throws ${error.name}`;
  }
}

/** Each maker gives a list of a case's inputs and results. */
function run(makers) {
  for (let index = 0; index < count; index++) {
    console.log(show(makers[index % makers.length]()));
  }
}

module.exports = { below, pick, several, joined, outcome, run };
