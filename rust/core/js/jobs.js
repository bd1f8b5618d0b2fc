// Queues a promise job, for queueMicrotask and process.nextTick.
'use strict';

/** @type {(callback: Function, args: unknown[]) => void} Calls back, reporting any exception. */
var invoke = $native;
var settled = Promise.resolve();

/**
 * @param {Function} callback
 * @param {unknown[]} args
 */
module.exports = function (callback, args) {
  settled.then(function () {
    invoke(callback, args);
  });
};
