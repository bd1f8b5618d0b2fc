// The error classes that Gust adds to the engine's.
'use strict';

/** @param {string} name */
function defineClass(name) {
  /**
   * @this {unknown}
   * @param {string} [message]
   * @param {ErrorOptions} [options]
   */
  function GustError(message, options) {
    // Only the engine can make an object that has a stack and counts as an error.
    var error = new Error(message, options);
    var self = this;
    return Object.setPrototypeOf(
      error,
      self instanceof GustError ? Object.getPrototypeOf(self) : GustError.prototype
    );
  }
  GustError.prototype = Object.create(Error.prototype, {
    constructor: { value: GustError, writable: true, configurable: true },
    name: { value: name, writable: true, configurable: true }
  });
  exports[name] = Object.defineProperty(GustError, 'name', { value: name });
}

['SecurityError', 'NotSupportedError', 'TimeoutError', 'NetworkError', 'SystemError'].forEach(
  defineClass
);
