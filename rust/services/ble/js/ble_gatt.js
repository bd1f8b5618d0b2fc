// UUIDs, and the one table of services that both Bluetooth modules fill.
'use strict';

/** @type {Ble.Shared} */
var shared = $native;
var radio = shared.radio;
var Buffer = require('buffer').Buffer;

var BASE_UUID = '00001000800000805f9b34fb';
// In the order of GATT's property bits.
var PROPERTIES = ['', 'read', 'writeWithoutResponse', 'write', 'notify', 'indicate'];
var READ = 0x02;
var UPDATES = 0x30;

// The kinds of rust/services/ble/src/driver.rs.
var PRIMARY = 0;
var SECONDARY = 1;
var INCLUDE = 2;
var DECLARATION = 3;
var VALUE = 4;
var CONFIGURATION = 5;

/** @type {Ble.Service[]} What peers see now. */
var published = [];

/**
 * The digits of a UUID, in lower case.
 * @param {unknown} uuid
 */
function digits(uuid) {
  var text = typeof uuid === 'string' ? uuid.toLowerCase() : '';
  var bare = text.split('-').join('');
  var isSized = bare.length === 32 || (bare === text && (bare.length === 4 || bare.length === 8));
  if (!isSized || Buffer(bare, 'hex').toString('hex') !== bare) {
    throw new TypeError('ble: a UUID must be 4, 8 or 32 hex digits');
  }
  return bare;
}

/**
 * The shortest way to write a UUID, so that equal ones compare equal.
 * @param {unknown} uuid
 */
function shortest(uuid) {
  var text = digits(uuid);
  if (text.slice(8) === BASE_UUID) {
    text = text.slice(0, 8);
  }
  return text.length === 8 && text.slice(0, 4) === '0000' ? text.slice(4) : text;
}

/** @param {string} text Digits, which go on the air last first. */
function bytesOf(text) {
  return Buffer(text, 'hex').reverse();
}

/**
 * @param {any} value
 * @param {string} name
 * @returns {any[]}
 */
function list(value, name) {
  if (value !== undefined && !Array.isArray(value)) {
    throw new TypeError('ble: ' + name + ' must be an array');
  }
  return Array.from(value || []);
}

/**
 * @param {string[]} names
 * @returns {number}
 */
function bitsOf(names) {
  return names.reduce(function (bits, name) {
    var bit = PROPERTIES.indexOf(name);
    return bit > 0 ? bits | (1 << bit) : bits;
  }, 0);
}

/** @param {unknown} value */
function secureBits(value) {
  var names = list(value, 'secure');
  var bits = bitsOf(names);
  // Ignoring a misspelt one would leave the data open.
  names.forEach(function (name) {
    if (!bitsOf([name])) {
      throw new TypeError('ble: secure has the unknown property ' + name);
    }
  });
  // A value that may not be read in the clear may not be sent so either.
  return bits & (READ | UPDATES) ? bits | UPDATES : bits;
}

/**
 * Checks a script's service, and takes note of its shape.
 * @param {any} source
 * @param {Ble.Dialect} dialect
 * @returns {Ble.Service}
 */
function describe(source, dialect) {
  /** @type {Ble.Row[]} */
  var rows = [];
  /**
   * @param {number} kind
   * @param {any} owner
   * @param {number} detail
   * @param {Ble.Handlers} handlers
   */
  function add(kind, owner, detail, handlers) {
    var uuid = shortest(owner && owner.uuid);
    var isConfiguration = uuid === '2902';
    if (isConfiguration && handlers === dialect.descriptor) {
      return;
    }
    if (isConfiguration || (uuid.length === 4 && uuid >= '2800' && uuid <= '2803')) {
      throw new TypeError('ble: the UUID ' + uuid + ' belongs to GATT itself');
    }
    rows.push({ kind: kind, uuid: uuid, detail: detail, owner: owner, handlers: handlers });
  }

  var uuid = shortest(source && source.uuid);
  list(source.characteristics, 'characteristics').forEach(function (each) {
    var handlers = dialect.characteristic;
    var detail = each && bitsOf(handlers.properties(each)) | (secureBits(each.secure) << 8);
    add(DECLARATION, each, detail, handlers);
    add(VALUE, each, detail, handlers);
    if (detail & UPDATES) {
      add(CONFIGURATION, each, detail, handlers);
    }
    list(each.descriptors, 'descriptors').forEach(function (descriptor) {
      var properties = descriptor && bitsOf(dialect.descriptor.properties(descriptor));
      shared.copy(
        descriptor.value === undefined || descriptor.value === null ? '' : descriptor.value
      );
      add(VALUE, descriptor, properties, dialect.descriptor);
    });
  });
  return { source: source, uuid: uuid, isPrimary: true, includes: [], rows: rows, first: 0 };
}

/** @param {Ble.Service} service */
function sizeOf(service) {
  return 1 + service.includes.length + service.rows.length;
}

/** @param {Ble.Service} service */
function isScripts(service) {
  return service.uuid !== '1800' && service.uuid !== '1801';
}

/**
 * @param {Ble.Service[]} services
 * @param {string} uuid
 */
function find(services, uuid) {
  return services.find(function (service) {
    return service.uuid === uuid;
  });
}

/** @param {Ble.Service[]} services Become the table at the next `commit`. */
function set(services) {
  var size = services.filter(isScripts).reduce(function (sum, service) {
    return sum + sizeOf(service);
  }, 0);
  if (size > shared.maxAttributes) {
    throw new RangeError(
      'ble: the services need ' + size + ' attributes; raise CONFIG_GUST_BLE_MAX_ATTRIBUTES'
    );
  }
  exports.services = services;
}

/** @param {(service: Ble.Service) => boolean} isStale */
function withdraw(isStale) {
  published = published.filter(function (service) {
    var goes = isStale(service);
    if (goes) {
      radio.withdraw(service.first);
    }
    return !goes;
  });
}

/**
 * Gives each service the first gap that it fits, and says whether all did.
 * @param {Ble.Service[]} services
 */
function place(services) {
  var taken = published.slice();
  return services.every(function (service) {
    /** @param {Ble.Service} other */
    function overlaps(other) {
      return (
        service.first < other.first + sizeOf(other) && other.first < service.first + sizeOf(service)
      );
    }
    service.first = 0;
    for (var other; (other = taken.find(overlaps));) {
      service.first = other.first + sizeOf(other);
    }
    taken.push(service);
    return service.first + sizeOf(service) <= shared.maxAttributes;
  });
}

/**
 * @param {Ble.Service} service
 * @param {Ble.Service[]} all
 */
function publish(service, all) {
  var index = service.first;
  /**
   * @param {number} kind
   * @param {string} uuid
   * @param {number} detail
   */
  function define(kind, uuid, detail) {
    // GATT has no 32-bit form.
    radio.define(index++, kind, bytesOf(uuid.length === 8 ? uuid + BASE_UUID : uuid), detail);
  }
  define(service.isPrimary ? PRIMARY : SECONDARY, service.uuid, 0);
  service.includes.forEach(function (uuid) {
    var included = find(all, uuid);
    if (included) {
      define(INCLUDE, uuid, included.first);
    }
  });
  service.rows.forEach(function (row) {
    row.index = index;
    define(row.kind, row.uuid, row.detail);
  });
  radio.publish(service.first, index - service.first);
  published.push(service);
}

/** Brings the radio's table up to date. Services that stay keep their handles and subscribers. */
function commit() {
  /** @type {Ble.Service[]} */
  var all = exports.services.filter(isScripts);
  /** @param {Ble.Service} service */
  function isMissing(service) {
    return published.indexOf(service) < 0;
  }
  /** @param {Ble.Service} service */
  function isUnwanted(service) {
    return all.indexOf(service) < 0;
  }
  if (!all.some(isMissing) && !published.some(isUnwanted)) {
    return;
  }
  withdraw(function (service) {
    // What it includes may be coming or going.
    return isUnwanted(service) || service.includes.length > 0;
  });
  if (!place(all.filter(isMissing))) {
    withdraw(Boolean);
    place(all);
  }
  all.filter(isMissing).forEach(function (service) {
    service.rows = service.rows.map(function (row) {
      // A new object, since the subscriptions of the old one have ended.
      return Object.assign({}, row);
    });
    try {
      publish(service, all);
    } catch (error) {
      exports.services = published.slice();
      throw error;
    }
  });
}

/** @param {number | undefined} index */
function rowAt(index) {
  for (var i = 0; i < published.length; i++) {
    var rows = published[i].rows;
    var row = rows[0] && rows[Number(index) - Number(rows[0].index)];
    if (row) {
      return row;
    }
  }
}

/** @type {Ble.Service[]} */
exports.services = [];
exports.digits = digits;
exports.shortest = shortest;
exports.bytesOf = bytesOf;
exports.list = list;
exports.describe = describe;
exports.find = find;
exports.set = set;
exports.commit = commit;
exports.rowAt = rowAt;
