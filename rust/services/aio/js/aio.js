// The methods of an analog pin that sample later.
'use strict';

/** @type {{ open(options: unknown, prototype: object): object, read(): number, close(): void }} */
var host = $native;
var emitter = require('events').prototype;
var timers = require('timers');

var WATCH_PERIOD = 100;

/**
 * @param {object} pin
 * @param {'_watch' | '_isClosed'} key
 * @param {unknown} value
 */
function remember(pin, key, value) {
  Object.defineProperty(pin, key, { value: value, configurable: true });
}

/** @param {any} pin */
function watch(pin) {
  var previous = 0;
  return timers.setInterval(function () {
    var value;
    try {
      value = host.read.call(pin);
    } catch (error) {
      Object.defineProperty(error, 'name', { value: 'BoardIOError' });
      require('board').emit('error', error);
      return;
    }
    if (value !== previous) {
      previous = value;
      pin.emit('change', value);
    }
  }, WATCH_PERIOD);
}

/** @type {Record<string, (this: any, ...args: any[]) => unknown>} */
var methods = {
  read: host.read,

  readAsync: function (callback) {
    var pin = this;
    if (typeof callback !== 'function') {
      throw new TypeError('readAsync: the callback must be a function');
    }
    timers.setImmediate(function (/** @type {number} */ value) {
      if (!pin._isClosed) {
        callback.call(pin, value);
      }
    }, host.read.call(pin));
  },

  on: function (name, listener) {
    return listener === null
      ? this.removeAllListeners(name)
      : emitter.on.call(this, name, listener);
  },

  close: function () {
    host.close.call(this);
    remember(this, '_isClosed', true);
    methods._listenersChanged.call(this);
  },

  _listenersChanged: function () {
    if (this._isClosed || this.listenerCount('change') === 0) {
      timers.clearInterval(this._watch);
      remember(this, '_watch', undefined);
    } else if (!this._watch) {
      remember(this, '_watch', watch(this));
    }
  }
};

Object.setPrototypeOf(methods, emitter);

/** @param {unknown} options */
exports.open = function (options) {
  return host.open(options, methods);
};
