// The console object. Its methods work when detached from it.
'use strict';

/**
 * @typedef {(text: string) => void} Write
 * @type {{
 *   print(write: Write, values: ArrayLike<unknown>): void,
 *   output: Write,
 *   errors: Write,
 *   now(): number
 * }}
 */
var native = $native;

/** @type {Record<string, number | undefined>} */
var stopwatches = Object.create(null);

/** @param {unknown} label */
function checkLabel(label) {
  if (typeof label !== 'string') {
    throw new TypeError('console: the label must be a string');
  }
}

function log() {
  native.print(native.output, arguments);
}

function error() {
  native.print(native.errors, arguments);
}

module.exports = {
  log: log,
  info: log,
  debug: log,
  error: error,
  warn: error,

  /** @param {unknown} value */
  assert: function (value) {
    if (value) {
      return;
    }
    var message = 'console.assert\n';
    if (arguments[1] !== undefined) {
      message = '';
      native.print(function (text) {
        message += text;
      }, Array.from(arguments).slice(1));
    }
    throw Object.defineProperty(new Error(message.slice(0, -1)), 'name', {
      value: 'AssertionError',
      writable: true,
      configurable: true
    });
  },

  /** @param {string} label */
  time: function (label) {
    checkLabel(label);
    stopwatches[label] = native.now();
  },

  /** @param {string} label */
  timeEnd: function (label) {
    checkLabel(label);
    var start = stopwatches[label];
    if (start === undefined) {
      throw new TypeError("console.timeEnd: no such label '" + label + "'");
    }
    delete stopwatches[label];
    native.output(label + ': ' + Math.floor(native.now() - start) + 'ms\n');
  }
};
