// Modules that show the runtime's own paths and memory to tests.
'use strict';

/**
 * @type {{
 *   defer(callback: () => void): void,
 *   scriptHeap(): number,
 *   nativeHeap(): number,
 *   handles(): number,
 *   droppedEvents(): number
 * }}
 */
var host = $native;

/** @type {WeakMap<object, [fulfill: Function, reject: Function]>} */
var settlers = new WeakMap();

/** @type {Map<unknown, [callback: Function, thisValue: unknown]>} */
var callbacks = new Map();
var nextId = 0;

/**
 * @param {0 | 1} which
 * @returns {(promise: object, value?: unknown) => void}
 */
function settler(which) {
  return function (promise, value) {
    var functions = settlers.get(promise);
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
    settlers.set(promise, functions);
    return promise;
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
    callbacks.set(nextId, [callback, thisValue]);
    return nextId++;
  },

  /** @param {number} id */
  signalCallback: function (id) {
    var args = Array.from(arguments).slice(1);
    if (callbacks.has(id)) {
      host.defer(function () {
        var entry = callbacks.get(id);
        if (entry) {
          entry[0].apply(entry[1], args);
        }
      });
    }
  },

  /** @param {number} id */
  removeCallback: function (id) {
    callbacks.delete(id);
  }
};

exports.memory = {
  scriptHeap: host.scriptHeap,
  nativeHeap: host.nativeHeap,
  handles: host.handles,
  droppedEvents: host.droppedEvents
};
