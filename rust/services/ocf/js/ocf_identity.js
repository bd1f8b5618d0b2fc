// Who this device is: `ocf.device`, `ocf.platform`, and what a peer has configured.
//
// The stored form is a CBOR map: `version` (1), the UUIDs `di`, `pi` and `piid`, and `con`, which
// holds the configured properties. Keys that this release does not know are kept.
'use strict';

/**
 * @typedef {'device' | 'platform'} Kind
 * @typedef {Record<string, any>} Fields
 *
 * @typedef {object} Identity
 * @property {Fields} device
 * @property {Fields} platform
 * @property {(kind: Kind, fields: Fields) => () => void} merge
 * @property {(isClientOnly: boolean) => void} setClientOnly
 * @property {(list?: () => string[]) => void} serve
 * @property {() => void} publish
 * @property {(kind: Kind, wire: Fields) => Fields} describe
 * @property {(changes?: Fields) => Fields} configure
 */

/**
 * @type {{
 *   host: import('./ocf.js').Native,
 *   refusal(code: number): Error,
 *   define(target: object, key: string, accessor: (value?: any) => unknown): void
 * }}
 */
var shared = $native;
var host = shared.host;

var STORAGE_VERSION = 1;

/** Each name, then its key on the wire. Names with the same key are one field. */
var FIELDS = {
  device: 'uuid di name n coreSpecVersion icv dataModels dmv types rt',
  platform:
    'id pi manufacturerName mnmn model mnmo osVersion mnos platformVersion mnpv ' +
    'firmwareVersion mnfv hardwareVersion mnhw vendorId vid datetime st supportURL mnsl ' +
    'supportUrl mnsl manufacturerURL mnml manufacturerUrl mnml manufacturerLink mnml ' +
    'manufacturerDate mndt manufactureDate mndt'
};

/** @type {Fields} */
var stored = { version: STORAGE_VERSION, di: uuid(), pi: uuid(), piid: uuid(), con: {} };
var canSave = false;

try {
  if (host.load) {
    var bytes = host.load();
    var found = bytes ? host.decode(bytes) : stored;
    if (!isUsable(found)) {
      throw new Error('the stored one is damaged, or from a later release');
    }
    stored = found;
    if (!bytes) {
      host.save(host.encode(stored));
    }
    canSave = true;
  }
} catch (error) {
  host.report('this OCF identity lasts only until the script ends: ' + error.message, true);
}

/** @type {Record<Kind, Fields>} By their keys on the wire. */
var values = {
  device: {
    di: stored.di,
    piid: stored.piid,
    n: 'Gust Device',
    icv: '1.1.0',
    dmv: ['res.1.1.0'],
    rt: ['oic.wk.d']
  },
  platform: { pi: stored.pi, mnmn: 'Gust' }
};

/** @type {(() => string[]) | undefined} Lists the types of the resources, while there is a server. */
var listTypes;
/** @type {string[]} The types of the device that come from its resources. */
var borrowedTypes = [];
var isClientOnly = false;
var isPublishDue = false;

/** @param {any} identity What the stored file decodes to. */
function isUsable(identity) {
  return (
    !!identity &&
    identity.version === STORAGE_VERSION &&
    Object(identity.con) === identity.con &&
    [identity.di, identity.pi, identity.piid].every(function (id) {
      return typeof id === 'string' && id.length === 36;
    })
  );
}

/** A random UUID, as RFC 9562 lays out its version 4. */
function uuid() {
  var random = host.random();
  random[6] = (random[6] & 0x0f) | 0x40;
  random[8] = (random[8] & 0x3f) | 0x80;
  return random.reduce(function (text, byte, index) {
    var dash = index > 2 && index < 12 && index % 2 === 0 ? '-' : '';
    return text + dash + (byte + 256).toString(16).slice(1);
  }, '');
}

/**
 * @param {Kind} kind
 * @param {(name: string, key: string) => void} visit
 */
function eachField(kind, visit) {
  var words = FIELDS[kind].split(' ');
  for (var i = 0; i < words.length; i += 2) {
    visit(words[i], words[i + 1]);
  }
}

/** @param {any} value A string, or a Date. */
function asText(value) {
  return value && value.toISOString ? value.toISOString() : value;
}

/**
 * @param {string} name
 * @param {string} key
 * @param {any} value
 */
function checked(name, key, value) {
  var isList = key === 'rt' || (key === 'dmv' && Array.isArray(value));
  var limit = key === 'mnsl' || key === 'mnml' ? 256 : 64;
  (isList ? [].concat(value) : [asText(value)]).forEach(function (text) {
    if (typeof text !== 'string') {
      throw new TypeError(name + ' must be a string');
    }
    // Encoded, a string at either limit has a head of two bytes, or three.
    if (text.length > limit || host.encode(text).length > limit + (limit > 64 ? 3 : 2)) {
      throw new RangeError(name + ' is longer than ' + limit + ' bytes');
    }
  });
  return isList ? [].concat(value) : value;
}

/**
 * Checks new values, and gives the function that applies them.
 * @param {Kind} kind
 * @param {Fields} fields
 */
function merge(kind, fields) {
  /** @type {Fields} */
  var changes = {};
  if (Object(fields) !== fields) {
    throw new TypeError('the ' + kind + ' must be an object');
  }
  eachField(kind, function (name, key) {
    if (fields[name] !== undefined) {
      changes[key] = checked(name, key, fields[name]);
    }
  });
  return function () {
    Object.assign(values[kind], changes);
    publish();
  };
}

/**
 * @param {string[]} excluded
 * @returns {(type: string, index: number, all: string[]) => boolean} A filter that also drops repeats.
 */
function without(excluded) {
  return function (type, index, all) {
    return all.indexOf(type) === index && !excluded.includes(type);
  };
}

/** Brings the device's types up to date, and gives the stack what `/oic/d` and `/oic/p` say. */
function publish() {
  var types = values.device.rt;
  var own = ['oic.wk.d'].concat(types.map(String)).filter(without(borrowedTypes));
  borrowedTypes = listTypes ? listTypes().filter(without(own)) : [];
  // In place, for a script that holds the array.
  types.length = 0;
  types.push.apply(types, own.concat(borrowedTypes));
  isPublishDue = false;
  if (listTypes) {
    var device = Object.assign({}, values.device, { dmv: String(values.device.dmv) });
    // With its resources' types in the link too, clients would take `/oic/d` for one of them.
    var code = host.serve(
      device.di,
      host.encode(own),
      host.encode(device),
      host.encode(values.platform)
    );
    if (code < 0) {
      throw shared.refusal(code);
    }
  }
}

/** @param {Kind} kind */
function local(kind) {
  var description = {};
  eachField(kind, function (name, key) {
    shared.define(description, name, function (value) {
      if (arguments.length > 0) {
        // An optional field of the platform can be taken away again.
        var isCleared =
          value === undefined && kind === 'platform' && key !== 'pi' && key !== 'mnmn';
        values[kind][key] = isCleared ? value : checked(name, key, value);
        return publish();
      }
      value = values[kind][key];
      // The script may be about to change the array.
      if (Array.isArray(value) && !isPublishDue) {
        isPublishDue = true;
        Promise.resolve().then(publish);
      }
      return key === 'rt' && isClientOnly ? [] : value;
    });
  });
  return description;
}

/** @type {Identity} */
module.exports = {
  device: local('device'),
  platform: local('platform'),
  merge: merge,
  publish: publish,

  setClientOnly: function (value) {
    isClientOnly = value;
  },

  serve: function (list) {
    listTypes = list;
    publish();
  },

  /** A peer's device or platform, from its properties. */
  describe: function (kind, wire) {
    /** @type {Fields} */
    var description = {};
    eachField(kind, function (name, key) {
      if (wire[key] !== undefined) {
        description[name] = wire[key];
      }
    });
    return description;
  },

  /** The properties of the configuration resource, after any changes have been stored. */
  configure: function (changes) {
    var con = Object.assign({}, stored.con, changes);
    // Flash wears out, so nothing is written for nothing.
    if (canSave && JSON.stringify(con) !== JSON.stringify(stored.con)) {
      host.save(host.encode(Object.assign({}, stored, { con: con })));
    }
    stored.con = con;
    return Object.assign({ n: values.device.n }, con);
  }
};
