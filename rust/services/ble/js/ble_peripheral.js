// require('bluetooth-peripheral'), of the IoT JavaScript API.
'use strict';

/** @type {Ble.Shared} */
var shared = $native;
var stack = shared.stack;
var gatt = shared.gatt;
var ads = shared.ads;
var later = require('timers').setImmediate;

var UNLIKELY_ERROR = 0x0e;
// The types of service data, by the digits of its UUID.
/** @type {Record<number, number>} */
var SERVICE_DATA = { 4: 0x16, 8: 0x20, 32: 0x21 };

var peripheral = new (require('events'))();

/**
 * Defines members that scripts cannot assign, and that this file can define again.
 * @param {any} target
 * @param {Record<string, unknown>} values
 */
function fix(target, values) {
  Object.keys(values).forEach(function (key) {
    Object.defineProperty(target, key, {
      value: values[key],
      enumerable: key[0] !== '_',
      configurable: true
    });
  });
  return target;
}

/**
 * @param {string} event
 * @param {string} property
 * @param {unknown} [argument]
 */
function announce(event, property, argument) {
  var handler = peripheral[property];
  var args = argument === undefined ? [] : [argument];
  var isHandled = typeof handler === 'function';
  // An 'error' without a listener is reported as uncaught.
  if (!isHandled || peripheral.listenerCount(event)) {
    peripheral.emit.apply(peripheral, /** @type {unknown[]} */ ([event]).concat(args));
  }
  if (isHandled) {
    shared.invoke(function () {
      handler.apply(peripheral, args);
    });
  }
}

/** @param {Error | undefined} error */
function announceIfError(error) {
  if (error) {
    announce('error', 'onerror', error);
  }
}

/**
 * @param {string} message One of the API's own.
 * @param {Error} cause
 */
function failure(message, cause) {
  return Object.assign(new Error(message), { cause: cause });
}

/**
 * Passes a request to a characteristic's handler.
 * @param {any} owner
 * @param {string} type
 * @param {Ble.Request} inner
 */
function ask(owner, type, inner) {
  // A characteristic may also be a plain object, which has no handlers.
  var handler = (owner._handlers || {})[type === 'notify' ? 'read' : type];
  /** @param {any} error */
  function respondWithError(error) {
    if (!inner.answer((error && error.code) || UNLIKELY_ERROR, error)) {
      throw new Error('BluetoothSendErrorResponse');
    }
  }
  if (!handler) {
    inner.answer(UNLIKELY_ERROR);
    return;
  }
  var request = {
    /** @param {unknown} [data] */
    respond: function (data) {
      if (!inner.answer(0, data)) {
        throw new Error('BluetoothSendResponse');
      }
    },
    respondWithError: respondWithError,
    error: respondWithError
  };
  fix(request, {
    type: type,
    source: inner.source,
    data: inner.data,
    offset: inner.offset,
    needsResponse: inner.needsResponse
  });
  stack.watch(handler.call(owner, request), inner);
}

/**
 * A request that no peer is waiting on.
 * @param {string | null} source
 * @param {(result: unknown, data?: unknown) => void} [take] Takes the first answer.
 * @returns {Ble.Request}
 */
function localRequest(source, take) {
  return {
    source: source,
    data: null,
    offset: 0,
    needsResponse: Boolean(take),
    answer: function (result, data) {
      var first = take;
      take = undefined;
      if (first) {
        first(result, data);
      }
      return true;
    }
  };
}

/**
 * @param {any} init
 * @returns {any}
 */
function Characteristic(init) {
  gatt.digits(init && init.uuid);
  return fix(Object.create(Characteristic.prototype), {
    uuid: init.uuid,
    flags: gatt.list(init.flags, 'flags'),
    secure: gatt.list(init.secure, 'secure'),
    descriptors: gatt.list(init.descriptors, 'descriptors'),
    notifying: false,
    _handlers: {}
  });
}

/** @type {Record<string, (this: any, argument?: any) => unknown>} */
var methods = Characteristic.prototype;

['read', 'write', 'subscribe', 'unsubscribe', 'error'].forEach(function (type) {
  methods['on' + type] = function (handler) {
    if (typeof handler !== 'function') {
      throw new TypeError('ble: the handler must be a function');
    }
    this._handlers[type] = handler;
    return this;
  };
});

methods.startNotifications = function () {
  fix(this, { notifying: true }).notify();
};

methods.stopNotifications = function () {
  fix(this, { notifying: false });
};

methods.notify = function (data) {
  var self = this;
  if (!self.notifying || data !== undefined) {
    return self.notifying && stack.notify(self, data);
  }
  var request = localRequest(null, function (result, value) {
    if (result === 0) {
      self.notify(value === undefined || value === null ? '' : value);
    } else if (self._handlers.error) {
      later(
        self._handlers.error.bind(self),
        value || new Error('ble: there is no value to notify')
      );
    }
  });
  later(function () {
    if (self.notifying) {
      ask(self, 'notify', request);
    }
  });
  return true;
};

/** @param {any} owner */
function flagsOf(owner) {
  return gatt.list(owner.flags, 'flags');
}

/** @type {Ble.Dialect} */
var dialect = {
  characteristic: {
    properties: function (owner) {
      var flags = flagsOf(owner);
      // The API has one flag for both kinds of write.
      return flags.indexOf('write') < 0 ? flags : flags.concat('writeWithoutResponse');
    },
    read: function (owner, request) {
      ask(owner, 'read', request);
    },
    write: function (owner, request) {
      ask(owner, 'write', request);
    },
    subscribed: function (owner, isOn, _, peer) {
      ask(owner, isOn ? 'subscribe' : 'unsubscribe', localRequest(peer.address));
    },
    sent: function () {}
  },
  descriptor: /** @type {Ble.Handlers} */ ({
    properties: flagsOf,
    read: stack.serveValue,
    write: function (owner, request) {
      var kept = Array.from(shared.copy(owner.value || '').subarray(0, request.offset));
      var isJoined = kept.length === request.offset;
      if (isJoined) {
        owner.value = shared.copy(kept.concat(Array.from(request.data || [])));
      }
      request.answer(isJoined ? 0 : 0x07);
    }
  })
};

/**
 * Adds a service to `services`, with those that it includes as objects.
 * @param {any} source
 * @param {Ble.Service[]} services
 */
function gather(source, services) {
  var service = gatt.describe(source, dialect);
  service.isPrimary = source.primary === true;
  services.push(service);
  gatt.list(source.includedServices, 'includedServices').forEach(function (included) {
    var uuid = uuidOf(included);
    if (uuid !== service.uuid) {
      service.includes.push(uuid);
    }
    if (typeof included !== 'string' && !gatt.find(services, uuid)) {
      gather(included, services);
    }
  });
}

/** @param {any} service The object, or its UUID. */
function uuidOf(service) {
  return gatt.shortest(service instanceof Object ? service.uuid : service);
}

/**
 * Makes a change to a copy of the table, which takes its place unless `change` throws.
 * @param {(services: Ble.Service[]) => unknown} change Says whether it has made one.
 */
function edit(change) {
  var services = gatt.services.slice();
  try {
    if (!change(services)) {
      return false;
    }
    gatt.set(services);
  } catch (error) {
    shared.warn(error.message.replace('ble: ', ''));
    return false;
  }
  stack.commit(function (error) {
    // Otherwise the table is published when the device is enabled.
    announceIfError(stack.address ? error : undefined);
  });
  return true;
}

/** @param {any} service */
peripheral.addService = function (service) {
  return edit(function (services) {
    var isNew = !gatt.find(services, uuidOf(service)) && service.primary === true;
    if (isNew) {
      gather(service, services);
    }
    return isNew;
  });
};

/**
 * @param {unknown} service
 * @param {boolean} [recursive]
 */
peripheral.removeService = function (service, recursive) {
  return edit(function (services) {
    /** @param {string} uuid */
    function isIncluded(uuid) {
      return services.some(function (other) {
        return other.includes.indexOf(uuid) >= 0;
      });
    }
    /** @param {string} uuid */
    function remove(uuid) {
      var found = gatt.find(services, uuid);
      if (found) {
        services.splice(services.indexOf(found), 1);
        found.includes.forEach(function (included) {
          if (recursive && !isIncluded(included)) {
            remove(included);
          }
        });
      }
      return found;
    }
    return remove(uuidOf(service));
  });
};

/**
 * @param {any} value
 * @param {number} size In bytes.
 * @param {string} name
 */
function littleEndian(value, size, name) {
  if (typeof value !== 'number' || !(value >= 0 && value < 1 << (8 * size))) {
    throw new TypeError('ble: ' + name + ' must be a number of ' + size + ' bytes');
  }
  return [value, value >> 8, value >> 16].slice(0, size);
}

/**
 * The structures for an advertisement's fields, in the order in which they are packed.
 * @param {any} ad
 */
function structuresOf(ad) {
  var all = ads.uuidLists(ad.uuids);
  if (ad.serviceData) {
    var uuid = gatt.digits(ad.serviceData.uuid);
    var data = shared.copy(ad.serviceData.data || '');
    all.push(ads.structure(SERVICE_DATA[uuid.length], gatt.bytesOf(uuid), data));
  }
  if (ad.manufacturerData) {
    var company = littleEndian(ad.manufacturerData.manufacturerId, 2, 'manufacturerId');
    all.push(ads.structure(0xff, company, shared.copy(ad.manufacturerData.data || '')));
  }
  if (ad.deviceClass !== undefined) {
    all.push(ads.structure(0x0d, littleEndian(ad.deviceClass, 3, 'deviceClass')));
  }
  return all;
}

/**
 * @param {any} value
 * @param {number} omitted
 */
function intervalOf(value, omitted) {
  if (value !== undefined && (typeof value !== 'number' || !(value >= 100 && value <= 32000))) {
    throw new TypeError('ble: an interval must be from 100 to 32000');
  }
  return value ? value - (value % 100) : omitted;
}

/**
 * @param {any} ad
 * @param {any} options
 * @returns {Ble.Advertisement}
 */
function pack(ad, options) {
  if (typeof ad !== 'object' || ad === null) {
    throw new TypeError('ble: the advertisement must be an object');
  }
  var data = ad instanceof Uint8Array ? ad : ad.data;
  var endsWithPower = false;
  /** @param {number[]} structure */
  function append(structure) {
    var fits = data.length + structure.length <= ads.MAX_SIZE;
    data = fits ? data.concat(structure) : data;
    return fits;
  }
  if (data === undefined) {
    data = ads.FLAGS;
    structuresOf(ad).forEach(append);
    endsWithPower = Boolean(ad.includeTxPower) && append([2, 0x0a, 0]);
  }
  var response = ad.scanResponse || {};
  var extra = Array.from(shared.copy(response.data || ''));
  var min = intervalOf(options.minInterval, 100);
  return {
    data: shared.copy(data),
    response: shared.copy(ads.name(response.name || '', ads.MAX_SIZE - extra.length).concat(extra)),
    endsWithPower: endsWithPower,
    isConnectable: options.connectable === undefined || Boolean(options.connectable),
    min: min,
    max: Math.max(min, intervalOf(options.maxInterval, 200))
  };
}

/**
 * @param {unknown} ad
 * @param {object} [options]
 */
peripheral.startAdvertising = function (ad, options) {
  return new Promise(function (resolve, reject) {
    var packed = pack(ad, options || {});
    /** @type {Error | undefined} */
    var refusal;
    stack.enable(function (error) {
      refusal = error;
    });
    stack.advertise(packed, function (error) {
      if (error) {
        reject(failure('BluetoothStartAdvertisement', refusal || error));
      } else {
        announceIfError(refusal);
        resolve({
          connectable: packed.isConnectable,
          minInterval: packed.min,
          maxInterval: packed.max
        });
      }
    });
  });
};

peripheral.stopAdvertising = function () {
  var error = stack.attempt(stack.stopAdvertising);
  if (error) {
    throw failure('BluetoothStopAdvertisement', error);
  }
};

peripheral.enable = function () {
  stack.enable(announceIfError);
};

peripheral.disable = function () {
  stack.attempt(stack.stopAdvertising);
  later(function () {
    if (stack.state === 'poweredOn') {
      stack.state = 'poweredOff';
      stack.peers.forEach(function (peer) {
        shared.radio.disconnect(peer.number);
      });
      stack.tell('changed');
    }
  });
};

peripheral.Characteristic = peripheral.BluetoothCharacteristic = Characteristic;
peripheral.onenabledchange = peripheral.onconnect = null;
peripheral.ondisconnect = peripheral.onerror = null;

Object.defineProperty(peripheral, 'services', {
  enumerable: true,
  get: function () {
    return gatt.services
      .filter(function (service) {
        return service.isPrimary;
      })
      .map(function (service) {
        return service.source;
      });
  }
});

function changed() {
  var isOn = stack.state === 'poweredOn';
  if (isOn !== peripheral.enabled) {
    var type = shared.radio.isRandom ? 'static-random' : 'public';
    fix(peripheral, { enabled: isOn, address: stack.address, addressType: type });
    announce('statechange', 'onenabledchange');
  }
}

stack.modules.push({
  changed: changed,
  connected: announce.bind(null, 'connect', 'onconnect'),
  disconnected: announce.bind(null, 'disconnect', 'ondisconnect')
});
// require('ble') may have powered the stack already.
later(changed);

module.exports = fix(peripheral, {
  address: undefined,
  addressType: undefined,
  name: shared.name,
  enabled: false,
  version: '1.0'
});
