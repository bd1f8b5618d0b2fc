// The ocf module: starting and stopping, and the emitters that carry the API.
'use strict';

/** @import { Native, Session } from './native' */

/** @type {Native} */
var native = $native;
var EventEmitter = require('events');
var timers = require('timers');

var BOTH = 'client-server';
/** The mode that has every role of this build. */
var ALL = 'startServer' in $native ? ('startClient' in $native ? BOTH : 'server') : 'client';
var fail = native.fail;

/** @type {any} */
var ocf = { version: 'oic1.1.0-1' };
/** @type {Session | undefined} */
var session;
/** @type {string | undefined} */
var mode;
var isStopped = false;

/**
 * Defines an enumerable property whose one function gets, and with an argument sets.
 * @param {object} target
 * @param {string} key
 * @param {(value?: any) => unknown} accessor
 */
function define(target, key, accessor) {
  Object.defineProperty(target, key, { get: accessor, set: accessor, enumerable: true });
}

/** @returns {Session} The one that is open, which this makes if need be. */
function current() {
  if (session) {
    return session;
  }
  /** @type {Session} */
  var own = {
    native: native,
    isOpen: true,
    clients: [],
    servers: [],
    emitters: {},
    later: function (action) {
      timers.setImmediate(function () {
        if (own.isOpen) {
          action();
        }
      });
    }
  };
  native.prepare(own);
  own.later(function () {
    if (!mode) {
      bringUp(ALL);
    }
  });
  return (session = own);
}

/** @param {string} kind */
function requireRole(kind) {
  if (ALL !== BOTH && kind !== ALL) {
    var option = ALL === 'client' ? 'SERVER' : 'CLIENT';
    throw fail('NotSupportedError', 'this build lacks CONFIG_GUST_OCF_' + option);
  }
}

/** @param {Session} own */
function serverApi(own) {
  return own.serverApi || (own.serverApi = native.startServer());
}

/** @param {string} wanted A stack that has served goes on serving, and likewise for asking. */
function bringUp(wanted) {
  var next = mode && mode !== wanted ? BOTH : wanted;
  try {
    var own = current();
    if (next !== 'client') {
      serverApi(own);
    }
    native.open(next !== 'client', next !== 'server');
  } catch (error) {
    stop();
    throw fail('OcfDeviceError', error.message);
  }
  mode = next;
}

/**
 * Gives `target` the property `device` or `platform`. Assigning to it merges.
 * @param {object} target
 * @param {'device' | 'platform'} key
 */
function defineDescription(target, key) {
  define(target, key, function (fields) {
    if (!isStopped) {
      current();
    }
    if (arguments.length > 0) {
      native.merge(key === 'device' ? fields : {}, key === 'device' ? {} : fields);
    }
    return isStopped ? undefined : native[key];
  });
}

/**
 * The emitter for a mode: a handle, or one of the classic objects.
 * @param {string} kind
 * @param {boolean} [isClassic]
 */
function emitterFor(kind, isClassic) {
  requireRole(kind);
  var own = current();
  var key = isClassic ? kind + '!' : kind;
  if (!own.emitters[key]) {
    var methods = Object.create(EventEmitter.prototype);
    var emitter = Object.create(methods);
    Object.defineProperty(methods, '_listenersChanged', {
      value: function () {
        if (own.isOpen) {
          native.listenersChanged();
        }
      }
    });
    emitter[native.STATE] = { isHandle: !isClassic, hasBoth: kind === BOTH };
    if (kind !== 'server') {
      own.clientApi = own.clientApi || native.startClient(own);
      Object.assign(methods, own.clientApi);
      own.clients.push(emitter);
    }
    if (kind !== 'client') {
      Object.assign(methods, serverApi(own));
      own.servers.push(emitter);
    }
    if (!isClassic) {
      defineDescription(emitter, 'device');
      if (kind !== 'client') {
        defineDescription(emitter, 'platform');
      }
    }
    own.emitters[key] = emitter;
  }
  return own.emitters[key];
}

function stop() {
  var own = session;
  isStopped = true;
  session = mode = undefined;
  if (own) {
    own.isOpen = false;
    if (own.end) {
      own.end();
    }
    own.clients.concat(own.servers).forEach(function (emitter) {
      emitter.removeAllListeners();
    });
    native.release();
  }
  return Promise.resolve();
}

/**
 * @param {any} [wanted]
 * @param {{ device?: object, platform?: object }} [options]
 */
ocf.start = function (wanted, options) {
  return new Promise(function (resolve) {
    if (typeof wanted === 'object') {
      options = wanted;
      wanted = undefined;
    }
    wanted = wanted === undefined ? ALL : wanted;
    if (wanted !== BOTH && wanted !== 'client' && wanted !== 'server') {
      throw new TypeError("start: the mode must be 'client', 'server' or 'client-server'");
    }
    requireRole(wanted);
    if (options && wanted === 'client') {
      throw fail('NotSupportedError', 'start: a client takes no options');
    }
    native.merge((options && options.device) || {}, (options && options.platform) || {});
    bringUp(wanted);
    isStopped = false;
    resolve(emitterFor(wanted));
  });
};
ocf.stop = stop;

define(ocf, 'mode', function () {
  return mode;
});
['client', 'server'].forEach(function (kind) {
  define(ocf, kind, function () {
    return isStopped ? undefined : emitterFor(kind, true);
  });
});
defineDescription(ocf, 'device');
defineDescription(ocf, 'platform');

'DeviceError DeviceNotFound DiscoveryError ObserveError ResourceError ResourceNotFound'
  .split(' ')
  .forEach(function (ending) {
    var name = 'Ocf' + ending;
    /**
     * @param {string} [message]
     * @param {string} [deviceId]
     * @param {string} [resourcePath]
     */
    function OcfError(message, deviceId, resourcePath) {
      // Only the engine can make an object that has a stack and counts as an error.
      var error = Object.setPrototypeOf(new Error(message), OcfError.prototype);
      return Object.assign(error, { deviceId: deviceId, resourcePath: resourcePath, errorCode: 0 });
    }
    OcfError.prototype = Object.create(Error.prototype, {
      constructor: { value: OcfError, writable: true, configurable: true },
      name: { value: name, writable: true, configurable: true }
    });
    native.global[name] = ocf[name] = Object.defineProperty(OcfError, 'name', { value: name });
  });

module.exports = ocf;
