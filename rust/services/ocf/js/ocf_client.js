// The OCF client API: requests and observations.
'use strict';

/**
 * @typedef {import('./ocf_peers.js').Remote} Remote
 * @typedef {import('./ocf_peers.js').Answer} Answer
 */

/** @type {import('./ocf.js').Session} */
var session = $native;
var host = session.host;
/** @type {any} */
var STATE = session.STATE;
/** @type {import('./ocf_peers.js').Peers} */
var peers = host.run('ocf_peers.js', session);
/** @type {import('./ocf_discovery.js').Discovery} */
var discovery = host.run('ocf_discovery.js', { session: session, peers: peers });

var GET = 1;
var POST = 2;
var PUT = 3;
var DELETE = 4;
/** In the body of a create, this holds the fields of an init that OCF has no key for. */
var EXTRAS = 'x.org.gust.init';
/** With a device id for a destination, these options are not part of the query. */
var FLAGS = ['observable', 'discoverable', 'secure', 'slow'];

/**
 * @param {any} dest
 * @param {any} [options]
 * @returns {Remote}
 */
function locate(dest, options) {
  var isId = typeof dest === 'string';
  var device = peers.known(isId ? dest : dest && dest.deviceId);
  var path = isId || dest.resourcePath === undefined ? device.latest : dest.resourcePath;
  if (path === undefined) {
    throw session.fail('OcfResourceNotFound', 'Access denied', device);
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
  return peers.remoteFor(device, path, terms.length > 0 ? '?' + terms.join('&') : '');
}

/** @param {Remote} remote The record with no query, which knows the route and the floats. */
function baseOf(remote) {
  return peers.remotesAt(remote.device, remote.path)[0] || remote;
}

/**
 * Gives the function that sends a request, for when its turn has come.
 * @param {Remote} remote
 * @param {any} dest It may choose an endpoint.
 * @param {number} method
 * @param {Uint8Array} [body]
 * @param {string} [query]
 * @param {boolean} [observe]
 */
function sender(remote, dest, method, body, query, observe) {
  var chosen = dest.endpoint || remote.resource.endpoint;
  var uri = peers.encodePath(remote.path) + (query || remote.query);
  return function () {
    var origin = chosen ? chosen.origin : baseOf(remote).route || remote.device.origin;
    return host.request(origin, remote.device.isOcf, method, uri, body, observe);
  };
}

/**
 * Replaces the properties with those of an answer.
 * @param {Remote} remote
 * @param {Answer} answer
 */
function takeProperties(remote, answer) {
  var resource = remote.resource;
  var content = peers.contentOf(answer, 'retrieve', resource, baseOf(remote));
  if (resource.resourceTypes.length === 0) {
    peers.describe(remote, { resourceTypes: names(content.rt), interfaces: names(content.if) });
  }
  delete content.rt;
  delete content.if;
  resource.properties = content;
  return resource;
}

/** @param {unknown} list A peer's. */
function names(list) {
  return Array.isArray(list) ? list.map(String) : undefined;
}

/**
 * @param {Remote} remote
 * @param {Error} error
 */
function emitError(remote, error) {
  if (remote.resource.listenerCount('error') > 0) {
    remote.resource.emit('error', error);
  } else {
    peers.emit('error', error);
  }
}

/**
 * Starts an observation.
 * @param {Remote} remote
 * @param {any} dest
 */
function observe(remote, dest) {
  var resource = remote.resource;
  /** @type {NonNullable<Remote['observation']>} */
  var observation = { ticket: 0 };

  /**
   * @param {string} message
   * @param {number} status
   */
  function end(message, status) {
    var error = session.fail('OcfObserveError', message, resource, Math.max(status, 0));
    if (remote.observation === observation) {
      remote.observation = undefined;
      emitError(remote, error);
    }
    return error;
  }

  /**
   * @param {Answer} answer
   * @param {boolean} [isFirst]
   */
  function take(answer, isFirst) {
    var status = answer.status;
    observation.ticket = answer.isObserving ? answer.ticket : 0;
    if (answer.isObserving) {
      peers.receivers[answer.ticket] = takeNotification;
    } else {
      delete peers.receivers[answer.ticket];
    }
    if (status === 404 && !isFirst) {
      return peers.remove(remote.device, remote.path);
    }
    if (status >= 300) {
      throw end('Server responded with error', status);
    }
    if (!isFirst && remote.observation !== observation) {
      return;
    }
    try {
      takeProperties(remote, answer);
    } catch (error) {
      cancel(remote, observation);
      end(error.message, status);
      throw error;
    }
    if (remote.observation === observation && (answer.isObserving || !isFirst)) {
      resource.observable = true;
      resource.emit('update', resource);
      peers.emit('update', resource);
    }
    if (!isFirst && !answer.isObserving) {
      end('the server ended the observation', status);
    }
    return resource;
  }

  /** @param {Answer} answer */
  function takeNotification(answer) {
    try {
      take(answer);
    } catch (_error) {
      // It has been emitted, and no promise waits for it.
    }
  }

  remote.observation = observation;
  observation.first = peers.ask(
    remote.device,
    sender(remote, dest, GET, undefined, '', true),
    function (answer) {
      return take(answer, true);
    },
    resource
  );
  // For a request that could not even be made. Any other failure has ended it already.
  observation.first.catch(function (error) {
    if (session.isOpen) {
      end(error.message, 0);
    }
  });
}

/**
 * Ends an observation, once its first answer has come. If it never began, nothing is sent.
 * @param {Remote} remote
 * @param {{ ticket: number }} observation
 */
function cancel(remote, observation) {
  function send() {
    return observation.ticket && Math.max(host.stopObserving(observation.ticket), 0);
  }
  function resource() {
    return remote.resource;
  }
  var ended = peers.ask(remote.device, send, takeProperties.bind(undefined, remote));
  return ended.then(resource, resource);
}

/**
 * Starts or ends the observation of a resource, if its listeners have just come or gone.
 * @param {Remote} remote
 * @param {any} dest
 */
function follow(remote, dest) {
  var isWanted = !!remote.isFlagged || remote.resource.listenerCount('update') > 0;
  var observation = remote.observation;
  if (isWanted && !remote.isWanted) {
    observe(remote, dest);
  } else if (!isWanted && observation) {
    remote.observation = undefined;
    remote.ending = cancel(remote, observation);
  }
  remote.isWanted = isWanted;
}

/** @type {any} The destination of the call that is adding a listener. */
var caller;

/** @this {any} */
peers.ResourceMethods._listenersChanged = function () {
  if (session.isOpen) {
    follow(this[STATE], caller || this);
    discovery.adjustLater();
  }
};

peers.onRemoved = function (remote) {
  var observation = remote.observation;
  remote.observation = undefined;
  if (observation) {
    cancel(remote, observation);
  }
  discovery.unsee(remote);
  discovery.adjustLater();
};

/**
 * @param {any} dest
 * @param {any} [options]
 * @param {any} [listener]
 * @param {boolean} [remove]
 * @returns {unknown}
 */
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
  var take = takeProperties.bind(undefined, remote);
  return peers.ask(remote.device, sender(remote, dest, GET), take, resource);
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
  var send = sender(remote, changed, POST, host.encode(properties, remote.floats, floatNames));
  function take(/** @type {Answer} */ answer) {
    peers.check(answer, 'update', resource);
    return resource;
  }
  return peers.ask(remote.device, send, take, resource);
}

/**
 * @param {any} init
 * @param {any} [target]
 * @returns {unknown}
 */
function create(init, target) {
  if (target && init && (init[STATE] || !init.resourceTypes)) {
    var swapped = init;
    init = target;
    target = swapped;
  }
  var dest = target || init;
  var device = peers.known(typeof dest === 'string' ? dest : dest && dest.deviceId);
  var path = init.resourcePath;
  if (!target && typeof path !== 'string') {
    throw new TypeError('create: the resourcePath must be a string');
  }
  var extras = Object.assign({}, init);
  'deviceId endpoint resourcePath resourceTypes interfaces properties'
    .split(' ')
    .forEach(function (key) {
      delete extras[key];
    });
  /** @type {Record<string, unknown>} */
  var request = {
    href: path,
    rt: init.resourceTypes,
    if: init.interfaces,
    p: { bm: (init.discoverable ? 1 : 0) + (init.observable ? 2 : 0) },
    rep: init.properties
  };
  request[EXTRAS] = extras;
  var body = host.encode(request, undefined, init.floatProperties);
  // With no target it is written to its own path, which has no record until it exists.
  var place = target ? locate(target, {}) : { resource: {}, device: device, path: path, query: '' };
  var subject = { deviceId: device.deviceId, resourcePath: place.path };
  var sent = host.decode(body);

  function take(/** @type {Answer} */ answer) {
    var made = Object.assign(sent, peers.contentOf(answer, 'create', subject));
    var bitmap = made.p && made.p.bm;
    var more = made[EXTRAS] || {};
    var remote = locate({ deviceId: device.deviceId, resourcePath: made.href }, {});
    peers.describe(remote, {
      resourceTypes: names(made.rt),
      interfaces: names(made.if),
      mediaTypes: names(more.mediaTypes),
      discoverable: (bitmap & 1) > 0,
      observable: (bitmap & 2) > 0,
      slow: !!more.slow
    });
    remote.resource.properties = made.rep || {};
    return remote.resource;
  }
  var send = sender(place, dest, target ? POST : PUT, body, '?if=oic.if.create');
  return peers.ask(device, send, take, subject);
}

/** @param {any} dest */
function remove(dest) {
  var remote = locate(dest, {});
  function take(/** @type {Answer} */ answer) {
    peers.check(answer, 'delete', remote.resource);
  }
  return peers.ask(remote.device, sender(remote, dest, DELETE), take, remote.resource);
}

/**
 * @param {any} dest
 * @param {any} settings
 */
function configure(dest, settings) {
  if (!settings || typeof settings.deviceName !== 'string') {
    throw new TypeError('configure: the deviceName must be a string');
  }
  var device = peers.known(typeof dest === 'string' ? dest : dest && dest.deviceId);
  var place = settings.location;
  var properties = {
    n: settings.deviceName,
    loc: place && [place.latitude, place.longitude],
    locn: settings.locationName,
    r: settings.region,
    c: settings.currency
  };
  var body = host.encode(properties, undefined, ['loc']);
  if (!device.configuration) {
    // A search for one type does not show where it is. If this fails, the usual path is tried.
    var absorb = function (/** @type {Answer} */ answer) {
      discovery.absorb(answer, [], false);
    };
    peers.get(device, '/oic/res?rt=oic.wk.con', absorb).catch(Boolean);
  }
  function send() {
    var uri = peers.encodePath(device.configuration || '/oic/con');
    return host.request(
      dest.endpoint ? dest.endpoint.origin : device.origin,
      device.isOcf,
      POST,
      uri,
      body
    );
  }
  function take(/** @type {Answer} */ answer) {
    peers.check(answer, 'configure', device);
  }
  return peers.ask(device, send, take, device);
}

session.endings.push(function () {
  peers.devices.forEach(function (device) {
    device.remotes.forEach(function (remote) {
      // Sent once, as a courtesy. A server that misses it finds out when it next notifies.
      host.stopObserving(remote.observation ? remote.observation.ticket : 0);
      remote.resource.removeAllListeners();
    });
  });
});

module.exports = session.promising(
  Object.assign(
    { retrieve: retrieve, update: update, create: create, delete: remove, configure: configure },
    discovery.methods
  )
);
