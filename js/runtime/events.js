// The lists of an EventEmitter. `emit` is native, and reads them as described in events.rs.
'use strict';

/**
 * @typedef {string | symbol} EventName
 * @typedef {Function & { listener?: Function }} Listener A `once` wrapper keeps its original.
 * @typedef {any[]} List The name of an event, then its listeners.
 * @typedef {{ _events?: List[], _maxListeners?: number, [method: string]: any }} Emitter
 */

/** @type {{ emit: Function, warn(name: string): void }} */
var host = $native;
var DEFAULT_MAX_LISTENERS = 10;

/**
 * Nothing is set up here, so that subclasses need not call it.
 * @this {unknown}
 * @returns {object | undefined}
 */
function EventEmitter() {
  var self = this;
  return self instanceof Object && self !== EventEmitter
    ? undefined
    : Object.create(EventEmitter.prototype);
}

/**
 * @param {object} target
 * @param {string} key
 * @param {unknown} value
 */
function hide(target, key, value) {
  Object.defineProperty(target, key, { value: value, writable: true, configurable: true });
}

/** @param {unknown} listener */
function checkListener(listener) {
  if (typeof listener !== 'function') {
    throw new TypeError('the listener must be a function');
  }
}

/**
 * @param {Emitter} emitter
 * @param {EventName} name
 * @returns {List} Just the name, if the event has no listeners.
 */
function listOf(emitter, name) {
  if (typeof name !== 'string' && typeof name !== 'symbol') {
    throw new TypeError('the event name must be a string or a symbol');
  }
  var lists = emitter._events || [];
  for (var i = 0; i < lists.length; i++) {
    if (lists[i][0] === name) {
      return lists[i];
    }
  }
  return [name];
}

/**
 * Puts a new list in the place of an old one, which an emit in progress may still be reading.
 * @param {Emitter} emitter
 * @param {List} old
 * @param {List} list
 */
function replace(emitter, old, list) {
  var lists = (emitter._events || []).slice();
  var index = lists.indexOf(old);
  if (list.length > 1) {
    lists[index < 0 ? lists.length : index] = list;
  } else if (index >= 0) {
    lists.splice(index, 1);
  }
  hide(emitter, '_events', lists);
  // For objects that work only while they are listened to.
  if (emitter._listenersChanged) {
    emitter._listenersChanged();
  }
  return emitter;
}

/**
 * @param {Emitter} emitter
 * @param {EventName} name
 * @param {Listener} listener
 * @param {boolean} [first]
 */
function add(emitter, name, listener, first) {
  var list = listOf(emitter, name);
  var count = list.length;
  checkListener(listener);
  if (first || count === 1 || !Object.prototype.hasOwnProperty.call(emitter, '_events')) {
    var copy = list.slice();
    copy.splice(first ? 1 : count, 0, listener);
    replace(emitter, list, copy);
  } else {
    list.push(listener);
  }
  if (count > 1 && count - 1 === methods.getMaxListeners.call(emitter)) {
    host.warn(String(name));
  }
  return emitter;
}

/** @type {Record<string, (this: Emitter, ...args: any[]) => unknown>} */
var methods = {
  on: function (name, listener) {
    return add(this, name, listener);
  },

  prependListener: function (name, listener) {
    return add(this, name, listener, true);
  },

  once: function (name, listener) {
    var emitter = this;
    var hasFired = false;
    function wrapper() {
      if (!hasFired) {
        hasFired = true;
        methods.off.call(emitter, name, wrapper);
        listener.apply(emitter, arguments);
      }
    }
    checkListener(listener);
    wrapper.listener = listener;
    return add(this, name, wrapper);
  },

  off: function (name, listener) {
    var list = listOf(this, name);
    checkListener(listener);
    for (var i = list.length - 1; i > 0; i--) {
      if (list[i] === listener || list[i].listener === listener) {
        return replace(this, list, list.slice(0, i).concat(list.slice(i + 1)));
      }
    }
    return this;
  },

  removeAllListeners: function (name) {
    var lists = name === undefined ? this._events || [] : [listOf(this, name)];
    for (var i = 0; i < lists.length; i++) {
      replace(this, lists[i], []);
    }
    return this;
  },

  listeners: function (name) {
    return listOf(this, name)
      .slice(1)
      .map(function (listener) {
        return listener.listener || listener;
      });
  },

  listenerCount: function (name) {
    return listOf(this, name).length - 1;
  },

  eventNames: function () {
    return (this._events || []).map(function (list) {
      return list[0];
    });
  },

  getMaxListeners: function () {
    return this._maxListeners === undefined ? DEFAULT_MAX_LISTENERS : this._maxListeners;
  },

  setMaxListeners: function (count) {
    if (typeof count !== 'number') {
      throw new TypeError('setMaxListeners: the count must be a number');
    }
    if (!(count >= 0)) {
      throw new RangeError('setMaxListeners: the count is out of range');
    }
    hide(this, '_maxListeners', Math.floor(count));
    return this;
  }
};

// Enumerable as in Node.js, where programs copy these to make an emitter of any object.
EventEmitter.prototype = Object.assign(methods, {
  emit: host.emit,
  addListener: methods.on,
  removeListener: methods.off
});
hide(methods, 'constructor', EventEmitter);
EventEmitter.EventEmitter = EventEmitter;
module.exports = EventEmitter;
