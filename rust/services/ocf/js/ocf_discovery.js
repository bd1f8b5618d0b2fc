// Finding devices, platforms and resources, and noticing when they go.
//
// The stack has one search, which repeats. It runs while there is any *watch*, and each listing that
// comes back is shown to them all. A watch is a call of a `find…` method, or listeners that wait.
'use strict';

/**
 * @typedef {import('./ocf_peers.js').Device} Device
 * @typedef {import('./ocf_peers.js').Answer} Answer
 * @typedef {import('./ocf.js').Link} Link
 *
 * @typedef {object} Watch
 * @property {string} event What it reports. With none, it only keeps addresses fresh.
 * @property {unknown[]} seen What it has reported.
 * @property {string} [deviceId]
 * @property {string} [resourcePath]
 * @property {string} [resourceType]
 * @property {string[]} [resourceTypes]
 * @property {string[]} [deviceTypes]
 * @property {string[]} [typed] The devices that have one of `deviceTypes`.
 * @property {number} [timeout] Only a call has one.
 * @property {unknown} [timer]
 * @property {any} [client] The object that was called.
 * @property {Function} [listener] The one that was passed.
 * @property {boolean} [isAsking] Whether a request of its own is about to report the same.
 * @property {boolean} [wantsFirst] Whether its promise waits for a match.
 * @property {(value?: unknown) => void} [resolve]
 * @property {(error: unknown) => void} [reject]
 */

/** @type {{ session: import('./ocf.js').Session, peers: import('./ocf_peers.js').Peers }} */
var shared = $native;
var session = shared.session;
var peers = shared.peers;
var host = session.host;
/** @type {any} */
var STATE = session.STATE;
var timers = require('timers');
var now = require('performance').now;

var RESOURCE = 'resourcefound';
var DEVICE = 'devicefound';
var PLATFORM = 'platformfound';
var LOST = 'devicelost';
var SEARCH_TIME = 5000;
/** A device that has missed five searches in its generation is lost. */
var SILENCE = 20000;
var PRESENCE_PERIOD = 3000;
/** Bytes of JSON in an ordinary link or device. Peers must not fill the heap with larger ones. */
var ORDINARY_SIZE = 400;
var LISTING = '/oic/res';

/** @type {Watch[]} Calls come before listeners, so that what a call reports is not reported twice. */
var watches = [];
/** @type {Record<string, Watch>} For listeners. Each has also seen all that calls have reported. */
var standing = {};
[RESOURCE, DEVICE, LOST].forEach(function (event) {
  standing[event] = { event: event, seen: [] };
});
var searchTicket = 0;
var searchUri = '';
var isAdjustDue = false;
var hasClassicSearched = false;
/** @type {string[]} Each trouble is reported once for each search, whatever peers send. */
var complaints = [];
/** @type {unknown} */
var presenceTimer;

/** @param {any} client */
function isHandle(client) {
  return client[STATE].isHandle;
}

/**
 * @param {string[] | undefined} wanted
 * @param {string[]} present
 */
function overlaps(wanted, present) {
  return (
    !wanted ||
    wanted.some(function (type) {
      return present.includes(type);
    })
  );
}

/**
 * @param {Watch} watch
 * @param {Link} link
 */
function matches(watch, link) {
  var path = link.resourcePath;
  var isCore = path.startsWith('/oic/') || path === '/oc/con' || path.startsWith('/oc/wk/');
  return (
    (!watch.deviceId || watch.deviceId === link.deviceId) &&
    (!watch.resourcePath || watch.resourcePath === path) &&
    (!watch.typed || watch.typed.includes(link.deviceId)) &&
    (!watch.resourceType || link.resourceTypes.includes(watch.resourceType)) &&
    overlaps(watch.resourceTypes, link.resourceTypes) &&
    (!isCore ||
      watch.event !== RESOURCE ||
      !!(watch.resourcePath || watch.resourceType || watch.resourceTypes))
  );
}

/**
 * Whether a client object has listeners that ask for passive discovery. One that was passed to a
 * `find…` call asks only for what that call did.
 * @param {any} client
 * @param {string} event
 */
function isListening(client, event) {
  return (
    (event === LOST || isHandle(client) || !hasClassicSearched) &&
    client.listeners(event).some(function (/** @type {Function} */ listener) {
      return !watches.some(function (watch) {
        return watch.listener === listener && watch.event === event;
      });
    })
  );
}

/**
 * @param {Device} device
 * @param {object | undefined} info The properties of its `/oic/d`.
 * @param {any} client
 */
function describeDevice(device, info, client) {
  var description = host.describe('device', info || {});
  var models = description.dataModels;
  description.uuid = device.deviceId;
  description.url = 'oic://' + device.deviceId;
  description.types = [].concat(description.types || []);
  if (typeof models === 'string' && client && client[STATE] && isHandle(client)) {
    description.dataModels = models.split(',');
  }
  return description;
}

/**
 * Emits in a turn of its own.
 * @param {string} event
 * @param {(client: any) => unknown} describe
 * @param {Watch} [watch]
 */
function announce(event, describe, watch) {
  session.later(function () {
    session.clients.forEach(function (client) {
      var isPassive = watch && !watch.timeout;
      if (
        !isPassive ||
        (watch && watch.client ? client === watch.client : isListening(client, event))
      ) {
        client.emit(event, describe(client));
      }
    });
  });
}

/**
 * Says whether a watch has yet to report something, and notes that it now will.
 * @param {Watch} watch
 * @param {unknown} item
 */
function isNews(watch, item) {
  var isNew = !watch.seen.includes(item);
  [watch, standing[watch.event]].forEach(function (other) {
    if (isNew && other && !other.seen.includes(item)) {
      other.seen.push(item);
    }
  });
  return isNew;
}

/** @param {unknown} item It is reported again if it comes back. */
function unsee(item) {
  watches.concat(Object.values(standing)).forEach(function (watch) {
    peers.discard(watch.seen, item);
  });
}

/**
 * @param {Device} device
 * @param {string} event
 * @param {string} method
 * @returns {Promise<(client: any) => any>} What describes the device or its platform.
 */
function fetchInfo(device, event, method) {
  var isPlatform = event === PLATFORM;
  return peers.get(device, isPlatform ? '/oic/p' : '/oic/d?if=oic.if.baseline', function (answer) {
    var content = peers.contentOf(answer, method, device);
    if (isPlatform) {
      return host.describe.bind(undefined, 'platform', content);
    }
    var info = { n: content.n, icv: content.icv, dmv: content.dmv, rt: content.rt };
    device.info = JSON.stringify(info).length > ORDINARY_SIZE ? undefined : info;
    return describeDevice.bind(undefined, device, info);
  });
}

/**
 * @param {Watch} watch
 * @param {Device} device
 */
function reportDevice(watch, device) {
  fetchInfo(device, watch.event, 'discovery').then(
    function (describe) {
      // Devices may share a platform.
      if (watch.event === DEVICE || (watch.event === PLATFORM && isNews(watch, describe(0).id))) {
        announce(watch.event, describe, watch);
      }
    },
    function (error) {
      if (error.name === 'TimeoutError') {
        peers.discard(watch.seen, device);
      }
    }
  );
}

/**
 * @param {Watch} watch
 * @param {import('./ocf_peers.js').Remote} remote
 */
function reportResource(watch, remote) {
  if (watch.wantsFirst && watch.resolve) {
    watch.resolve(remote.resource);
  }
  function describe() {
    remote.device.latest = remote.path;
    return remote.resource;
  }
  describe();
  announce(RESOURCE, describe, watch);
}

/**
 * @param {string} message
 * @param {string} [detail]
 */
function complain(message, detail) {
  if (!complaints.includes(message)) {
    complaints.push(message);
    peers.emit('error', session.fail('OcfDiscoveryError', message + (detail || '')));
  }
}

/** @param {Device} device */
function lose(device) {
  peers.discard(peers.devices, device);
  unsee(device);
  while (device.remotes.length > 0) {
    peers.remove(device, device.remotes[0].path);
  }
  announce(LOST, describeDevice.bind(undefined, device, device.info));
}

/** @param {Device} device */
function isSilent(device) {
  return now() - device.heard > SILENCE;
}

/** Makes room by forgetting a silent device of which nothing is awaited, if there is one. */
function evict() {
  var idle = peers.devices.find(function (device) {
    return (
      isSilent(device) &&
      !device.remotes.some(function (remote) {
        return remote.observation || remote.resource.eventNames().length > 0;
      })
    );
  });
  return idle && (lose(idle), true);
}

/** How many more resources can be known. */
function room() {
  return peers.devices.reduce(function (left, device) {
    return device.remotes.reduce(function (rest, remote) {
      return rest - (remote.weight || 0);
    }, left);
  }, host.maxResources);
}

/**
 * @param {string} deviceId
 * @param {Answer} answer
 */
function meet(deviceId, answer) {
  var device = peers.deviceWith(deviceId);
  if (!device) {
    if (peers.devices.length >= host.maxDevices && !evict()) {
      return complain('too many devices; raise CONFIG_GUST_OCF_MAX_DEVICES');
    }
    device = {
      deviceId: deviceId,
      origin: answer.origin,
      isOcf: false,
      heard: 0,
      remotes: [],
      queue: Promise.resolve()
    };
    peers.devices.push(device);
  }
  // It keeps to one version of IP while that works, as a server knows its observers by address.
  if (isIpv6(device.origin) === isIpv6(answer.origin) || device.isAdrift) {
    device.origin = answer.origin;
    device.isAdrift = false;
  }
  device.isOcf = device.isOcf || answer.isOcf;
  device.heard = now();
  return device;
}

/** @param {string} origin */
function isIpv6(origin) {
  return origin.includes('[');
}

/**
 * Records a link that is wanted, or for which there is room to spare.
 * @param {Device} device
 * @param {Link} link
 * @param {string} route
 * @param {Answer} answer
 * @param {boolean} isWanted
 */
function record(device, link, route, answer, isWanted) {
  var path = link.resourcePath;
  var known = peers.remotesAt(device, path)[0];
  var weight = Math.ceil(JSON.stringify(link).length / ORDINARY_SIZE);
  var growth = weight - ((known && known.weight) || 0);
  if (growth > 0) {
    if (
      !known &&
      !isWanted &&
      (path.startsWith('/oic/') || 2 * (room() - growth) < host.maxResources)
    ) {
      return;
    }
    while (growth > room()) {
      if (!evict()) {
        complain('too many resources; raise CONFIG_GUST_OCF_MAX_REMOTE_RESOURCES');
        return known;
      }
    }
  }
  var base = peers.remoteFor(device, path, '');
  base.weight = Math.max(weight, base.weight || 0);
  // A listing has the endpoints of one version of IP, and OIC 1.1's has less than OCF's.
  if (answer.isOcf || !device.isOcf || !base.isListed) {
    var others = base.resource.endpoints.filter(function (/** @type {any} */ old) {
      return (
        base.isListed &&
        !link.endpoints.some(function (fresh) {
          return isIpv6(fresh.origin) === isIpv6(old.origin);
        })
      );
    });
    link.endpoints = isIpv6(answer.origin)
      ? others.concat(link.endpoints)
      : link.endpoints.concat(others);
    base.route = route === answer.origin ? undefined : route;
    peers.remotesAt(device, path).forEach(function (remote) {
      peers.describe(remote, link);
    });
  }
  base.isListed = true;
  return base;
}

/**
 * Shows a listing to some watches.
 * @param {Answer} answer
 * @param {Watch[]} audience
 * @param {boolean} isComplete Whether what it lacks has been removed.
 * @returns {boolean} Whether all of it could be read.
 */
function absorb(answer, audience, isComplete) {
  /** @type {Device[]} */
  var met = [];
  /** @type {unknown[]} */
  var listed = [];
  audience.forEach(function (watch) {
    var typed = watch.typed;
    if (typed) {
      host.eachLink(answer.body, answer.origin, function (link) {
        var id = link.deviceId;
        if (
          overlaps(watch.deviceTypes, link.resourceTypes) &&
          typed &&
          !typed.includes(id) &&
          meet(id, answer)
        ) {
          typed.push(id);
        }
      });
    }
  });
  var isSound = host.eachLink(answer.body, answer.origin, function (link, route) {
    var device = link.deviceId === host.device.uuid ? undefined : meet(link.deviceId, answer);
    if (!device || !session.isOpen) {
      return;
    }
    if (!met.includes(device)) {
      met.push(device);
    }
    if (link.resourceTypes.includes('oic.wk.con')) {
      device.configuration = link.resourcePath;
    }
    var interested = audience.filter(function (watch) {
      return watch.event && !watch.isAsking && matches(watch, link);
    });
    var isWanted = interested.some(function (watch) {
      return watch.event === RESOURCE;
    });
    var remote = record(device, link, route, answer, isWanted);
    if (remote && !listed.includes(remote)) {
      listed.push(remote);
    }
    interested.forEach(function (watch) {
      if (watch.event === RESOURCE) {
        if (remote && isNews(watch, remote)) {
          reportResource(watch, remote);
        }
      } else if (device && isNews(watch, device)) {
        reportDevice(watch, device);
      }
    });
  });
  met.forEach(function (device) {
    device.remotes.slice().forEach(function (remote) {
      if (isSound && isComplete && remote.isListed && !listed.includes(remote)) {
        peers.remove(device, remote.path);
      }
    });
  });
  return isSound;
}

/** @param {Answer} answer */
function takeListing(answer) {
  // A transfer that fails is made again when the search repeats, unless it can never fit.
  if (answer.status < -4) {
    try {
      peers.check(answer, 'discovery', {});
    } catch (error) {
      complain(error.message);
    }
  } else if (answer.status === 205 && !absorb(answer, watches.slice(), searchUri === LISTING)) {
    complain('a bad discovery reply from ', answer.origin);
  }
}

/** @param {import('./ocf_peers.js').Remote} remote */
function awaitsDeletion(remote) {
  return remote.resource.listenerCount('delete') > 0;
}

function checkPresence() {
  peers.devices.slice().forEach(function (device) {
    if (isSilent(device)) {
      return lose(device);
    }
    device.remotes.forEach(function (remote) {
      var isListed = peers.remoteFor(device, remote.path, '').isListed;
      if (awaitsDeletion(remote) && !isListed && !remote.isProbed) {
        // No listing shows this one. Its server refuses this view without running a handler, and
        // its refusal says whether the resource is there.
        remote.isProbed = true;
        var uri = peers.encodePath(remote.path) + '?if=oic.if.ll';
        peers
          .get(device, uri, function (answer) {
            remote.isProbed = false;
            if (answer.status === 404) {
              peers.remove(device, remote.path);
            }
          })
          .catch(Boolean);
      }
    });
  });
}

/** Brings the watches of listeners into line with those, and the search with the watches. */
function adjust() {
  isAdjustDue = false;
  watches = watches
    .filter(function (watch) {
      return (
        watch.timeout ||
        (watch.client && watch.client.listeners(watch.event).includes(watch.listener))
      );
    })
    .concat(
      watches.filter(function (watch) {
        return standing[watch.event] === watch;
      })
    );
  var isNew = false;
  Object.values(standing).forEach(function (watch) {
    var isWanted =
      session.clients.some(function (client) {
        return isListening(client, watch.event);
      }) ||
      (watch.event === LOST &&
        peers.devices.some(function (device) {
          return device.remotes.some(awaitsDeletion);
        }));
    if (!isWanted) {
      peers.discard(watches, watch);
    } else if (!watches.includes(watch)) {
      watch.seen.length = 0;
      watches.push(watch);
      isNew = true;
    }
  });

  if (!watches.includes(standing[LOST])) {
    presenceTimer = timers.clearInterval(presenceTimer);
  } else if (!presenceTimer) {
    presenceTimer = timers.setInterval(checkPresence, PRESENCE_PERIOD);
    peers.devices.forEach(function (device) {
      device.heard = now();
    });
  }
  if (session.isRunning && host.isUp()) {
    search(isNew);
  }
}

/** @param {boolean} hasNewListener */
function search(hasNewListener) {
  var fresh = watches.filter(function (watch) {
    return watch.timeout && !watch.timer;
  });
  // Devices can leave out what nobody wants, if all want one type.
  var uri = watches.reduce(function (common, watch) {
    var types = watch.typed ? [] : listOf(watch.resourceType) || watch.resourceTypes || [];
    var own = types.length === 1 ? LISTING + '?rt=' + encodeURIComponent(types[0]) : LISTING;
    return common && common !== own ? LISTING : own;
  }, '');
  if (uri === searchUri && fresh.length === 0 && !hasNewListener) {
    return;
  }
  var ticket = host.search(uri);
  delete peers.receivers[searchTicket];
  peers.receivers[(searchTicket = ticket)] = takeListing;
  searchUri = uri;
  complaints = [];
  fresh.forEach(function (watch) {
    watch.timer = timers.setTimeout(finish, ticket < 0 ? 0 : watch.timeout, watch);
    if (ticket < 0 && watch.reject) {
      watch.reject(session.refusal(ticket));
    } else if (!watch.wantsFirst && watch.resolve) {
      watch.resolve();
    }
  });
}

function adjustLater() {
  if (!isAdjustDue) {
    isAdjustDue = true;
    session.later(adjust);
  }
}

/** @param {Watch} watch A call whose time is up. On a handle, its listener goes on waiting. */
function finish(watch) {
  if (watch.wantsFirst && watch.reject) {
    watch.reject(session.fail('OcfResourceNotFound', 'no resource matched in time', watch));
  }
  peers.discard(watches, watch);
  if (watch.listener && isHandle(watch.client) && standing[watch.event]) {
    watch.timeout = 0;
    watch.seen = standing[watch.event].seen;
    watches.push(watch);
  }
  adjust();
}

/** @param {unknown} value */
function listOf(value) {
  var list = [].concat(/** @type {any} */ (value || [])).map(String);
  return list.length > 0 ? list : undefined;
}

/**
 * @param {any} client
 * @param {string} event
 * @param {any} options
 * @param {any} listener
 */
function find(client, event, options, listener) {
  if (typeof options === 'function') {
    return find(client, event, undefined, options);
  }
  options = options || {};
  client = session.clients.includes(client) ? client : session.clients[0];
  var timeout = options.timeout === undefined ? SEARCH_TIME : options.timeout;
  if (typeof options !== 'object' || typeof timeout !== 'number') {
    throw new TypeError('the options must be an object, and the timeout a number');
  }
  var deviceTypes = listOf(options.deviceTypes);
  /** @type {Watch} */
  var watch = {
    event: event,
    seen: [],
    deviceId: options.deviceId,
    resourcePath: options.resourcePath,
    resourceTypes: listOf(options.resourceTypes),
    resourceType: options.resourceType,
    deviceTypes: deviceTypes,
    typed: deviceTypes && [],
    timeout: timeout > 1 ? timeout : 1,
    client: client,
    listener: listener
  };
  if (listener !== undefined) {
    client.on(event, listener);
  }
  hasClassicSearched = hasClassicSearched || !isHandle(client);
  adjustLater();

  var device = event === RESOURCE && peers.deviceWith(watch.deviceId);
  if (device) {
    return findOn(device, watch);
  }
  watch.wantsFirst = event === RESOURCE && !isHandle(client);
  watches.unshift(watch);
  return peers.promise(function (resolve, reject) {
    watch.resolve = resolve;
    watch.reject = reject;
  });
}

/**
 * Asks one device, and resolves with the first match once all have been emitted.
 * @param {Device} device
 * @param {Watch} watch
 */
function findOn(device, watch) {
  // Until the answer comes, its listener must not be taken for one that wants everything.
  var lasting = Object.assign({}, watch, { timeout: 0, isAsking: true });
  if (watch.listener && isHandle(watch.client)) {
    lasting.seen = standing[RESOURCE].seen;
    watches.push(lasting);
  }
  return peers.get(device, LISTING, function (answer) {
    lasting.isAsking = false;
    peers.check(answer, 'findResources', device);
    if (!absorb(answer, [watch], true) && watch.seen.length === 0) {
      throw session.fail('OcfDiscoveryError', 'a bad discovery reply', device);
    }
    /** @type {any} */
    var first = watch.seen[0];
    return peers.promise(function (resolve) {
      session.later(function () {
        resolve(first && first.resource);
      });
    });
  });
}

/**
 * @param {string} event
 * @param {string} method
 */
function infoGetter(event, method) {
  /**
   * @this {unknown}
   * @param {unknown} deviceId
   */
  return function (deviceId) {
    var caller = this;
    var device = peers.known(deviceId);
    return fetchInfo(device, event, method).then(function (describe) {
      var description = describe(caller);
      if (event === DEVICE) {
        isNews(standing[DEVICE], device);
      }
      session.clients.forEach(function (client) {
        client.emit(event, client === caller ? description : describe(client));
      });
      return description;
    });
  };
}

/** @param {string} event */
function finder(event) {
  /**
   * @this {unknown}
   * @param {unknown} options
   * @param {unknown} listener
   */
  return function (options, listener) {
    return find(this, event, options, listener);
  };
}

peers.onSilence = function (/** @type {Device} */ device) {
  device.isAdrift = true;
  watches.unshift({ event: '', seen: [], timeout: SEARCH_TIME });
  adjustLater();
};
session.adjustLater = adjustLater;
session.endings.push(function () {
  timers.clearInterval(presenceTimer);
  watches.forEach(function (watch) {
    timers.clearTimeout(watch.timer);
  });
});

var discovery = {
  absorb: absorb,
  adjustLater: adjustLater,
  unsee: unsee,
  methods: {
    findDevices: finder(DEVICE),
    findPlatforms: finder(PLATFORM),
    findResources: finder(RESOURCE),
    getDeviceInfo: infoGetter(DEVICE, 'getDeviceInfo'),
    getPlatformInfo: infoGetter(PLATFORM, 'getPlatformInfo')
  }
};

/** @typedef {typeof discovery} Discovery */
module.exports = discovery;
