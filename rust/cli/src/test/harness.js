// The module `gust:test`. It prints the lines that transcript.rs reads.
'use strict';

// Held here, since the code under test may overwrite the globals.
const { log, error: logError } = globalThis.console;
const { process, setTimeout: later } = globalThis;

/** @type {{ name: string, body?: () => unknown }[]} */
const waiting = [];
/** @type {unknown[]} What has been thrown where nothing could catch it. */
const uncaught = [];
/** @type {(() => void) | undefined} Ends the wait for the test that is running. */
let interrupt;

for (const event of ['uncaughtException', 'unhandledRejection']) {
  process.on(event, (/** @type {unknown} */ error) => {
    // Printed now, since the main script's own error ends the run.
    logError('Uncaught', error);
    uncaught.push(error);
    interrupt?.();
  });
}

/**
 * @param {string} event
 * @param {string} name
 */
function announce(event, name = '') {
  log(`\x1egust:test ${JSON.stringify([event, name])}`);
}

/** @returns {Promise<void>} */
function sleep(milliseconds = 0) {
  return new Promise((resolve) => later(resolve, milliseconds));
}

/** @param {() => unknown} body */
async function passes(body) {
  try {
    await new Promise((resolve, reject) => {
      interrupt = () => resolve(undefined);
      Promise.resolve(body()).then(resolve, reject);
    });
    // A rejection is reported only once its turn is over.
    await sleep();
    return uncaught.splice(0).length === 0;
  } catch (error) {
    logError(error);
    uncaught.length = 0;
    return false;
  }
}

async function run() {
  announce('start');
  while (waiting.length > 0) {
    const [{ body }] = waiting.splice(0, 1);
    announce(body ? ((await passes(body)) ? 'pass' : 'fail') : 'skip');
  }
  process.exit(uncaught.length > 0 ? 1 : 0);
}

let isScheduled = false;

/**
 * @param {string} name
 * @param {(() => unknown) | undefined} body
 */
function add(name, body) {
  waiting.push({ name, body });
  announce('add', String(name).slice(0, 200));
  if (!isScheduled) {
    isScheduled = true;
    // After a top-level `await`, a file may add more. The bundler says when it has finished.
    later(() => Promise.resolve(globalThis.$gust_main).then(run));
  }
}

/**
 * @param {string} name
 * @param {() => unknown} body
 */
function test(name, body) {
  if (typeof body !== 'function') {
    throw new TypeError('test: expected a name and a function');
  }
  add(name, body);
}

test.skip = (/** @type {string} */ name) => add(name, undefined);

/** @param {any} value */
function show(value) {
  try {
    const isData = typeof value === 'string' || (isObject(value) && !(value instanceof Error));
    return isData ? JSON.stringify(contents(value)) : String(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

/** @param {unknown} value */
function isObject(value) {
  return typeof value === 'object' && value !== null;
}

/** @param {any} value What its own keys do not show. */
function contents(value) {
  if (value instanceof ArrayBuffer) {
    return [...new Uint8Array(value)];
  }
  if (value instanceof Map || value instanceof Set) {
    return [...value];
  }
  return value instanceof RegExp || value instanceof Error ? String(value) : value;
}

/**
 * @param {any} one
 * @param {any} other
 * @param {[object, object][]} parents The pairs being compared, which a cycle would meet again.
 * @returns {boolean}
 */
function isAlike(one, other, parents = []) {
  if (!isObject(one) || !isObject(other)) {
    return Object.is(one, other);
  }
  if (parents.some((pair) => pair[0] === one && pair[1] === other)) {
    return true;
  }
  const alike = (/** @type {unknown} */ a, /** @type {unknown} */ b) =>
    isAlike(a, b, [...parents, [one, other]]);
  const keys = Object.keys(one);
  return (
    (one.constructor ?? Object) === (other.constructor ?? Object) &&
    one.length === other.length &&
    keys.length === Object.keys(other).length &&
    keys.every((key) => Object.hasOwn(other, key) && alike(one[key], other[key])) &&
    (contents(one) === one || alike(contents(one), contents(other))) &&
    (typeof one.getTime !== 'function' || Object.is(one.getTime(), other.getTime()))
  );
}

/**
 * @param {unknown} isMet
 * @param {() => string} describe
 * @param {string | undefined} message
 */
function check(isMet, describe, message) {
  if (!isMet) {
    const error = new Error(message === undefined ? describe() : `${message}: ${describe()}`);
    throw Object.defineProperty(error, 'name', { value: 'AssertionError' });
  }
}

/**
 * @param {any} error
 * @param {any} expected A class, a pattern for the error's text, or the properties it must have.
 */
function checkError(error, expected) {
  let isMet = true;
  if (typeof expected === 'function') {
    isMet = error instanceof expected;
  } else if (expected instanceof RegExp) {
    isMet = String(error).search(expected) >= 0;
  } else if (isObject(expected)) {
    isMet = Object.keys(expected).every((key) => isAlike(error?.[key], expected[key]));
  } else if (expected !== undefined) {
    throw new TypeError('the expected error must be a class, a pattern or an object');
  }
  const wanted = typeof expected === 'function' ? expected.name : show(expected);
  check(isMet, () => `expected ${wanted}, got ${show(error)}`, undefined);
}

/** @type {(value: unknown, message?: string) => void} */
const ok = (value, message) => check(value, () => `got ${show(value)}`, message);

/** @typedef {(actual: any, expected: any, message?: string) => void} Comparison */
const assert = Object.assign(ok, {
  ok,
  /** @type {Comparison} */
  equal: (actual, expected, message) =>
    check(
      Object.is(actual, expected),
      () => `expected ${show(expected)}, got ${show(actual)}`,
      message
    ),
  /** @type {Comparison} */
  notEqual: (actual, unwanted, message) =>
    check(!Object.is(actual, unwanted), () => `expected anything but ${show(actual)}`, message),
  /** @type {Comparison} */
  deepEqual: (actual, expected, message) =>
    check(
      isAlike(actual, expected),
      () => `expected ${show(expected)}, got ${show(actual)}`,
      message
    ),
  /** @type {(action: () => unknown, expected?: unknown) => void} */
  throws(action, expected) {
    // Calling anything else would throw, and so pass.
    check(
      typeof action === 'function',
      () => `expected a function, got ${show(action)}`,
      undefined
    );
    try {
      action();
    } catch (error) {
      return checkError(error, expected);
    }
    check(false, () => 'nothing was thrown', undefined);
  },
  /** @type {(promise: Promise<unknown>, expected?: unknown) => Promise<void>} */
  rejects: (promise, expected) =>
    promise.then(
      (value) => check(false, () => `expected a rejection, got ${show(value)}`, undefined),
      (error) => checkError(error, expected)
    )
});

module.exports = { test, assert, sleep };
