// A Bluetooth host in memory, which behaves as its glue does. `air` is its far side, where
// sim_ble.js plays the centrals.
'use strict';

/**
 * @typedef {{ kind: number, uuid: Uint8Array, detail: number }} Attribute
 * @typedef {{
 *   address: Uint8Array,
 *   mtu: number,
 *   rssi: number,
 *   isEncrypted: boolean,
 *   isOpen: boolean,
 *   onvalue(attribute: Attribute, data: Uint8Array): void,
 *   onclose(): void
 * }} Link
 * @typedef {{
 *   link: Link,
 *   attribute: Attribute,
 *   kind: number,
 *   offset: number,
 *   data?: Uint8Array,
 *   done(error: number, data?: Uint8Array): void
 * }} Request
 */

/** @type {() => Uint8Array | undefined} What netconfig.setBleAddress was given. */
var wantedAddress = $native;
var Buffer = require('buffer').Buffer;
var timers = require('timers');

// The kinds of rust/services/ble/src/driver.rs.
var CONNECTED = 0;
var DISCONNECTED = 1;
var READ = 2;
var COMMAND = 4;
var SUBSCRIPTION = 5;
var SENT = 6;
var VACANCY = 7;
var EXPIRED = 8;

var MAX_LINKS = 4;
var MAX_VALUE = 512;
var ANSWER_TIME = 5000;
var UNLIKELY_ERROR = 0x0e;

var radio = /** @type {Ble.Radio} */ (exports);
/** @type {Attribute[]} */
var defined = [];
/** @type {(Link | undefined)[]} By the peers' numbers. */
var links = [];
/** @type {Request[]} The script has the first, if `deadline` is set. */
var requests = [];
var requestId = 0;
/** @type {unknown} */
var deadline;

var air = {
  /** @type {{ first: number, attributes: Attribute[] }[]} */
  services: [],
  /** @type {(Ble.Advertisement & { address: Uint8Array }) | null} */
  advertisement: null,
  /** Called in a later turn, when a central could connect. */
  onconnectable: function () {},

  /** @param {Link} link */
  connect: function (link) {
    var number = freeNumber();
    links[number] = link;
    air.advertisement = null;
    post(CONNECTED, number, 0, link.address);
  },

  /** @param {Link} link */
  disconnect: function (link) {
    if (link.isOpen) {
      link.isOpen = false;
      refuse(function (request) {
        return request.link === link;
      });
      timers.setImmediate(function () {
        var number = links.indexOf(link);
        links[number] = undefined;
        post(VACANCY, 0, 0);
        timers.setImmediate(link.onclose);
        radio.onevent(DISCONNECTED, number, 0, 0, 0);
      });
    }
  },

  /** @param {Request} request */
  request: function (request) {
    if (requests.push(request) === 1) {
      timers.setImmediate(serveNext);
    }
  },

  /**
   * @param {Link} link
   * @param {Attribute} attribute
   * @param {number} mode
   * @param {() => void} done
   */
  subscribe: function (link, attribute, mode, done) {
    timers.setImmediate(function () {
      done();
      if (link.isOpen && indexOf(attribute) >= 0) {
        radio.onevent(SUBSCRIPTION, links.indexOf(link), indexOf(attribute), mode, 0);
      }
    });
  }
};

/**
 * @param {number} kind
 * @param {number} peer
 * @param {number} value
 * @param {Uint8Array} [data]
 */
function post(kind, peer, value, data) {
  timers.setImmediate(radio.onevent, kind, peer, 0, value, 0, data);
}

function freeNumber() {
  var number = 0;
  while (links[number]) {
    number++;
  }
  return number;
}

/** @param {Attribute} attribute Its index is -1 once it has been withdrawn. */
function indexOf(attribute) {
  var isPublished = air.services.some(function (service) {
    return service.attributes.indexOf(attribute) >= 0;
  });
  return isPublished ? defined.indexOf(attribute) : -1;
}

/**
 * @param {number} error
 * @param {Uint8Array} [data]
 */
function settle(error, data) {
  var request = /** @type {Request} */ (requests.shift());
  timers.clearTimeout(deadline);
  deadline = undefined;
  if (requests.length > 0) {
    timers.setImmediate(serveNext);
  }
  request.done(error, data);
}

/** @param {(request: Request) => boolean} isAffected */
function refuse(isAffected) {
  if (deadline && isAffected(requests[0])) {
    settle(UNLIKELY_ERROR);
  }
}

function serveNext() {
  var request = requests[0];
  var index = indexOf(request.attribute);
  if (!request.link.isOpen || index < 0) {
    return settle(UNLIKELY_ERROR);
  }
  requestId++;
  if (request.kind === COMMAND) {
    settle(0);
  } else {
    deadline = timers.setTimeout(function () {
      post(EXPIRED, 0, 0);
      settle(UNLIKELY_ERROR);
    }, ANSWER_TIME);
  }
  var peer = links.indexOf(request.link);
  radio.onevent(request.kind, peer, index, request.offset, requestId, request.data);
}

function ownAddress() {
  return wantedAddress() || Buffer('c04755535401', 'hex');
}

Object.assign(radio, { air: air, isRandom: true, start: ownAddress });

/** @type {Ble.Radio['advertise']} */
radio.advertise = function (data, response, isConnectable, min, max) {
  air.advertisement = null;
  if (isConnectable && freeNumber() === MAX_LINKS) {
    return false;
  }
  air.advertisement = {
    address: ownAddress(),
    data: data,
    response: response,
    isConnectable: isConnectable,
    min: min,
    max: max
  };
  timers.setImmediate(air.onconnectable);
  return true;
};

radio.stopAdvertising = function () {
  air.advertisement = null;
};

radio.txPower = function () {
  return 0;
};

/** @type {Ble.Radio['define']} */
radio.define = function (index, kind, uuid, detail) {
  defined[index] = { kind: kind, uuid: uuid, detail: detail };
};

/** @type {Ble.Radio['publish']} */
radio.publish = function (first, count) {
  air.services.push({ first: first, attributes: defined.slice(first, first + count) });
};

/** @type {Ble.Radio['withdraw']} */
radio.withdraw = function (first) {
  air.services = air.services.filter(function (service) {
    return service.first !== first;
  });
  refuse(function (request) {
    return indexOf(request.attribute) < 0;
  });
};

/** @type {Ble.Radio['answer']} */
radio.answer = function (id, error, data) {
  var isAwaited = Boolean(deadline) && id === requestId;
  if (isAwaited) {
    var request = requests[0];
    var room = Math.min(request.link.mtu - 1, MAX_VALUE - request.offset);
    settle(
      error,
      request.kind === READ ? Buffer((data || Buffer(0)).subarray(0, room)) : undefined
    );
  }
  return isAwaited;
};

/** @type {Ble.Radio['send']} */
radio.send = function (peer, index, _, data) {
  var link = links[peer];
  if (!link || !link.isOpen) {
    return false;
  }
  timers.setImmediate(link.onvalue, defined[index], Buffer(data.subarray(0, link.mtu - 3)));
  post(SENT, peer, 1);
  return true;
};

/** @type {Ble.Radio['mtu']} */
radio.mtu = function (peer) {
  var link = links[peer];
  return link ? link.mtu : 0;
};

/** @type {Ble.Radio['rssi']} */
radio.rssi = function (peer) {
  var link = links[peer];
  return link && link.rssi;
};

/** @type {Ble.Radio['disconnect']} */
radio.disconnect = function (peer) {
  var link = links[peer];
  if (link) {
    air.disconnect(link);
  }
};
