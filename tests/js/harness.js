// A small test harness that runs on both engines. Tests run in order, and may be async.
// The script exits with status 0, after printing "# all passed", only if every test did.

const tests = [];
let uncaught = [];

process.on('uncaughtException', (error) => uncaught.push(error));
process.on('unhandledRejection', (reason) => uncaught.push(reason));

// Held here, since tests may overwrite the globals.
const { exit } = process;
const { log } = console;
const later = setTimeout;

function show(value) {
  return value === undefined || typeof value === 'number' ? String(value) : JSON.stringify(value);
}

function sleep(milliseconds = 0) {
  return new Promise((resolve) => later(resolve, milliseconds));
}

function ok(value, what = 'a check') {
  if (!value) {
    throw new Error(`${what} failed`);
  }
}

/** Compares primitives strictly, and arrays and objects by what they hold. */
function equal(actual, expected) {
  const isSame =
    expected instanceof Object ? show(actual) === show(expected) : Object.is(actual, expected);
  if (!isSame) {
    throw new Error(`expected ${show(expected)}, got ${show(actual)}`);
  }
}

function checkError(error, name, words) {
  ok(error instanceof Error, `throwing an Error, not ${error},`);
  if (error.name !== name || !error.message.includes(words)) {
    throw new Error(`expected ${name} with "${words}", got ${error}`);
  }
  return error;
}

function throws(action, name, words = '') {
  try {
    action();
  } catch (error) {
    return checkError(error, name, words);
  }
  throw new Error(`expected ${name}, but nothing was thrown`);
}

function rejects(promise, name, words = '') {
  return promise.then(
    () => ok(false, `rejecting with ${name}`),
    (error) => checkError(error, name, words)
  );
}

/** The errors reported as uncaught so far. A test fails if it leaves any untaken. */
function takeUncaught() {
  const taken = uncaught;
  uncaught = [];
  return taken;
}

/** Checks that `count` rounds of `action` leave both heaps and the handle table as they were. */
async function leavesNothing(count, action) {
  const memory = require('test_memory');
  const use = [];
  // The first pass loads code and grows tables.
  for (const rounds of [20, count]) {
    for (let round = 0; round < rounds; round++) {
      await action(round);
    }
    await sleep(1);
    use.push([memory.scriptHeap(), memory.nativeHeap(), memory.handles()]);
  }
  equal(use[1].slice(1), use[0].slice(1));
  // The first measurement is itself on the heap. Any leak would be 8 bytes a round at least.
  const growth = use[1][0] - use[0][0];
  ok(growth < Math.min(count, 1024), `staying flat (the script heap grew by ${growth} bytes)`);
}

async function run() {
  let failures = 0;
  for (const [name, body] of tests) {
    try {
      await body();
      await sleep();
      if (uncaught.length > 0) {
        throw takeUncaught()[0];
      }
      log(`ok - ${name}`);
    } catch (error) {
      failures++;
      log(`not ok - ${name}:`, error);
    }
  }
  log(failures > 0 || tests.length === 0 ? `# ${failures} failed` : '# all passed');
  exit(failures > 0 || tests.length === 0 ? 1 : 0);
}

later(run);

/** The arguments of the next such event. */
function next(emitter, name) {
  return new Promise((resolve) => emitter.once(name, (...args) => resolve(args)));
}

module.exports = {
  test: (name, body) => tests.push([name, body]),
  ok,
  equal,
  throws,
  rejects,
  sleep,
  next,
  takeUncaught,
  leavesNothing
};
