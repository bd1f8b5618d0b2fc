// Modules that show the runtime's own paths and memory to tests.
'use strict';

/**
 * @type {{
 *   defer(callback: () => void): void,
 *   scriptHeap(): number,
 *   nativeHeap(): number,
 *   handles(): number,
 *   droppedEvents(): number,
 *   detachedBytes(): Uint8Array
 * }}
 */
var native = $native;

/** @type {Record<number, [callback: Function, thisValue: unknown] | undefined>} */
var callbacks = Object.create(null);
var nextId = 0;

/**
 * @param {0 | 1} which
 * @returns {(promise: any, value?: unknown) => void}
 */
function settler(which) {
  return function (promise, value) {
    var functions = promise && promise._settlers;
    if (!functions) {
      throw new TypeError('the promise must come from create_promise()');
    }
    functions[which](value);
  };
}

exports.promises = {
  create_promise: function () {
    /** @type {any} */
    var functions;
    var promise = new Promise(function (fulfill, reject) {
      functions = [fulfill, reject];
    });
    return Object.defineProperty(promise, '_settlers', { value: functions });
  },
  fulfill: settler(0),
  reject: settler(1)
};

exports.callbacks = {
  /**
   * @param {Function} callback
   * @param {unknown} thisValue
   */
  addCallback: function (callback, thisValue) {
    if (typeof callback !== 'function') {
      throw new TypeError('the callback must be a function');
    }
    callbacks[nextId] = [callback, thisValue];
    return nextId++;
  },

  /** @param {number} id */
  signalCallback: function (id) {
    var args = Array.from(arguments).slice(1);
    if (callbacks[id]) {
      native.defer(function () {
        var entry = callbacks[id];
        if (entry) {
          entry[0].apply(entry[1], args);
        }
      });
    }
  },

  /** @param {number} id */
  removeCallback: function (id) {
    delete callbacks[id];
  }
};

exports.memory = {
  scriptHeap: native.scriptHeap,
  nativeHeap: native.nativeHeap,
  handles: native.handles,
  droppedEvents: native.droppedEvents,
  detachedBytes: native.detachedBytes
};
