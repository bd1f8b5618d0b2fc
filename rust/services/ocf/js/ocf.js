// The ocf module: starting and stopping, and the objects that carry the API.
//
// A *session* lasts until `stop()`. The client's files run afresh for each one, with
// it as their `$native`, so that nothing outlives it and old objects know that they are old.
'use strict';

/**
 * @typedef {Uint8Array | null | undefined} Body It is null if the script heap had no room for it.
 * @typedef {{ floats?: number[] }} FloatHolder Remembers which properties were received as floats.
 * @typedef {{ origin: string, priority: number }} Endpoint
 *
 * @typedef {object} Link
 * @property {string} deviceId
 * @property {string} resourcePath
 * @property {string[]} resourceTypes
 * @property {string[]} interfaces
 * @property {Endpoint[]} endpoints
 *
 * @typedef {{
 *   global: any,
 *   STATE: symbol,
 *   device: Record<string, any>,
 *   platform: Record<string, any>,
 *   maxDevices: number,
 *   maxResources: number,
 *   run(file: string, native: object): any,
 *   report(error: unknown): void,
 *   fail(name: string, message: string, subject?: object, status?: number): Error,
 *   merge(device: unknown, platform: unknown): void,
 *   describe(kind: string, wire: object): Record<string, any>,
 *   prepare(session: Session): void,
 *   open(isServer: boolean, isClient: boolean): void,
 *   listenersChanged(): void,
 *   release(): void,
 *   isUp(): boolean,
 *   encode(value: unknown, floats?: number[], floatNames?: string[]): Uint8Array,
 *   decode(body: Body, holder?: FloatHolder): any,
 *   eachLink(listing: Body, origin: string, visit: (link: Link, route: string) => void): boolean,
 *   serve(): object,
 *   request(origin: string, isOcf: boolean, method: number, uri: string, body?: Body, observe?: boolean): number,
 *   stopObserving(ticket: number): number,
 *   search(uri: string): number
 * }} Native A negative number is a refusal, which `refusal` words.
 *
 * @typedef {object} Session
 * @property {Native} host
 * @property {Native['fail']} fail
 * @property {typeof refusal} refusal
 * @property {symbol} STATE The key under which an object of the API keeps what is Gust's own.
 * @property {boolean} isOpen
 * @property {boolean} [isRunning] Whether it has its sockets.
 * @property {Function} [receive] Takes an answer.
 * @property {Function[]} endings What to do at `stop()`.
 * @property {Function} [adjustLater] Told when listeners or the network have changed.
 * @property {any[]} clients The emitters that have the client API.
 * @property {any[]} servers
 * @property {Record<string, any>} emitters Each emitter, by mode. The classic ones end in "!".
 * @property {object} [clientApi]
 * @property {object} [serverApi]
 * @property {(origin: string) => string | undefined} [deviceAt] Its id, if it has been discovered.
 * @property {(methods: Record<string, Function>) => Record<string, Function>} promising
 * @property {(action: Function) => void} later
 */

/** @type {Native} */
var host = $native;
var EventEmitter = require('events');
var timers = require('timers');

var BOTH = 'client-server';
/** The mode that has every role of this build. */
var ALL = 'serve' in $native ? ('request' in $native ? BOTH : 'server') : 'client';
var STATE = host.STATE;
var fail = host.fail;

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

/**
 * Words a refusal of the stack. The numbers follow `gust_ocf::Error`.
 * @param {number} code
 * @param {string} [table] The end of the option that sizes the table in question.
 * @param {{ deviceId?: string, resourcePath?: string }} [subject]
 */
function refusal(code, table, subject) {
  if (code > -3) {
    return new RangeError(
      'out of room; raise CONFIG_GUST_OCF_' + (code === -1 ? table : 'BUFFER_SIZE')
    );
  }
  if (code === -3) {
    return new RangeError('the path or the query is too long');
  }
  return code === -6
    ? fail('NetworkError', 'the request could not be sent', subject)
    : fail('OcfResourceError', code === -4 ? 'the path is taken' : 'already answered', subject);
}

/** @returns {Session} The one that is open, which this makes if need be. */
function current() {
  if (session) {
    return session;
  }
  /** @type {Session} */
  var own = {
    host: host,
    fail: fail,
    refusal: refusal,
    STATE: STATE,
    isOpen: true,
    endings: [],
    clients: [],
    servers: [],
    emitters: {},
    promising: function (methods) {
      Object.keys(methods).forEach(function (name) {
        var body = methods[name];
        methods[name] = function () {
          try {
            if (!own.isOpen) {
              throw fail('OcfDeviceError', 'the stack is stopped');
            }
            return Promise.resolve(body.apply(this, arguments));
          } catch (error) {
            return Promise.reject(error);
          }
        };
      });
      return methods;
    },
    later: function (action) {
      timers.setImmediate(function () {
        if (own.isOpen) {
          action();
        }
      });
    }
  };
  host.prepare(own);
  own.later(function () {
    if (!mode) {
      bringUp(ALL);
    }
  });
  return (session = own);
}

/** @param {Function} action */
function call(action) {
  action();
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
  return own.serverApi || (own.serverApi = host.serve());
}

/** @param {string} wanted A stack that has served goes on serving, and likewise for asking. */
function bringUp(wanted) {
  var next = mode && mode !== wanted ? BOTH : wanted;
  try {
    var own = current();
    if (next !== 'client') {
      serverApi(own);
    }
    host.open(next !== 'client', next !== 'server');
  } catch (error) {
    stop();
    throw fail('OcfDeviceError', error.message);
  }
  mode = next;
  own.isRunning = true;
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
      host.merge(key === 'device' ? fields : {}, key === 'device' ? {} : fields);
    }
    return isStopped ? undefined : host[key];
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
          host.listenersChanged();
        }
      }
    });
    emitter[STATE] = { isHandle: !isClassic, hasBoth: kind === BOTH };
    if (kind !== 'server') {
      own.clientApi = own.clientApi || host.run('ocf_client.js', own);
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
    own.endings.forEach(call);
    own.clients.concat(own.servers).forEach(function (emitter) {
      emitter.removeAllListeners();
    });
    host.release();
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
    host.merge((options && options.device) || {}, (options && options.platform) || {});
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
    host.global[name] = ocf[name] = Object.defineProperty(OcfError, 'name', { value: name });
  });

module.exports = ocf;
