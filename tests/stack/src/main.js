// Runs each case as deep in the stack as the engine allows, and prints how much was still spare.

const stack = require('stack');
const { deep, shallow, connected } = require('./cases');

/** For an interrupt's frame with floating point, and for what another compiler does differently. */
const MARGIN = 256;
/** The frames of `pad` and `descend` differ, so padding moves where the engine's limit falls. */
const PADDINGS = 6;

/** The parser's is a SyntaxError, and every other a RangeError. */
const isTooDeep = (error) => /^Maximum call stack|^Stack limit/.test(error.message);

function fail(error) {
  console.error(error);
  process.exit(1);
}

function pad(count, action) {
  const [a, b, c, d, e, f] = [];
  return count > 0 ? pad(count - 1, action, a, b, c, d, e, f) : descend(action);
}

/** Tries `action` at the deepest level, and at each one above until it has the room to finish. */
function descend(action) {
  try {
    return descend(action);
  } catch {
    // Not always a RangeError: the engine's parser and its promises have errors of their own for it.
  }
  return action();
}

// Callbacks are reported rather than thrown.
process.on('uncaughtException', (error) => isTooDeep(error) || fail(error));
process.on('unhandledRejection', () => {});

let least = Infinity;

async function measure(name, action, mayRunOut) {
  stack.takeSpare();
  for (let padding = 0; padding < (mayRunOut ? 1 : PADDINGS); padding++) {
    try {
      pad(padding, action);
    } catch (error) {
      // Only the padding may have left too little for an action that is not deep in itself.
      if (!isTooDeep(error) || (padding === 0 && !mayRunOut)) {
        throw error;
      }
    }
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const spare = stack.takeSpare();
  least = Math.min(least, spare);
  console.log(JSON.stringify({ figure: `stack to spare: ${name}`, value: spare, unit: 'bytes' }));
}

async function main() {
  const cases = { ...shallow, ...(stack.hasNetwork() ? await connected() : {}) };
  for (const name of Object.keys(cases)) {
    await measure(name, cases[name], false);
  }
  for (const name of Object.keys(deep)) {
    await measure(name, deep[name](), true);
  }
  return least >= MARGIN;
}

main().then((isEnough) => process.exit(isEnough ? 0 : 1), fail);
