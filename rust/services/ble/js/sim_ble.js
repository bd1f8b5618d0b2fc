// sim.ble: Bluetooth centrals in memory. They refuse what Zephyr's host would, with its codes.
'use strict';

/**
 * @typedef {{ kind: number, uuid: Uint8Array, detail: number }} Attribute
 * @typedef {string | { service?: string, characteristic: string, descriptor?: string }} Target
 * @typedef {{ uuid: string, value: Attribute, descriptors: Attribute[] }} Characteristic
 */

/** @type {Ble.Shared & { errors: Record<string, ErrorConstructor> }} */
var shared = $native;
var air = /** @type {any} */ (shared.radio).air;
var Buffer = require('buffer').Buffer;
var EventEmitter = require('events');
var timers = require('timers');

// The kinds of rust/services/ble/src/driver.rs.
var PRIMARY = 0;
var INCLUDE = 2;
var DECLARATION = 3;
var CONFIGURATION = 5;
var READ = 2;
var WRITE = 3;
var COMMAND = 4;

/** @type {Record<string, number>} */
var PROPERTIES = { read: 2, writeWithoutResponse: 4, write: 8, notify: 16, indicate: 32 };
var WRITES = PROPERTIES.write | PROPERTIES.writeWithoutResponse;

var READ_NOT_PERMITTED = 0x02;
var WRITE_NOT_PERMITTED = 0x03;
var INSUFFICIENT_AUTHENTICATION = 0x05;
var INVALID_OFFSET = 0x07;
var INVALID_LENGTH = 0x0d;
var MAX_VALUE = 512;
var CONNECT_TIME = 5000;

/** @type {(() => void)[]} Centrals that are looking for an advertisement. */
var waiting = [];
var centralCount = 0;

if (!air) {
  throw new shared.errors.NotSupportedError('sim.ble: Bluetooth is on the controller of --bt-dev');
}

/** @param {number} code */
function attError(code) {
  var error = new shared.errors.NetworkError('sim.ble: ATT error 0x' + code.toString(16));
  return Object.assign(error, { code: code });
}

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
  return shared.gatt.shortest(Buffer(attribute.uuid).reverse().toString('hex'));
}

/** @param {Attribute[]} attributes Those of one service. */
function characteristicsOf(attributes) {
  /** @type {Characteristic[]} */
  var found = [];
  attributes.forEach(function (attribute, index) {
    var last = found[found.length - 1];
    if (attribute.kind === DECLARATION) {
      found.push({ uuid: uuidOf(attribute), value: attributes[index + 1], descriptors: [] });
    } else if (last && attribute !== last.value && attribute.kind !== CONFIGURATION) {
      last.descriptors.push(attribute);
    }
  });
  return found;
}

/** @param {{ attributes: Attribute[] }} service */
function describe(service) {
  var attributes = service.attributes;
  return {
    uuid: uuidOf(attributes[0]),
    primary: attributes[0].kind === PRIMARY,
    includedServices: attributes
      .filter(function (attribute) {
        return attribute.kind === INCLUDE;
      })
      .map(uuidOf),
    characteristics: characteristicsOf(attributes).map(function (each) {
      var updates = each.value.detail & (PROPERTIES.notify | PROPERTIES.indicate);
      return {
        uuid: each.uuid,
        properties: Object.keys(PROPERTIES).filter(function (name) {
          return each.value.detail & PROPERTIES[name];
        }),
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
  var uuid = shared.gatt.shortest(path.characteristic);
  /**
   * @param {string | undefined} wanted
   * @param {Attribute} attribute
   */
  function matches(wanted, attribute) {
    return wanted === undefined || shared.gatt.shortest(wanted) === uuidOf(attribute);
  }
  /** @type {Attribute[]} */
  var found = [];
  air.services.forEach(function (/** @type {{ attributes: Attribute[] }} */ service) {
    characteristicsOf(service.attributes).forEach(function (each) {
      if (each.uuid === uuid && matches(path.service, service.attributes[0])) {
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
  /** @type {{ attribute: Attribute, listener: Function }[]} */
  var listeners = [];
  if (options.address !== undefined) {
    var digits = String(options.address).split(':').join('');
    address = Buffer(digits, 'hex');
    if (address.length !== 6 || digits.length !== 12) {
      throw new TypeError('sim.ble: the address must be like AA:BB:CC:DD:EE:FF');
    }
  }
  var link = {
    address: address,
    mtu: numberOr(options.mtu, 23, 'mtu', 23, 247),
    rssi: numberOr(options.rssi, -60, 'rssi', -127, 20),
    isEncrypted: false,
    isOpen: true,
    onvalue: function (/** @type {Attribute} */ attribute, /** @type {Uint8Array} */ data) {
      listeners.forEach(function (each) {
        if (each.attribute === attribute) {
          each.listener.call(central, data);
        }
      });
    },
    onclose: function () {
      central.connected = false;
      central.emit('disconnect');
    }
  };

  function requireLink() {
    if (!link.isOpen) {
      throw new shared.errors.NetworkError('sim.ble: the central is disconnected');
    }
  }

  /**
   * Runs `action` with the attribute, if this central may use one of `properties` on it.
   * @param {Target} target
   * @param {number} properties
   * @param {number} refusal
   * @param {(attribute: Attribute) => unknown} action
   */
  function access(target, properties, refusal, action) {
    return new Promise(function (resolve) {
      requireLink();
      var attribute = find(target);
      if (!(attribute.detail & properties)) {
        throw attError(refusal);
      }
      if ((attribute.detail >> 8) & properties && !link.isEncrypted) {
        throw attError(INSUFFICIENT_AUTHENTICATION);
      }
      resolve(action(attribute));
    });
  }

  /**
   * @param {Attribute} attribute
   * @param {number} kind
   * @param {number} offset
   * @param {Uint8Array} [data]
   * @returns {Promise<any>}
   */
  function request(attribute, kind, offset, data) {
    return new Promise(function (resolve, reject) {
      if (offset + (data ? data.length : 0) > MAX_VALUE) {
        throw attError(offset > MAX_VALUE ? INVALID_OFFSET : INVALID_LENGTH);
      }
      air.request({
        link: link,
        attribute: attribute,
        kind: kind,
        offset: offset,
        data: data,
        done: function (/** @type {number} */ error, /** @type {unknown} */ value) {
          if (error) {
            reject(shared.stack.attempt(requireLink) || attError(error));
          } else {
            resolve(value);
          }
        }
      });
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
      return each.attribute !== attribute;
    });
    if (listener) {
      listeners.push({ attribute: attribute, listener: listener });
    }
    return new Promise(function (resolve) {
      air.subscribe(link, attribute, mode, resolve);
    });
  }

  central.address = shared.stack.formatAddress(address);
  central.mtu = link.mtu;
  central.connected = true;

  central.services = function () {
    return air.services.map(describe);
  };

  central.read = function (/** @type {Target} */ target, /** @type {any} */ how) {
    return access(target, PROPERTIES.read, READ_NOT_PERMITTED, function (attribute) {
      /**
       * @param {Uint8Array} head
       * @returns {Promise<Uint8Array>}
       */
      function readOn(head) {
        return request(attribute, READ, offsetOf(how) + head.length).then(function (part) {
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
    return access(target, WRITES, WRITE_NOT_PERMITTED, function (attribute) {
      var bytes = shared.copy(data);
      var isCommand = how && how.withoutResponse;
      if (isCommand && (bytes.length > link.mtu - 3 || offsetOf(how) > 0)) {
        throw new RangeError('sim.ble: a write without response must fit the MTU, at offset 0');
      }
      return request(attribute, isCommand ? COMMAND : WRITE, offsetOf(how), bytes);
    });
  };

  central.subscribe = function (
    /** @type {Target} */ target,
    /** @type {Function} */ listener,
    /** @type {any} */ how
  ) {
    var offered = PROPERTIES.indicate | (how && how.indicate ? 0 : PROPERTIES.notify);
    return access(target, offered, WRITE_NOT_PERMITTED, function (attribute) {
      if (typeof listener !== 'function') {
        throw new TypeError('sim.ble: the listener must be a function');
      }
      return configure(attribute, attribute.detail & offered & PROPERTIES.notify ? 1 : 2, listener);
    });
  };

  central.unsubscribe = function (/** @type {Target} */ target) {
    var offered = PROPERTIES.notify | PROPERTIES.indicate;
    return access(target, offered, WRITE_NOT_PERMITTED, function (attribute) {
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

air.onconnectable = function () {
  if (waiting.length > 0 && air.advertisement && air.advertisement.isConnectable) {
    /** @type {() => void} */ (waiting.shift())();
  }
};

/** @param {object} [options] */
exports.connect = function (options) {
  return new Promise(function (resolve, reject) {
    var made = createCentral(options || {});
    var deadline = timers.setTimeout(function () {
      waiting.splice(waiting.indexOf(connect), 1);
      reject(new shared.errors.TimeoutError('sim.ble: nothing connectable is advertising'));
    }, CONNECT_TIME);
    function connect() {
      timers.clearTimeout(deadline);
      air.connect(made.link);
      timers.setImmediate(resolve, made.central);
    }
    waiting.push(connect);
    timers.setImmediate(air.onconnectable);
  });
};

exports.advertisement = function () {
  var ad = air.advertisement;
  return (
    ad && {
      address: shared.stack.formatAddress(ad.address),
      data: Buffer(ad.data),
      scanResponse: Buffer(ad.response),
      connectable: ad.isConnectable,
      minInterval: ad.min,
      maxInterval: ad.max
    }
  );
};
