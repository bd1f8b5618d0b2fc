// require('ble'), in the manner of bleno.
'use strict';

/** @type {Ble.Shared} */
var shared = $native;
var stack = shared.stack;
var gatt = shared.gatt;
var ads = shared.ads;
var later = require('timers').setImmediate;

var LONG_NAME = 80;
var NO_RSSI = -50;
var RESULTS = {
  RESULT_SUCCESS: 0,
  RESULT_INVALID_OFFSET: 7,
  RESULT_ATTR_NOT_LONG: 11,
  RESULT_INVALID_ATTRIBUTE_LENGTH: 13,
  RESULT_UNLIKELY_ERROR: 14
};

var ble = new (require('events'))();

/** @param {unknown} callback */
function checkCallback(callback) {
  if (callback !== undefined && typeof callback !== 'function') {
    throw new TypeError('ble: the callback must be a function');
  }
}

/**
 * Emits the outcome of a call, and then passes it to that call's callback.
 * @param {string} event
 * @param {Function | undefined} callback
 * @param {unknown[]} args
 */
function conclude(event, callback, args) {
  ble.emit.apply(ble, /** @type {unknown[]} */ ([event]).concat(args));
  if (callback) {
    callback.apply(ble, args);
  }
}

/**
 * Calls a characteristic's handler, and says whether it has one.
 * @param {any} owner
 * @param {string} name
 * @param {unknown[]} [args]
 * @param {Ble.Request} [request] Is refused if the handler is async, and fails.
 */
function handle(owner, name, args, request) {
  var isThere = typeof owner[name] === 'function';
  if (isThere) {
    stack.watch(owner[name].apply(owner, args), request);
  }
  return isThere;
}

/** @type {Ble.Dialect} */
var dialect = {
  characteristic: {
    properties: function (owner) {
      return gatt.list(owner.properties, 'properties');
    },
    read: function (owner, request) {
      if (!handle(owner, 'onReadRequest', [request.offset, request.answer], request)) {
        stack.serveValue(owner, request);
      }
    },
    write: function (owner, request) {
      var args = [request.data, request.offset, !request.needsResponse, request.answer];
      if (!handle(owner, 'onWriteRequest', args, request)) {
        request.answer(RESULTS.RESULT_UNLIKELY_ERROR);
      }
    },
    subscribed: function (owner, isOn, count, peer) {
      if (isOn && count === 1) {
        handle(owner, 'onSubscribe', [stack.maxValueSize(peer), stack.notify.bind(stack, owner)]);
      } else if (count === 0) {
        handle(owner, 'onUnsubscribe');
      }
    },
    sent: function (owner, isNotified, isIndicated) {
      if (isNotified) {
        handle(owner, 'onNotify');
      }
      if (isIndicated) {
        handle(owner, 'onIndicate');
      }
    }
  },
  descriptor: /** @type {Ble.Handlers} */ ({
    properties: function (_) {
      return ['read'];
    },
    read: stack.serveValue
  })
};

/**
 * @param {string} name
 * @param {string[]} lists The members that are empty arrays unless given.
 * @param {object} [constants]
 */
function defineClass(name, lists, constants) {
  /**
   * @this {unknown}
   * @param {any} init
   */
  function Class(init) {
    gatt.digits(init && init.uuid);
    var self = this;
    var object = init;
    if (self instanceof Class && Object.getPrototypeOf(self) !== Class.prototype) {
      object = Object.assign(self, init);
    } else if (Object.getPrototypeOf(init) === Object.prototype) {
      Object.setPrototypeOf(init, Class.prototype);
    } else {
      Object.assign(init, constants);
    }
    lists.forEach(function (key) {
      if (object[key] === undefined) {
        object[key] = [];
      }
    });
    return object;
  }
  Object.assign(Class.prototype, constants);
  Object.defineProperty(Class, 'name', { value: name });
  ble[name] = ble['new' + name] = Object.assign(Class, constants);
}

defineClass('PrimaryService', ['characteristics']);
defineClass('Characteristic', ['properties', 'descriptors'], RESULTS);
defineClass('Descriptor', []);

/**
 * @param {string} name
 * @param {any} [uuids]
 * @param {any} [url]
 * @param {Function} [callback]
 */
ble.startAdvertising = function (name, uuids, url, callback) {
  if (typeof uuids === 'function') {
    callback = uuids;
    uuids = url = undefined;
  } else if (typeof url === 'function') {
    callback = url;
    url = undefined;
  }
  var hasUrl = url !== undefined && url !== null;
  checkCallback(callback);
  if (typeof name !== 'string' || (hasUrl && typeof url !== 'string')) {
    throw new TypeError('ble: the name and the URL must be strings');
  }
  if (shared.copy(name).length >= LONG_NAME) {
    throw new RangeError('ble: the name must be shorter than 80 bytes');
  }
  var frame = url && ads.eddystone(url);
  var lists = ads.uuidLists((frame ? ['feaa'] : []).concat(gatt.list(uuids, 'uuids')));
  if (url && !frame) {
    shared.warn('the URL is left out: it must be http or https, and encode to 17 bytes at most');
  }
  var ad = {
    data: shared.copy(ads.FLAGS.concat.apply(ads.FLAGS, lists).concat(frame || [])),
    response: shared.copy(ads.name(name, ads.MAX_SIZE)),
    isConnectable: true,
    min: 100,
    max: 150
  };
  stack.advertise(ad, function (error) {
    conclude('advertisingStart', callback, [error || null]);
  });
};

/** @param {Function} [callback] */
ble.stopAdvertising = function (callback) {
  checkCallback(callback);
  stack.stopAdvertising();
  later(conclude, 'advertisingStop', callback, []);
};

/**
 * @param {unknown} services
 * @param {Function} [callback]
 */
ble.setServices = function (services, callback) {
  checkCallback(callback);
  var described = gatt.list(services || null, 'services').map(function (service) {
    return gatt.describe(service, dialect);
  });
  var refusal = stack.attempt(gatt.set.bind(gatt, described));
  stack.commit(function (error) {
    error = refusal || error;
    if (error && !callback && !ble.listenerCount('servicesSet')) {
      throw error;
    }
    conclude('servicesSet', callback, [error]);
  });
};

/** @param {unknown} [address] */
ble.disconnect = function (address) {
  /** @param {string} text */
  function bare(text) {
    return text.toLowerCase().split(' (')[0].split(':').join('');
  }
  if (address !== undefined && typeof address !== 'string') {
    throw new TypeError('ble: the address must be a string');
  }
  var chosen = stack.peers.filter(function (peer) {
    return address === undefined || bare(address) === bare(peer.address);
  });
  if (address !== undefined && chosen.length === 0) {
    throw Object.defineProperty(new Error('ble: ' + address + ' is not connected'), 'name', {
      value: 'InvalidAccessError'
    });
  }
  chosen.forEach(function (peer) {
    shared.radio.disconnect(peer.number);
  });
};

/** @param {Function} [callback] */
ble.updateRssi = function (callback) {
  checkCallback(callback);
  later(function () {
    var newest = stack.peers[stack.peers.length - 1];
    var measured = newest && shared.radio.rssi(newest.number);
    var rssi = measured === undefined ? NO_RSSI : measured;
    ble.emit('rssiUpdate', rssi);
    if (callback) {
      callback.call(ble, null, rssi);
    }
  });
};

ble.state = ble.address = 'unknown';
stack.modules.push({
  changed: function () {
    if (ble.state !== stack.state) {
      ble.state = stack.state;
      ble.address = stack.address || ble.address;
      ble.emit('stateChange', ble.state);
    }
  },
  connected: ble.emit.bind(ble, 'accept'),
  disconnected: ble.emit.bind(ble, 'disconnect')
});
stack.enable(function (error) {
  if (error) {
    shared.warn(error.message);
  }
});

module.exports = ble;
