// The OCF server API: resources, and the dispatch of their requests.
'use strict';

/**
 * @typedef {{ ticket: number, options: object }} Observer
 *
 * @typedef {object} Entry What is kept of a registered resource.
 * @property {any} resource
 * @property {number} id
 * @property {string} path
 * @property {string[]} types
 * @property {Record<string, Function | undefined>} handlers By type of request, and `translate`.
 * @property {Observer[]} observers Oldest first.
 * @property {number[]} [floats]
 * @property {unknown} [pollTimer]
 * @property {boolean} [hasWarned]
 *
 * @typedef {object} Exchange What is kept of a request.
 * @property {number} ticket The stack's, or `SYNTHETIC` or `POLL`.
 * @property {Entry | undefined} entry
 * @property {number | undefined} observer The one that it started.
 * @property {boolean} isAnswered
 */

/** @type {import('./ocf.js').Session} */
var session = $native;
var host = session.host;
var identity = session.identity;
/** @type {any} */
var STATE = session.STATE;
var timers = require('timers');

var GET = 1;
var PUT = 3;
var DELETE = 4;
var GONE = -5;
var BASELINE = 'oic.if.baseline';
var CREATE = 'oic.if.create';
/** In the body of a create, this holds the fields of an init that OCF has no key for. */
var EXTRAS = 'x.org.gust.init';
var LONGEST_LIST = 31;
var POLL_PERIOD = 1000;
/** Stand for the ticket of a request that no peer waits for. */
var SYNTHETIC = 0;
var POLL = -1;
var DONE = Promise.resolve();

/** @type {Record<string, number>} */
var SUCCESS = { retrieve: 205, update: 204, create: 201, delete: 202 };
/** @type {Record<string, number>} */
var FAILURE = { NotFoundError: 404, NotSupportedError: 405, SecurityError: 401 };

/** @type {(Entry | undefined)[]} By id. */
var entries = [];
/** @type {Entry | undefined} */
var newest;
/** @type {Entry['handlers']} */
var fallbacks = {};
/** @type {any} */
var ResourceMethods = {};
/** @type {any} */
var api = {};
var hasWarnedOfSecurity = false;

/** @param {string} message */
function mismatch(message) {
  var error = new TypeError(message);
  return Object.defineProperty(error, 'name', { value: 'TypeMismatchError', writable: true });
}

/** @param {unknown} list */
function isNames(list) {
  return (
    Array.isArray(list) &&
    list.length <= LONGEST_LIST &&
    list.every(function (name) {
      return typeof name === 'string' && name !== '';
    })
  );
}

/** @param {(entry: Entry) => unknown} test */
function find(test) {
  return entries.find(function (entry) {
    return entry && test(entry);
  });
}

/** @param {unknown} path */
function entryAt(path) {
  return find(function (entry) {
    return entry.path === path;
  });
}

/**
 * @param {any} resource
 * @returns {Entry}
 */
function entryOf(resource) {
  if (!Object.prototype.isPrototypeOf.call(ResourceMethods, resource)) {
    throw mismatch('not a registered resource');
  }
  return resource[STATE];
}

/** @param {Entry} entry */
function showAddress(entry) {
  entry.resource.deviceId = identity.device.uuid;
  entry.resource.endpoints = host.origins().map(function (origin) {
    return { origin: origin, priority: 1 };
  });
}

/**
 * @param {any} init
 * @param {boolean} [isHandle]
 * @returns {Entry}
 */
function register(init, isHandle) {
  /** @type {any} */
  var resource = Object.create(ResourceMethods);
  /** @type {Record<string, unknown>} */
  var defaults = {
    resourcePath: '',
    resourceTypes: [],
    interfaces: isHandle && [BASELINE],
    discoverable: !!isHandle,
    observable: !!isHandle,
    secure: false,
    slow: false,
    mediaTypes: [],
    properties: {},
    links: undefined,
    floatProperties: undefined
  };
  Object.keys(defaults).forEach(function (key) {
    var value = init && init[key] !== undefined ? init[key] : defaults[key];
    if (value !== undefined) {
      resource[key] = Array.isArray(value) && key !== 'properties' ? value.slice() : value;
    }
  });
  var path = resource.resourcePath;
  var types = resource.resourceTypes;
  if (
    typeof path !== 'string' ||
    path[0] !== '/' ||
    !isNames(types) ||
    types.length === 0 ||
    !isNames(resource.interfaces)
  ) {
    throw mismatch('Invalid ResourceInit');
  }
  if (resource.secure && !host.allowsInsecure) {
    throw session.fail(
      'SecurityError',
      'this build has no OCF security; to serve the resource unencrypted, set ' +
        'CONFIG_GUST_OCF_ALLOW_INSECURE, or --allow-insecure-ocf on a PC',
      resource
    );
  }
  var interfaces = resource.interfaces.map(function (/** @type {string} */ name) {
    return name.startsWith('/oic/if/') ? 'oic.if.' + name.slice(8) : name;
  });
  var id = host.register(
    path,
    host.encode(types),
    host.encode(interfaces.includes(BASELINE) ? interfaces : interfaces.concat(BASELINE)),
    resource.discoverable,
    resource.observable
  );
  if (id < 0) {
    throw session.refusal(id, 'MAX_RESOURCES', resource);
  }
  if (resource.secure && !hasWarnedOfSecurity) {
    hasWarnedOfSecurity = true;
    host.report(path + ' asks for security, but is served unencrypted', true);
  }
  newest = {
    resource: resource,
    id: id,
    path: path,
    types: types.slice(),
    handlers: {},
    observers: []
  };
  entries[id] = resource[STATE] = newest;
  showAddress(newest);
  resource.active = true;
  return newest;
}

/** @param {Entry} entry */
function unregister(entry) {
  if (entries[entry.id] === entry) {
    entries[entry.id] = undefined;
    entry.resource.active = false;
    entry.observers = [];
    timers.clearInterval(entry.pollTimer);
    host.setInert(entry.id);
    host.unregister(entry.id);
  }
}

/**
 * A link of a collection, in the view `oic.if.ll` or in the view `oic.if.b`.
 * @this {boolean} Whether it is the second.
 * @param {any} link A resource, or a link as OCF writes it.
 */
function showLink(link) {
  var href = link.resourcePath || link.href;
  var entry = entryAt(href);
  if (this) {
    return { href: href, rep: entry ? translate(entry, {}) : {} };
  }
  var linked = entry ? entry.resource : link;
  return link.href ? link : { href: href, rt: linked.resourceTypes, if: linked.interfaces };
}

/**
 * @param {Entry} entry
 * @param {object} options
 */
function translate(entry, options) {
  var translator = entry.handlers.translate;
  return (translator ? translator.call(entry.resource, options) : entry.resource.properties) || {};
}

/**
 * @param {Entry} entry
 * @param {any} options
 */
function representation(entry, options) {
  var links = entry.resource.links;
  if (!links || entry.handlers.translate) {
    return translate(entry, options);
  }
  var view = options.if || entry.resource.interfaces[0];
  var properties = translate(entry, options);
  if (view === 'oic.if.ll' || view === 'oic.if.b') {
    return links.map(showLink, view === 'oic.if.b');
  }
  return view === BASELINE
    ? Object.assign({ links: links.map(showLink, false) }, properties)
    : properties;
}

/**
 * @param {Entry} entry
 * @param {unknown} [data] What to send in place of each observer's representation.
 */
function notify(entry, data) {
  var failures = entry.observers.slice().map(function (observer) {
    var body = data || representation(entry, observer.options);
    var code = host.notify(observer.ticket, body, entry.floats, entry.resource.floatProperties);
    if (code > 0 && !entry.hasWarned) {
      entry.hasWarned = true;
      host.report(
        'an observer of ' +
          entry.path +
          ' fell behind and misses notifications; notify less often, or raise CONFIG_GUST_OCF_BUFFER_SIZE',
        true
      );
    }
    return code < 0 && code !== GONE && session.refusal(code);
  });
  if (failures.some(Boolean)) {
    throw failures.find(Boolean);
  }
}

/**
 * @param {Entry | undefined} entry
 * @param {number | undefined} ticket
 */
function removeObserver(entry, ticket) {
  var observers = entry ? entry.observers : [];
  var index = observers.findIndex(function (observer) {
    return observer.ticket === ticket;
  });
  return index < 0 ? undefined : observers.splice(index, 1)[0];
}

/** @param {any} resource What a create answers with. */
function describe(resource) {
  /** @type {Record<string, unknown>} */
  var description = {
    href: resource.resourcePath,
    rt: resource.resourceTypes,
    if: resource.interfaces,
    p: { bm: (resource.discoverable ? 1 : 0) + (resource.observable ? 2 : 0) },
    rep: resource.properties
  };
  description[EXTRAS] = { slow: resource.slow, mediaTypes: resource.mediaTypes };
  return description;
}

/**
 * The init in the body of a create.
 * @param {any} body
 * @param {string | undefined} path
 */
function initOf(body, path) {
  var bitmap = body.p && body.p.bm;
  var flags = { discoverable: (bitmap & 1) > 0, observable: (bitmap & 2) > 0 };
  var init = Object.assign({}, body[EXTRAS] || flags);
  var fields = {
    resourcePath: path || body.href,
    resourceTypes: body.rt,
    interfaces: body.if,
    properties: body.rep
  };
  Object.entries(fields).forEach(function (field) {
    if (field[1] !== undefined) {
      init[field[0]] = field[1];
    }
  });
  return init;
}

/**
 * Sends the one answer that a request may have.
 * @param {any} request
 * @param {number} failure A status, or 0 for success.
 * @param {any} [data]
 */
function answer(request, failure, data) {
  /** @type {Exchange} */
  var exchange = request[STATE];
  var entry = exchange.entry;
  var code = GONE;
  if (!session.isOpen) {
    return Promise.reject(session.fail('OcfDeviceError', 'the stack is stopped'));
  }
  try {
    if (!exchange.isAnswered) {
      var type = request.type;
      if (failure) {
        removeObserver(entry, exchange.observer);
      } else if (
        data === undefined ||
        data === null ||
        (data[STATE] && data[STATE].resource === data)
      ) {
        if (type === 'create') {
          entry = data ? data[STATE] : entryAt(request.data.resourcePath) || newest;
          data = entry && describe(entry.resource);
        } else {
          entry = data ? data[STATE] : entry;
          var isWanted = type === 'retrieve' && exchange.ticket > 0;
          data = isWanted && entry ? representation(entry, request.options) : undefined;
        }
      } else if (typeof data !== 'object') {
        throw new TypeError('respond: the data must be an object');
      }
      code = 0;
      if (exchange.ticket > 0) {
        var names = entry && entry.resource.floatProperties;
        var status = failure || SUCCESS[type];
        code = host.respond(exchange.ticket, status, data, entry && entry.floats, names);
      } else if (exchange.ticket === POLL && !failure && exchange.entry) {
        notify(exchange.entry, data);
      }
      exchange.isAnswered = true;
    }
    return code < 0 ? Promise.reject(session.refusal(code, '', request.source)) : DONE;
  } catch (error) {
    if (!failure) {
      abandon(request);
    }
    return Promise.reject(error);
  }
}

/**
 * Gives the client a server error, unless it has had its answer.
 * @param {any} request
 * @param {number} [status]
 */
function abandon(request, status) {
  answer(request, status || 500).catch(Boolean);
}

/**
 * @constructor
 * @param {string} type
 * @param {Entry | undefined} entry
 * @param {string} path
 * @param {object} options
 * @param {number} ticket
 * @param {number} [observer]
 */
function Request(type, entry, path, options, ticket, observer) {
  /** @type {any} */
  var request = this;
  request.type = type;
  if (entry) {
    request.target = entry.resource;
  }
  request.source = {
    deviceId: session.senderOf && session.senderOf(ticket),
    resourcePath: path
  };
  request.options = options;
  request.data = undefined;
  request[STATE] = { ticket: ticket, entry: entry, observer: observer, isAnswered: false };
}

/** @param {unknown} [data] */
Request.prototype.respond = function (data) {
  return answer(this, 0, data);
};

/** @param {any} error */
Request.prototype.respondWithError = function (error) {
  return answer(this, +FAILURE[error && error.name] || 500);
};

/**
 * Runs the script's code. If that fails, at once or by a promise, so does the request.
 * @param {Function} handler
 * @param {unknown} self
 * @param {any} request
 * @param {boolean} [observe]
 */
function run(handler, self, request, observe) {
  try {
    var result =
      observe === undefined ? handler.call(self, request) : handler.call(self, request, observe);
    if (result !== undefined && result !== DONE && result instanceof Promise) {
      result.catch(failed.bind(undefined, request));
    }
  } catch (error) {
    failed(request, error);
  }
}

/**
 * @param {any} request
 * @param {unknown} error
 */
function failed(request, error) {
  abandon(request);
  host.report(error);
}

function isRetrieveHeard() {
  return session.servers.some(function (emitter) {
    return emitter.listenerCount('retrieve') > 0;
  });
}

/**
 * The listeners for a type of request, as `emit` would call them, each after its emitter.
 * Those that were added with `once` are removed.
 * @param {string} type
 * @returns {any[] | undefined}
 */
function takeListeners(type) {
  /** @type {any[]} */
  var found = [];
  for (var i = 0; i < session.servers.length; i++) {
    var emitter = session.servers[i];
    // On a handle with both APIs, 'update' is the client's event.
    if (!(type === 'update' && emitter[STATE].hasBoth)) {
      host.takeListeners(emitter, type, found);
    }
  }
  return found.length > 0 ? found : undefined;
}

/**
 * @param {any} request
 * @param {Entry | undefined} entry
 */
function dispatch(request, entry) {
  var type = request.type;
  var handler = entry && entry.handlers[type];
  if (handler || fallbacks[type]) {
    return run(
      handler || /** @type {Function} */ (fallbacks[type]),
      handler ? request.target : session.servers[0],
      request
    );
  }
  var listeners = takeListeners(type);
  if (!listeners) {
    return type === 'retrieve' ? answer(request, 0) : abandon(request, 405);
  }
  var data = request.data;
  if (type === 'update' && !('properties' in data)) {
    Object.defineProperty(data, 'properties', { value: Object.assign({}, data), writable: true });
  }
  if (request.observe && entry && !entry.pollTimer) {
    entry.pollTimer = timers.setInterval(poll, POLL_PERIOD, entry);
  }
  for (var i = 0; i < listeners.length; i += 2) {
    run(
      listeners[i + 1],
      listeners[i],
      request,
      type === 'retrieve' ? !!request.observe : undefined
    );
  }
}

/**
 * Raises a retrieve that no peer has sent.
 * @param {Entry} entry
 * @param {Observer} observer
 * @param {number} ticket
 */
function raise(entry, observer, ticket) {
  /** @type {any} */
  var request = new Request('retrieve', entry, entry.path, observer.options, ticket);
  request.observe = ticket === POLL;
  dispatch(request, entry);
}

/** @param {Entry} entry Asked for its state, since programs for zephyr.js never notify. */
function poll(entry) {
  var isHandled = entry.handlers.retrieve || fallbacks.retrieve;
  if (entry.observers.length > 0 && !isHandled && isRetrieveHeard()) {
    raise(entry, entry.observers[0], POLL);
  } else {
    entry.pollTimer = timers.clearInterval(entry.pollTimer);
  }
}

/**
 * @param {number} ticket
 * @param {number} method
 * @param {any} target The id of a resource, or else a path.
 * @param {any} options
 * @param {import('./ocf.js').Body} body
 * @param {number} [observer] Negative for one that has cancelled.
 */
session.handlers[0] = function (ticket, method, target, options, body, observer) {
  var entry = typeof target === 'number' ? entries[target] : undefined;
  var type = 'retrieve';
  var data;
  options = options || {};
  if (method === DELETE) {
    type = 'delete';
  } else if (method !== GET) {
    var isCreate = options.if === CREATE;
    try {
      data = host.decode(body, isCreate ? undefined : entry) || {};
    } catch (_error) {
      return host.respond(ticket, 503);
    }
    // OIC 1.1 creates a resource by writing to its path.
    if (isCreate || (!entry && (method === PUT || data.rt))) {
      type = 'create';
      delete options.if;
      target = entry && method === PUT ? entry.path : target;
      entry = method === PUT ? undefined : entry;
      data = initOf(data, entry ? undefined : target);
    } else {
      type = 'update';
      delete data.rt;
      delete data.if;
    }
  }
  if (!entry && type !== 'create') {
    return host.respond(ticket, 404);
  }
  /** @type {any} */
  var request = new Request(type, entry, entry ? entry.path : target, options, ticket, observer);
  request.data = data;
  if (observer && entry) {
    request.observe = observer > 0;
    if (observer > 0) {
      entry.observers.push({ ticket: observer, options: Object.assign({}, options) });
    } else {
      removeObserver(entry, -observer);
    }
  }
  dispatch(request, entry);
};

/** @param {number} ticket */
session.handlers[1] = function (ticket) {
  find(function (entry) {
    var observer = removeObserver(entry, ticket);
    if (observer) {
      raise(entry, observer, SYNTHETIC);
    }
    return observer;
  });
};

'retrieve update delete create translate'.split(' ').forEach(function (type) {
  /**
   * @this {any}
   * @param {unknown} handler
   */
  function setHandler(handler) {
    if (typeof handler !== 'function') {
      throw mismatch('on' + type + ': the handler must be a function');
    }
    ((this && this[STATE] && this[STATE].handlers) || fallbacks)[type] = handler;
    markInert();
    return this;
  }
  ResourceMethods['on' + type] = setHandler;
  if (type !== 'translate') {
    api['on' + type] = setHandler;
  }
});

Object.assign(
  api,
  session.promising({
    /**
     * @this {any}
     * @param {unknown} init
     */
    register: function (init) {
      var entry = register(init, this && this[STATE] && this[STATE].isHandle);
      markInert();
      identity.publish();
      return entry.resource;
    },
    /** @param {unknown} resource */
    unregister: function (resource) {
      unregister(entryOf(resource));
      identity.publish();
    },
    /** @param {unknown} resource */
    notify: function (resource) {
      notify(entryOf(resource));
    },
    /**
     * @param {any} request
     * @param {unknown} error
     * @param {unknown} data
     */
    respond: function (request, error, data) {
      return error ? request.respondWithError(error) : request.respond(data);
    }
  })
);

ResourceMethods.notify = function () {
  return api.notify(this);
};
ResourceMethods.unregister = function () {
  return api.unregister(this);
};

/** @param {(entry: Entry) => void} visit */
function each(visit) {
  find(function (entry) {
    visit(entry);
  });
}

/** Lets the native side answer retrieves of the resources for which no script code would run. */
function markInert() {
  var isHeard = fallbacks.retrieve || isRetrieveHeard();
  each(function (entry) {
    var isActive =
      isHeard || entry.handlers.retrieve || entry.handlers.translate || entry.resource.links;
    host.setInert(entry.id, isActive ? undefined : entry);
  });
}

session.listenerWatchers.push(markInert);
session.networkWatchers.push(function () {
  each(showAddress);
});
session.endings.push(function () {
  each(unregister);
  identity.serve();
});

identity.serve(function () {
  /** @type {string[]} */
  var types = [];
  each(function (entry) {
    types = types.concat(entry.types);
    entry.resource.deviceId = identity.device.uuid;
  });
  return types;
});

var configuration = register({
  resourcePath: '/oic/con',
  resourceTypes: ['oic.wk.con'],
  interfaces: ['oic.if.rw'],
  discoverable: true,
  floatProperties: ['loc']
});
configuration.types = [];
newest = undefined;

/** @param {any} request */
function serveConfiguration(request) {
  /** @type {Record<string, unknown>} */
  var changes = {};
  var isValid = ['n', 'loc', 'locn', 'r', 'c'].every(function (key) {
    var value = request.data && request.data[key];
    if (value === undefined) {
      return true;
    }
    changes[key] = value;
    return key === 'loc'
      ? Array.isArray(value) && value.length === 2 && value.every(Number.isFinite)
      : typeof value === 'string' && value.length <= 64;
  });
  if (request.type === 'create' || request.type === 'delete') {
    abandon(request, 405);
  } else if (isValid) {
    answer(request, 0, identity.configure(changes));
  } else {
    abandon(request, 400);
  }
}
Object.keys(SUCCESS).forEach(function (type) {
  configuration.handlers[type] = serveConfiguration;
});

module.exports = api;
