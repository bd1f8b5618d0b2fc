// sim.ble: Bluetooth centrals in memory. What they may do is for the host to say, which is in Rust.
'use strict';

/**
 * @typedef {Ble.Attribute} Attribute
 * @typedef {string | { service?: string, characteristic: string, descriptor?: string }} Target
 * @typedef {{ uuid: string, value: Attribute, descriptors: Attribute[] }} Characteristic
 * @typedef {{ link: Ble.Link, handle: number, asked: Ble.Asked, done: Ble.Air['onresponse'] }} Request
 */

/** @type {Ble.Air} */
var air = $native;
var Buffer = require('buffer').Buffer;
var EventEmitter = require('events');
var timers = require('timers');

var UPDATES = ['notify', 'indicate'];
var NOTIFICATIONS = 1;
var INDICATIONS = 2;
var CONNECT_TIME = 5000;

/** @type {(() => void)[]} Centrals that are looking for an advertisement. */
var waiting = [];
/** @type {Request[]} Those of all centrals. The host takes one at a time. */
var requests = [];
var centralCount = 0;

/** @param {number} code */
function attError(code) {
  var error = new air.errors.NetworkError('sim.ble: ATT error 0x' + code.toString(16));
  return Object.assign(error, { code: code });
}

/** @param {number} code */
function check(code) {
  if (code) {
    throw attError(code);
  }
}

function sendRequest() {
  air.request(requests[0].link, requests[0].handle, requests[0].asked);
}

air.onresponse = function (code, data) {
  var request = /** @type {Request} */ (requests.shift());
  if (requests.length > 0) {
    timers.setImmediate(sendRequest);
  }
  request.done(code, data);
};

/**
 * @param {unknown} value
 * @param {number} omitted
 * @param {string} name
 * @param {number} min
 * @param {number} max
 */
function numberOr(value, omitted, name, min, max) {
  if (value === undefined) {
    return omitted;
  }
  if (typeof value !== 'number') {
    throw new TypeError('sim.ble: ' + name + ' must be a number');
  }
  if (!(value >= min && value <= max)) {
    throw new RangeError('sim.ble: ' + name + ' must be from ' + min + ' to ' + max);
  }
  return Math.trunc(value);
}

/** @param {Attribute} attribute */
function uuidOf(attribute) {
  return attribute.uuid;
}

/** The attributes of each service, from the oldest on. */
function discover() {
  /** @type {Attribute[][]} */
  var services = [];
  air
    .discover()
    .sort(function (one, other) {
      return one.handle - other.handle;
    })
    .forEach(function (attribute) {
      if (attribute.role === 'primary' || attribute.role === 'secondary') {
        services.push([]);
      }
      services[services.length - 1].push(attribute);
    });
  return services;
}

/**
 * @param {Attribute} attribute
 * @param {string} property
 */
function has(attribute, property) {
  return attribute.properties.indexOf(property) >= 0;
}

/** @param {Attribute[]} attributes Those of one service. */
function characteristicsOf(attributes) {
  /** @type {Characteristic[]} */
  var found = [];
  attributes.forEach(function (attribute, index) {
    var last = found[found.length - 1];
    if (attribute.role === 'declaration') {
      found.push({ uuid: uuidOf(attribute), value: attributes[index + 1], descriptors: [] });
    } else if (last && attribute !== last.value && attribute.role !== 'configuration') {
      last.descriptors.push(attribute);
    }
  });
  return found;
}

/** @param {Attribute[]} attributes Those of one service. */
function describe(attributes) {
  return {
    uuid: uuidOf(attributes[0]),
    primary: attributes[0].role === 'primary',
    includedServices: attributes
      .filter(function (attribute) {
        return attribute.role === 'include';
      })
      .map(uuidOf),
    characteristics: characteristicsOf(attributes).map(function (each) {
      var updates = UPDATES.some(has.bind(null, each.value));
      return {
        uuid: each.uuid,
        properties: each.value.properties,
        descriptors: (updates ? ['2902'] : []).concat(each.descriptors.map(uuidOf))
      };
    })
  };
}

/**
 * @param {Target} target
 * @returns {Attribute}
 */
function find(target) {
  var path = typeof target === 'object' ? target : { characteristic: target };
  var uuid = air.uuid(path.characteristic);
  /**
   * @param {string | undefined} wanted
   * @param {Attribute} attribute
   */
  function matches(wanted, attribute) {
    return wanted === undefined || air.uuid(wanted) === uuidOf(attribute);
  }
  /** @type {Attribute[]} */
  var found = [];
  discover().forEach(function (attributes) {
    characteristicsOf(attributes).forEach(function (each) {
      if (each.uuid === uuid && matches(path.service, attributes[0])) {
        var isValue = path.descriptor === undefined;
        found = found.concat(
          isValue ? [each.value] : each.descriptors.filter(matches.bind(null, path.descriptor))
        );
      }
    });
  });
  if (found.length === 0) {
    var error = new Error('sim.ble: the peripheral has no ' + JSON.stringify(target));
    throw Object.defineProperty(error, 'name', { value: 'NotFoundError' });
  }
  return found[0];
}

/** @param {any} options */
function createCentral(options) {
  var central = new EventEmitter();
  var number = ++centralCount;
  var address = Buffer([0xc0, 0xce, 0, number >> 16, number >> 8, number]);
  /** @type {{ handle: number, listener: Function }[]} */
  var listeners = [];
  if (options.address !== undefined) {
    var digits = String(options.address).split(':').join('');
    address = Buffer(digits, 'hex');
    if (address.length !== 6 || digits.length !== 12) {
      throw new TypeError('sim.ble: the address must be like AA:BB:CC:DD:EE:FF');
    }
  }
  /** @type {Ble.Link} */
  var link = {
    address: address,
    mtu: numberOr(options.mtu, 23, 'mtu', 23, 247),
    rssi: numberOr(options.rssi, -60, 'rssi', -127, 20),
    isEncrypted: false,
    isOpen: true,
    onvalue: function (handle, data) {
      listeners.forEach(function (each) {
        if (each.handle === handle) {
          each.listener.call(central, data);
        }
      });
    },
    onclose: function () {
      central.connected = false;
      central.emit('disconnect');
    }
  };

  function linkError() {
    return new air.errors.NetworkError('sim.ble: the central is disconnected');
  }

  function requireLink() {
    if (!link.isOpen) {
      throw linkError();
    }
  }

  /**
   * Runs `action` with the attribute, if this central may use one of `properties` on it.
   * @param {Target} target
   * @param {string[]} properties
   * @param {(attribute: Attribute) => unknown} action
   */
  function access(target, properties, action) {
    return new Promise(function (resolve) {
      requireLink();
      var attribute = find(target);
      check(air.checkAccess(link, attribute.handle, { anyOf: properties }));
      resolve(action(attribute));
    });
  }

  /**
   * @param {Attribute} attribute
   * @param {Ble.Asked['operation']} operation
   * @param {number} offset
   * @param {Uint8Array | null} data
   * @returns {Promise<any>}
   */
  function request(attribute, operation, offset, data) {
    return new Promise(function (resolve, reject) {
      var asked = { operation: operation, offset: offset, data: data };
      /** @type {Request['done']} */
      function done(code, value) {
        if (code) {
          reject(link.isOpen ? attError(code) : linkError());
        } else {
          resolve(data ? undefined : value);
        }
      }
      check(air.checkLength(asked));
      if (requests.push({ link: link, handle: attribute.handle, asked: asked, done: done }) === 1) {
        timers.setImmediate(sendRequest);
      }
    });
  }

  /** @param {any} how */
  function offsetOf(how) {
    return numberOr(how && how.offset, 0, 'offset', 0, 0xffff);
  }

  /**
   * @param {Attribute} attribute
   * @param {number} mode
   * @param {Function} [listener]
   */
  function configure(attribute, mode, listener) {
    listeners = listeners.filter(function (each) {
      return each.handle !== attribute.handle;
    });
    if (listener) {
      listeners.push({ handle: attribute.handle, listener: listener });
    }
    return new Promise(function (resolve) {
      timers.setImmediate(function () {
        resolve(undefined);
        air.configure(link, attribute.handle, mode);
      });
    });
  }

  central.address = air.addressText(address);
  central.mtu = link.mtu;
  central.connected = true;

  central.services = function () {
    return discover().map(describe);
  };

  central.read = function (/** @type {Target} */ target, /** @type {any} */ how) {
    return access(target, ['read'], function (attribute) {
      /**
       * @param {Uint8Array} head
       * @returns {Promise<Uint8Array>}
       */
      function readOn(head) {
        return request(attribute, 'read', offsetOf(how) + head.length, null).then(function (part) {
          var joined = Buffer.concat([head, part]);
          return part.length < link.mtu - 1 ? joined : readOn(joined);
        });
      }
      return readOn(Buffer(0));
    });
  };

  central.write = function (
    /** @type {Target} */ target,
    /** @type {unknown} */ data,
    /** @type {any} */ how
  ) {
    return access(target, ['write', 'writeWithoutResponse'], function (attribute) {
      var bytes = air.copy(data);
      var isCommand = how && how.withoutResponse;
      if (isCommand && (bytes.length > link.mtu - 3 || offsetOf(how) > 0)) {
        throw new RangeError('sim.ble: a write without response must fit the MTU, at offset 0');
      }
      return request(attribute, isCommand ? 'command' : 'write', offsetOf(how), bytes);
    });
  };

  central.subscribe = function (
    /** @type {Target} */ target,
    /** @type {Function} */ listener,
    /** @type {any} */ how
  ) {
    var mustIndicate = how && how.indicate;
    return access(target, mustIndicate ? ['indicate'] : UPDATES, function (attribute) {
      if (typeof listener !== 'function') {
        throw new TypeError('sim.ble: the listener must be a function');
      }
      var isNotified = !mustIndicate && has(attribute, 'notify');
      return configure(attribute, isNotified ? NOTIFICATIONS : INDICATIONS, listener);
    });
  };

  central.unsubscribe = function (/** @type {Target} */ target) {
    return access(target, UPDATES, function (attribute) {
      return configure(attribute, 0);
    });
  };

  central.pair = function () {
    return new Promise(function (resolve) {
      requireLink();
      link.isEncrypted = true;
      resolve(undefined);
    });
  };

  central.disconnect = function () {
    return new Promise(function (resolve) {
      if (central.connected) {
        central.once('disconnect', resolve);
        air.disconnect(link);
      } else {
        resolve(undefined);
      }
    });
  };

  return { central: central, link: link };
}

air.onadvertising = function () {
  var ad = waiting.length > 0 && air.advertisement();
  if (ad && ad.connectable) {
    /** @type {() => void} */ (waiting.shift())();
  }
};

/** @param {object} [options] */
exports.connect = function (options) {
  return new Promise(function (resolve, reject) {
    var made = createCentral(options || {});
    var deadline = timers.setTimeout(function () {
      waiting.splice(waiting.indexOf(connect), 1);
      reject(new air.errors.TimeoutError('sim.ble: nothing connectable is advertising'));
    }, CONNECT_TIME);
    function connect() {
      timers.clearTimeout(deadline);
      air.connect(made.link);
      timers.setImmediate(resolve, made.central);
    }
    waiting.push(connect);
    timers.setImmediate(air.onadvertising);
  });
};

exports.advertisement = function () {
  return air.advertisement();
};
