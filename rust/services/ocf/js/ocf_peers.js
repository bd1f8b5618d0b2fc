// What the OCF client knows of other devices and their resources, and how it asks them.
'use strict';

/**
 * @typedef {import('./ocf.js').Body} Body
 *
 * @typedef {object} Device
 * @property {string} deviceId
 * @property {string} origin Where it last answered a search from.
 * @property {boolean} isOcf Whether it speaks OCF, and not only OIC 1.1.
 * @property {number} heard When it last answered.
 * @property {Remote[]} remotes
 * @property {Promise<unknown>} queue Settles once its last request has.
 * @property {boolean} [isAdrift] Whether a request to its origin has gone unanswered.
 * @property {string} [latest] The path that was reported last.
 * @property {string} [configuration] The path of its configuration resource.
 * @property {object} [info] The properties of its `/oic/d`, for when it is lost.
 *
 * @typedef {object} Remote What is kept of a ClientResource.
 * @property {any} resource
 * @property {Device} device
 * @property {string} path
 * @property {string} query Empty, or encoded and starting with "?".
 * @property {string} [route] Where it is served, unless that is its device's origin.
 * @property {number} [weight] How many ordinary resources its link counts as.
 * @property {boolean} [isListed] Whether discovery has shown it.
 * @property {boolean} [isProbed] Whether its server is being asked if it still exists.
 * @property {number[]} [floats]
 * @property {boolean} [isFlagged] Whether it is observed the zephyr.js way, with no listener.
 * @property {boolean} [isWanted] Whether it was to be observed, when that was last looked at.
 * @property {{ ticket: number, first?: Promise<unknown> }} [observation]
 * @property {Promise<unknown>} [ending] Settles when its last observation has been cancelled.
 *
 * @typedef {object} Answer
 * @property {number} ticket
 * @property {number} status Negative for a failure, which follows `gust_ocf::Failure`.
 * @property {string} origin
 * @property {boolean} isOcf
 * @property {Body} body
 * @property {boolean} isObserving
 */

/** @type {import('./ocf.js').Session} */
var session = $native;
var host = session.host;
/** @type {any} */
var STATE = session.STATE;
var timers = require('timers');
var now = require('performance').now;

var TABLE_FULL = -1;
var TIMED_OUT = -1;
/** A request that finds the stack's table full waits for a place, for as long as an answer may take. */
var RETRY_PERIOD = 50;
var RETRIES = 300;
var FAILURES = [
  'no answer in time',
  'the request could not be sent',
  'the peer rejected the request',
  'the answer came garbled',
  'the answer is past CONFIG_GUST_OCF_MAX_BODY_SIZE',
  'out of room; raise CONFIG_GUST_OCF_BUFFER_SIZE'
];

/** @type {Device[]} */
var devices = [];
/** @type {Function[]} Rejects each promise that is not settled. */
var unsettled = [];
/** @type {Record<number, ((answer: Answer) => void) | undefined>} By ticket. */
var receivers = {};
/** @type {any} */
var ResourceMethods = Object.create(require('events').prototype);

/**
 * @template T
 * @param {T[]} list
 * @param {T} item
 */
function discard(list, item) {
  var index = list.indexOf(item);
  return index >= 0 && list.splice(index, 1);
}

/**
 * A promise that `stop()` rejects.
 * @param {(resolve: (value?: any) => void, reject: (error: unknown) => void) => void} start
 * @returns {Promise<any>}
 */
function promise(start) {
  return new Promise(function (resolve, reject) {
    /** @param {Function} settle */
    function ending(settle) {
      return function (/** @type {unknown} */ value) {
        discard(unsettled, reject);
        settle(value);
      };
    }
    unsettled.push(reject);
    if (session.isOpen) {
      start(ending(resolve), ending(reject));
    } else {
      rejectUnsettled();
    }
  });
}

function rejectUnsettled() {
  unsettled.splice(0).forEach(function (reject) {
    reject(session.fail('OcfDeviceError', 'the stack is stopped'));
  });
}

/**
 * Emits on every client object. An error that none listens for is reported once.
 * @param {string} event
 * @param {unknown} value
 */
function emit(event, value) {
  var heard = session.clients.filter(function (client) {
    return client.listenerCount(event) > 0 && client.emit(event, value);
  });
  if (event === 'error' && heard.length === 0) {
    host.report(value);
  }
}

/** @param {unknown} deviceId */
function deviceWith(deviceId) {
  return devices.find(function (device) {
    return device.deviceId === deviceId;
  });
}

/**
 * @param {Device} device
 * @param {string} path
 * @returns {Remote[]} One for each query, the empty one first.
 */
function remotesAt(device, path) {
  return device.remotes.filter(function (remote) {
    return remote.path === path;
  });
}

/**
 * Shows what is known of a resource on its object.
 * @param {Remote} remote
 * @param {any} fields
 */
function describe(remote, fields) {
  var resource = remote.resource;
  Object.keys(resource).forEach(function (key) {
    var value = fields[key];
    if (value !== undefined && key !== 'properties' && key !== 'endpoint') {
      resource[key] = Array.isArray(value) ? value.slice() : value;
    }
  });
  resource.resourceType = resource.resourceTypes[0];
}

/**
 * The one record for a device, a path and a query, which this makes if need be.
 * @param {Device} device
 * @param {string} path
 * @param {string} query
 * @returns {Remote}
 */
function remoteFor(device, path, query) {
  var remote = remotesAt(device, path).find(function (other) {
    return other.query === query;
  });
  if (!remote) {
    var base = query ? remoteFor(device, path, '') : undefined;
    var resource = Object.assign(Object.create(ResourceMethods), {
      deviceId: device.deviceId,
      resourcePath: path,
      resourceTypes: [],
      interfaces: [],
      mediaTypes: [],
      discoverable: false,
      observable: false,
      secure: false,
      slow: false,
      endpoints: [{ origin: device.origin, priority: 1 }],
      properties: {}
    });
    remote = resource[STATE] = { resource: resource, device: device, path: path, query: query };
    device.remotes.push(remote);
    describe(remote, base ? base.resource : {});
  }
  return remote;
}

/**
 * Forgets a resource that its server no longer has, and says so.
 * @param {Device} device
 * @param {string} path
 */
function remove(device, path) {
  remotesAt(device, path).forEach(function (remote) {
    discard(device.remotes, remote);
    peers.onRemoved(remote);
    session.later(function () {
      remote.resource.emit('delete', remote.resource);
    });
  });
}

/** @param {string} path */
function encodePath(path) {
  return path.split('/').map(encodeURIComponent).join('/');
}

/**
 * Takes a turn in a device's queue, so that its requests go out and settle in order.
 * @param {Device} device
 * @param {() => number} send Gives a ticket, a refusal, or 0 if there is nothing to ask after all.
 * @param {(answer: Answer) => unknown} take Its result is the promise's.
 * @param {object} [subject]
 */
function ask(device, send, take, subject) {
  var retries = RETRIES;
  /**
   * @param {(value?: unknown) => void} resolve
   * @param {(error: unknown) => void} reject
   */
  function attempt(resolve, reject) {
    var ticket = session.isOpen ? send() : 0;
    if (ticket === TABLE_FULL && retries-- > 0) {
      timers.setTimeout(attempt, RETRY_PERIOD, resolve, reject);
    } else if (ticket < 0) {
      reject(session.refusal(ticket, 'MAX_REQUESTS', subject));
    } else if (ticket === 0) {
      resolve();
    } else {
      receivers[ticket] = function (answer) {
        delete receivers[ticket];
        if (answer.status > 0) {
          device.heard = now();
          device.isOcf = answer.status < 300 ? answer.isOcf : device.isOcf;
        } else if (answer.status === TIMED_OUT) {
          peers.onSilence(device);
        }
        try {
          resolve(take(answer));
        } catch (error) {
          reject(error);
        }
      };
    }
  }
  var result = device.queue.then(function () {
    return promise(attempt);
  });
  device.queue = result.then(Boolean, Boolean);
  // So that the queue's own handler does not hide a rejection that the script ignores.
  return result.then();
}

/**
 * Throws the error for an answer that is no success.
 * @param {Answer} answer
 * @param {string} method
 * @param {object} subject
 */
function check(answer, method, subject) {
  var status = answer.status;
  if (status < 0) {
    var name = status === TIMED_OUT ? 'TimeoutError' : 'NetworkError';
    throw session.fail(name, method + ': ' + FAILURES[-1 - status], subject);
  }
  if (status === 401 || status === 403 || status === 404) {
    var denial = status === 404 ? 'OcfResourceNotFound' : 'SecurityError';
    throw session.fail(denial, 'Access denied', subject, status);
  }
  if (status >= 300) {
    throw session.fail('OcfResourceError', method + ': unexpected response', subject, status);
  }
}

/**
 * The body of an answer, which must be a success.
 * @param {Answer} answer
 * @param {string} method
 * @param {object} subject
 * @param {import('./ocf.js').FloatHolder} [holder]
 */
function contentOf(answer, method, subject, holder) {
  check(answer, method, subject);
  var content = answer.body === undefined ? {} : host.decode(answer.body, holder);
  if (!content || typeof content !== 'object') {
    throw session.fail(
      'OcfResourceError',
      method + ': unexpected response',
      subject,
      answer.status
    );
  }
  return content;
}

/**
 * GETs one of a device's own resources.
 * @param {Device} device
 * @param {string} uri
 * @param {(answer: Answer) => unknown} take
 */
function get(device, uri, take) {
  function send() {
    return host.request(device.origin, device.isOcf, 1, uri);
  }
  return ask(device, send, take, device);
}

/** @param {unknown} deviceId */
function known(deviceId) {
  if (typeof deviceId !== 'string') {
    throw new TypeError('the deviceId must be a string');
  }
  var device = deviceWith(deviceId);
  if (!device) {
    throw session.fail('OcfDeviceNotFound', 'Device not found', { deviceId: deviceId });
  }
  return device;
}

var peers = {
  devices: devices,
  receivers: receivers,
  ResourceMethods: ResourceMethods,
  ask: ask,
  check: check,
  contentOf: contentOf,
  describe: describe,
  deviceWith: deviceWith,
  discard: discard,
  emit: emit,
  encodePath: encodePath,
  get: get,
  known: known,
  promise: promise,
  remoteFor: remoteFor,
  remotesAt: remotesAt,
  remove: remove,
  /** @type {(remote: Remote) => unknown} Set by the client. */
  onRemoved: Boolean,
  /** @type {(device: Device) => unknown} Set by discovery: a device that is silent may have a new address. */
  onSilence: Boolean
};

/**
 * @param {number} ticket
 * @param {number} status
 * @param {string} origin
 * @param {boolean} isOcf
 * @param {Body} body
 * @param {boolean} isObserving
 */
session.receive = function (ticket, status, origin, isOcf, body, isObserving) {
  var receiver = receivers[ticket];
  if (receiver) {
    receiver({
      ticket: ticket,
      status: status,
      origin: origin,
      isOcf: isOcf,
      body: body,
      isObserving: isObserving
    });
  }
};

session.deviceAt = function (origin) {
  var sender = devices.find(function (device) {
    return (
      device.origin === origin ||
      device.remotes.some(function (remote) {
        return remote.resource.endpoints.some(function (/** @type {any} */ endpoint) {
          return endpoint.origin === origin;
        });
      })
    );
  });
  return sender && sender.deviceId;
};

session.endings.push(rejectUnsettled);

/** @typedef {typeof peers} Peers */
module.exports = peers;
