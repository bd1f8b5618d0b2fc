// The lists of an EventEmitter. `emit` is native, and reads them as described in events.rs.
'use strict';

/**
 * @typedef {string | symbol} EventName
 * @typedef {Function & { listener?: Function }} Listener A `once` wrapper keeps its original.
 * @typedef {any[]} List The name of an event, `COUNT`, `IS_BEING_READ`, then listeners and gaps.
 * @typedef {{ _events?: List[], _maxListeners?: number, [method: string]: any }} Emitter
 */

/**
 * @type {{
 *   emit: Function,
 *   warn(name: string): void,
 *   placeOf(listener: unknown, place?: number): number
 * }}
 */
var host = $native;
var DEFAULT_MAX_LISTENERS = 10;
var COUNT = 1;
var IS_BEING_READ = 2;
var FIRST = 3;
// From this length on, each listener remembers its place, so that removing it takes no search.
var LONG = 16;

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
 * @returns {List} An empty one, if the event has no listeners.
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
  return [name, 0, false];
}

/**
 * @param {List} list
 * @returns {Listener[]}
 */
function listenersIn(list) {
  return list.slice(FIRST).filter(Boolean);
}

/**
 * @param {List} list
 * @param {Listener} listener
 * @param {boolean} isLong
 */
function append(list, listener, isLong) {
  if (isLong) {
    host.placeOf(listener, list.length);
    host.placeOf(listener.listener, list.length);
  }
  list[COUNT]++;
  list[list.length] = listener;
}

/**
 * Puts a new list in the place of an old one, which an emit or another emitter may still read.
 * @param {Emitter} emitter
 * @param {List} old
 * @param {Listener[]} listeners
 */
function replace(emitter, old, listeners) {
  var lists = (emitter._events || []).slice();
  var index = lists.indexOf(old);
  var list = [old[0], 0, false];
  for (var i = 0; i < listeners.length; i++) {
    append(list, listeners[i], listeners.length >= LONG);
  }
  if (i > 0) {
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

/** @param {Emitter} emitter */
function inherits(emitter) {
  return !Object.prototype.hasOwnProperty.call(emitter, '_events');
}

/**
 * @param {Emitter} emitter
 * @param {EventName} name
 * @param {Listener} listener
 * @param {boolean} [first]
 */
function add(emitter, name, listener, first) {
  var list = listOf(emitter, name);
  var count = list[COUNT];
  checkListener(listener);
  if (first || count === 0 || count === LONG - 1 || inherits(emitter)) {
    var listeners = listenersIn(list);
    listeners.splice(first ? 0 : count, 0, listener);
    replace(emitter, list, listeners);
  } else {
    append(list, listener, count >= LONG);
  }
  if (count > 0 && count === methods.getMaxListeners.call(emitter)) {
    host.warn(String(name));
  }
  return emitter;
}

/**
 * @param {Listener | undefined} entry
 * @param {Listener} listener
 */
function isFor(entry, listener) {
  return entry && (entry === listener || entry.listener === listener);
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
    var last = list.length - 1;
    // The place may be one in some other list.
    var place = last >= LONG && host.placeOf(listener);
    if (!place || !isFor(list[place], listener)) {
      for (place = last; !isFor(list[place], listener); place--) {
        if (place < FIRST) {
          return this;
        }
      }
    }
    // A gap is left, until half of the list would be gaps.
    if (list[IS_BEING_READ] || last - FIRST + 3 >= 2 * list[COUNT] || inherits(this)) {
      var rest = list.slice();
      rest[place] = undefined;
      return replace(this, list, listenersIn(rest));
    }
    list[COUNT]--;
    list[place] = undefined;
    if (place === last) {
      list.pop();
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
    return listenersIn(listOf(this, name)).map(function (listener) {
      return listener.listener || listener;
    });
  },

  listenerCount: function (name) {
    return listOf(this, name)[COUNT];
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
