// The promises of the OCF client: its requests, in order for each device, and its observations.
// This runs afresh for each session, so that old objects know that they are old.
'use strict';

/** @import { Answer, Body, Device, Observation, Remote, Send, Start, Take } from './native' */

/** @type {import('./native').Session} */
var session = $native;
var native = session.native;
var STATE = native.STATE;

/** With a device id for a destination, these options are not part of the query. */
var FLAGS = ['observable', 'discoverable', 'secure', 'slow'];
/** A request that finds the stack's table full waits for a place, for as long as an answer may take. */
var RETRY_PERIOD = 50;
var RETRIES = 300;

var ResourceMethods = Object.create(require('events').prototype);
/** @type {Function[]} Rejects each promise that is not settled. */
var unsettled = [];
/** @type {Record<number, Take | undefined>} By ticket. */
var receivers = {};
/** @type {any} The destination of the call that is adding a listener. */
var caller;

function stopped() {
  return native.fail('OcfDeviceError', 'the stack is stopped');
}

/** @param {Start} start Of a promise that `stop()` rejects. */
function promise(start) {
  return new Promise(function (resolve, reject) {
    function ending(/** @type {Function} */ settle, /** @type {unknown} */ value) {
      var index = unsettled.indexOf(reject);
      unsettled.splice(index, index < 0 ? 0 : 1);
      settle(value);
    }
    if (!session.isOpen) {
      return reject(stopped());
    }
    unsettled.push(reject);
    start(ending.bind(undefined, resolve), ending.bind(undefined, reject));
  });
}

/** Emits on every client object. An error that none listens for is reported once. */
function emit(/** @type {string} */ event, /** @type {unknown} */ value) {
  var heard = session.clients.filter(function (client) {
    return client.listenerCount(event) > 0 && client.emit(event, value);
  });
  if (event === 'error' && heard.length === 0) {
    native.report(value);
  }
}

/**
 * Takes a turn in a device's queue, so that its requests go out and settle in order.
 * @type {(device: Device, send: Send, take: Take, subject?: object) => Promise<any>}
 */
function ask(device, send, take, subject) {
  var retries = RETRIES;
  /** @type {Start} */
  function attempt(resolve, reject) {
    function receive(/** @type {Answer} */ answer) {
      delete receivers[answer.ticket];
      try {
        native.noteAnswer(device, answer);
        resolve(take(answer));
      } catch (error) {
        reject(error);
      }
    }
    try {
      var ticket = session.isOpen ? send(subject) : 0;
    } catch (error) {
      return reject(error);
    }
    if (ticket) {
      receivers[ticket] = receive;
    } else if (ticket === 0) {
      resolve();
    } else if (retries-- > 0) {
      require('timers').setTimeout(attempt, RETRY_PERIOD, resolve, reject);
    } else {
      reject(new RangeError('out of room; raise CONFIG_GUST_OCF_MAX_REQUESTS'));
    }
  }
  var result = (device.queue || Promise.resolve()).then(promise.bind(undefined, attempt));
  device.queue = result.then(Boolean, Boolean);
  // So that the queue's own handler does not hide a rejection that the script ignores.
  return result.then();
}

/** @param {string} path */
function encodePath(path) {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** @type {(device: Device, path: string, query: string, take: Take) => Promise<unknown>} */
function get(device, path, query, take) {
  function send() {
    return native.request(
      device,
      device.origin,
      'GET',
      encodePath(path) + query,
      undefined,
      device
    );
  }
  return ask(device, send, take);
}

/** @param {any} dest */
function deviceOf(dest) {
  return native.known(typeof dest === 'string' ? dest : dest && dest.deviceId);
}

function locate(/** @type {any} */ dest, /** @type {any} */ options) {
  var isId = typeof dest === 'string';
  var device = deviceOf(dest);
  var path = isId || dest.resourcePath === undefined ? device.latest : dest.resourcePath;
  if (path === undefined) {
    throw native.fail('OcfResourceNotFound', 'Access denied', device);
  }
  if (typeof path !== 'string' || typeof options !== 'object') {
    throw new TypeError('the resourcePath must be a string, and the options an object');
  }
  var terms = Object.keys(options)
    .filter(function (key) {
      return options[key] !== undefined && !(isId && FLAGS.includes(key));
    })
    .sort()
    .map(function (key) {
      return encodeURIComponent(key) + '=' + encodeURIComponent(options[key]);
    });
  path = path[0] === '/' ? path : '/' + path;
  return native.remoteFor(device, path, terms.length > 0 ? '?' + terms.join('&') : '');
}

/**
 * Gives the function that sends a request, for when its turn has come. `dest` may choose an endpoint.
 * @type {(remote: Remote, dest: any, method: any, body?: Body, query?: string) => Send}
 */
function sender(remote, dest, method, body, query) {
  var chosen = dest.endpoint || remote.resource.endpoint;
  var uri = encodePath(remote.path) + (query || remote.query);
  return function (subject) {
    var origin = chosen ? chosen.origin : native.routeTo(remote);
    return native.request(remote.device, origin, method, uri, body, subject);
  };
}

function observe(/** @type {Remote} */ remote, /** @type {any} */ dest) {
  var resource = remote.resource;
  /** @type {Observation} */
  var observation = { ticket: 0 };

  function end(/** @type {string} */ message, /** @type {number} */ status) {
    var error = native.fail('OcfObserveError', message, resource, status);
    if (remote.observation === observation) {
      remote.observation = undefined;
      (resource.listenerCount('error') > 0 ? resource : session).emit('error', error);
    }
    return error;
  }

  function take(/** @type {boolean} */ isFirst, /** @type {Answer} */ answer) {
    var status = answer.status;
    observation.ticket = answer.isObserving ? answer.ticket : 0;
    if (answer.isObserving) {
      receivers[answer.ticket] = takeNotification;
    } else {
      delete receivers[answer.ticket];
    }
    if (status === 404 && !isFirst) {
      return native.remove(remote.device, remote.path);
    }
    if (status >= 300) {
      throw end('Server responded with error', status);
    }
    if (!isFirst && remote.observation !== observation) {
      return;
    }
    try {
      native.takeProperties(remote, answer);
    } catch (error) {
      cancel(remote, observation);
      end(error.message, status);
      throw error;
    }
    if (remote.observation === observation && (answer.isObserving || !isFirst)) {
      resource.observable = true;
      resource.emit('update', resource);
      emit('update', resource);
    }
    if (!isFirst && !answer.isObserving) {
      end('the server ended the observation', status);
    }
    return resource;
  }

  function takeNotification(/** @type {Answer} */ answer) {
    try {
      take(false, answer);
    } catch (_error) {
      // It has been emitted, and no promise waits for it.
    }
  }

  remote.observation = observation;
  var send = sender(remote, dest, 'OBSERVE');
  observation.first = ask(remote.device, send, take.bind(undefined, true), resource);
  // For a request that could not even be made. Any other failure has ended it already.
  observation.first.catch(function (error) {
    return session.isOpen && end(error.message, 0);
  });
}

/** Ends an observation, once its first answer has come. If it never began, nothing is sent. */
function cancel(/** @type {Remote} */ remote, /** @type {Observation} */ observation) {
  function send() {
    return native.stopObserving(observation.ticket);
  }
  function resource() {
    return remote.resource;
  }
  return ask(remote.device, send, native.takeProperties.bind(native, remote)).then(
    resource,
    resource
  );
}

/** @param {Remote} remote Its observation, if it has one, is no longer wanted. */
function abandon(remote) {
  var observation = remote.observation;
  remote.observation = undefined;
  remote.ending = observation ? cancel(remote, observation) : remote.ending;
}

/** Starts or ends the observation of a resource, if its listeners have just come or gone. */
function follow(/** @type {Remote} */ remote, /** @type {any} */ dest) {
  var isWanted = !!remote.isFlagged || remote.resource.listenerCount('update') > 0;
  if (!isWanted) {
    abandon(remote);
  } else if (!remote.isWanted) {
    observe(remote, dest);
  }
  remote.isWanted = isWanted;
}

/** @this {any} */
ResourceMethods._listenersChanged = function () {
  if (session.isOpen) {
    follow(this[STATE], caller || this);
    native.listenersChanged();
  }
};

/** @type {(dest: any, options?: any, listener?: any, remove?: any) => unknown} */
function retrieve(dest, options, listener, remove) {
  if (typeof options === 'function') {
    return retrieve(dest, undefined, options, listener);
  }
  options = options === undefined || options === null ? {} : options;
  var remote = locate(dest, options);
  var resource = remote.resource;
  var before = remote.observation;
  var flag = typeof dest === 'string' ? options.observable : undefined;
  var hasListener = listener !== undefined && listener !== null;
  if (hasListener || flag !== undefined) {
    remote.isFlagged = flag === undefined ? remote.isFlagged : !!flag;
    // An observation that has failed starts again.
    remote.isWanted = !!before || (hasListener ? !!remove : !flag);
    caller = dest;
    try {
      if (hasListener) {
        resource[remove ? 'off' : 'on']('update', listener);
      }
    } finally {
      caller = undefined;
    }
    follow(remote, dest);
    var after = remote.observation;
    if (before && !after) {
      return remote.ending;
    }
    if (hasListener || after !== before) {
      return after && !remove ? after.first : resource;
    }
  }
  var take = native.takeProperties.bind(native, remote);
  return ask(remote.device, sender(remote, dest, 'GET'), take, resource);
}

/** @param {any} changed */
function update(changed) {
  var remote = locate(changed, {});
  var resource = remote.resource;
  var properties = changed.properties;
  if (!properties || typeof properties !== 'object') {
    throw new TypeError('update: the properties must be an object');
  }
  var floatNames = changed.floatProperties || resource.floatProperties;
  var send = sender(remote, changed, 'POST', native.encode(properties, remote.floats, floatNames));
  function take(/** @type {Answer} */ answer) {
    native.check('update', resource, answer);
    return resource;
  }
  return ask(remote.device, send, take, resource);
}

function create(/** @type {any} */ first, /** @type {any} */ second) {
  var isSwapped = second && first && (first[STATE] || !first.resourceTypes);
  var init = isSwapped ? second : first;
  var target = isSwapped ? first : second;
  var device = deviceOf(target || init);
  var path = init.resourcePath;
  if (!target && typeof path !== 'string') {
    throw new TypeError('create: the resourcePath must be a string');
  }
  var body = native.encodeInit(init);
  // With no target it is written to its own path, which has no record until it exists.
  var place = target ? locate(target, {}) : { resource: {}, device: device, path: path, query: '' };
  var subject = { deviceId: device.deviceId, resourcePath: place.path };
  function take(/** @type {Answer} */ answer) {
    var made = native.readCreated(body, subject, answer);
    var remote = locate({ deviceId: device.deviceId, resourcePath: made.href }, {});
    return native.takeCreated(remote, made);
  }
  var send = sender(place, target || init, target ? 'POST' : 'PUT', body, '?if=oic.if.create');
  return ask(device, send, take, subject);
}

/** @param {any} dest */
function remove(dest) {
  var remote = locate(dest, {});
  var take = native.check.bind(native, 'delete', remote.resource);
  return ask(remote.device, sender(remote, dest, 'DELETE'), take, remote.resource);
}

function configure(/** @type {any} */ dest, /** @type {any} */ settings) {
  if (!settings || typeof settings.deviceName !== 'string') {
    throw new TypeError('configure: the deviceName must be a string');
  }
  var device = deviceOf(dest);
  var place = settings.location;
  var properties = {
    n: settings.deviceName,
    loc: place && [place.latitude, place.longitude],
    locn: settings.locationName,
    r: settings.region,
    c: settings.currency
  };
  var body = native.encode(properties, undefined, ['loc']);
  if (!device.configuration) {
    // A search for one type does not show where it is. If this fails, the usual path is tried.
    get(device, '/oic/res', '?rt=oic.wk.con', native.takeListing).catch(Boolean);
  }
  function send() {
    var uri = encodePath(device.configuration || '/oic/con');
    var origin = (dest.endpoint || device).origin;
    return native.request(device, origin, 'POST', uri, body, device);
  }
  return ask(device, send, native.check.bind(native, 'configure', device));
}

Object.assign(session, { get: get, promise: promise, emit: emit, onRemoved: abandon });

session.receive = function (answer) {
  (receivers[answer.ticket] || Boolean)(answer);
};

session.end = function () {
  unsettled.splice(0).forEach(function (reject) {
    reject(stopped());
  });
  native.remotes().forEach(function (remote) {
    // Sent once, as a courtesy. A server that misses it finds out when it next notifies.
    native.stopObserving(remote.observation ? remote.observation.ticket : 0);
    remote.resource.removeAllListeners();
  });
};

/** @type {Record<string, Function>} */
var methods = Object.assign(
  { retrieve: retrieve, update: update, create: create, delete: remove, configure: configure },
  native.startDiscovery(ResourceMethods)
);
Object.keys(methods).forEach(function (name) {
  var body = methods[name];
  methods[name] = function () {
    try {
      return session.isOpen
        ? Promise.resolve(body.apply(this, arguments))
        : Promise.reject(stopped());
    } catch (error) {
      return Promise.reject(error);
    }
  };
});
module.exports = methods;
