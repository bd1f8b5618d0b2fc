// Records checks and prints their results, in the format of zephyr.js test programs.
'use strict';

/** @type {(line: string) => void} */
var log = require('console').log;

/**
 * @param {unknown} value
 * @param {unknown} [description]
 */
function assert(value, description) {
  var verdict = value ? '32mPASS' : '31mFAIL';
  var text = description === undefined ? 'no description provided' : String(description);
  assert.total++;
  assert.pass += value ? 1 : 0;
  log('\x1b[1m\x1b[' + verdict + '\x1b[0m - ' + text);
}

assert.pass = 0;
assert.total = 0;

/**
 * @param {unknown} actual
 * @param {unknown} expected
 * @param {string} [description]
 */
assert.equal = function (actual, expected, description) {
  assert(actual === expected, description);
};

/**
 * @param {() => unknown} action
 * @param {string} [description]
 */
assert.throws = function (action, description) {
  var hasThrown = false;
  try {
    action();
  } catch (_error) {
    hasThrown = true;
  }
  assert(hasThrown, description);
};

assert.result = function () {
  log('TOTAL: ' + assert.pass + ' of ' + assert.total + ' passed');
};

module.exports = assert;
