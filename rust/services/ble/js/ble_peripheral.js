// require('bluetooth-peripheral'), of the IoT JavaScript API.
'use strict';

/** @type {Ble.Adapter} */
var native = $native;
var later = require('timers').setImmediate;

var UNLIKELY_ERROR = 0x0e;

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
    native.invoke(function () {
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
  native.watch(handler.call(owner, request), inner.answer);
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
  native.uuid(init && init.uuid);
  return fix(Object.create(Characteristic.prototype), {
    uuid: init.uuid,
    flags: native.list(init.flags, 'flags'),
    secure: native.list(init.secure, 'secure'),
    descriptors: native.list(init.descriptors, 'descriptors'),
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
    return self.notifying && native.notify(self, data);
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

/**
 * Adds a service to `services`, with those that it includes as objects.
 * @param {any} source
 * @param {Ble.Service[]} services
 */
function gather(source, services) {
  var included = native.list(source.includedServices, 'includedServices');
  var own = uuidOf(source);
  var others = included.map(uuidOf).filter(function (uuid) {
    return uuid !== own;
  });
  services.push(native.describe(source, source.primary === true, others));
  included.forEach(function (each) {
    if (typeof each !== 'string' && !native.has(services, uuidOf(each))) {
      gather(each, services);
    }
  });
  return services;
}

/** @param {any} service The object, or its UUID. */
function uuidOf(service) {
  return native.uuid(service instanceof Object ? service.uuid : service);
}

/**
 * Changes the table, unless `change` throws.
 * @param {(services: Ble.Service[]) => Ble.Service[] | false} change Is given a copy.
 */
function edit(change) {
  try {
    var services = change(native.services());
    if (services) {
      native.commit(services, function (error) {
        // Otherwise the table is published when the device is enabled.
        announceIfError(native.status().address ? error : undefined);
      });
    }
    return Boolean(services);
  } catch (error) {
    native.warn(error.message.replace('ble: ', ''));
    return false;
  }
}

/** @param {any} service */
peripheral.addService = function (service) {
  return edit(function (services) {
    var isNew = !native.has(services, uuidOf(service)) && service.primary === true;
    return isNew && gather(service, services);
  });
};

/**
 * @param {unknown} service
 * @param {boolean} [recursive]
 */
peripheral.removeService = function (service, recursive) {
  return edit(function (services) {
    return native.remove(services, uuidOf(service), recursive);
  });
};

/**
 * @param {unknown} ad
 * @param {object} [options]
 */
peripheral.startAdvertising = function (ad, options) {
  return new Promise(function (resolve, reject) {
    /** @type {Error | undefined} */
    var refusal;
    /** @type {Ble.Done} */
    function enabled(error) {
      refusal = error;
    }
    var inEffect = native.advertise(ad, options, enabled, function (error) {
      if (error) {
        reject(failure('BluetoothStartAdvertisement', refusal || error));
      } else {
        announceIfError(refusal);
        resolve(inEffect);
      }
    });
  });
};

peripheral.stopAdvertising = function () {
  var error = native.stopAdvertising();
  if (error) {
    throw failure('BluetoothStopAdvertisement', error);
  }
};

peripheral.enable = function () {
  native.enable(announceIfError);
};

peripheral.disable = function () {
  native.stopAdvertising();
  later(native.powerOff);
};

peripheral.Characteristic = peripheral.BluetoothCharacteristic = Characteristic;
peripheral.onenabledchange = peripheral.onconnect = null;
peripheral.ondisconnect = peripheral.onerror = null;

Object.defineProperty(peripheral, 'services', {
  enumerable: true,
  get: function () {
    return native.sources();
  }
});

native.onpower = function () {
  var status = native.status();
  if (status.isOn !== peripheral.enabled) {
    var type = status.isRandom ? 'static-random' : 'public';
    fix(peripheral, { enabled: status.isOn, address: status.address, addressType: type });
    announce('statechange', 'onenabledchange');
  }
};
native.onconnect = announce.bind(null, 'connect', 'onconnect');
native.ondisconnect = announce.bind(null, 'disconnect', 'ondisconnect');
native.onrequest = ask;
native.onsubscription = function (owner, isOn, address) {
  ask(owner, isOn ? 'subscribe' : 'unsubscribe', localRequest(address));
};
// require('ble') may have powered the stack already.
later(native.onpower);

module.exports = fix(peripheral, {
  address: undefined,
  addressType: undefined,
  name: native.status().name,
  enabled: false,
  version: '1.0'
});
