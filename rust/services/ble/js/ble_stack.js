// What both Bluetooth modules share: power, the advertiser, and the peers with their requests.
'use strict';

/** @type {Ble.Shared} */
var shared = $native;
var radio = shared.radio;
var gatt = shared.gatt;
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

var NOTIFY = 1;
var INDICATE = 2;
var INVALID_OFFSET = 0x07;
var UNLIKELY_ERROR = 0x0e;
var LOSS_REPORT_PERIOD = 1000;
// So that a stalled peer cannot fill the script heap with large values.
var MAX_QUEUED_BYTES = shared.maxQueued * 64;

/** @type {Ble.Stack} */
var stack = exports;
/** @type {Ble.Peer[]} The newest is last. */
var peers = [];
/** @type {Ble.Advertisement | null} */
var wanted = null;
var awaitsVacancy = false;
var unreportedLoss = 0;
var isReportingLoss = false;

/** @param {Uint8Array} bytes */
function formatAddress(bytes) {
  return Array.from(bytes, function (byte) {
    return (0x100 + byte).toString(16).slice(1).toUpperCase();
  }).join(':');
}

/**
 * @param {'changed' | 'connected' | 'disconnected'} news
 * @param {string} [address]
 */
function tell(news, address) {
  stack.modules.forEach(function (each) {
    each[news](address);
  });
}

/** @param {() => void} action Its exception is returned. */
function attempt(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

function requirePower() {
  if (stack.state !== 'poweredOn') {
    throw new Error('Bluetooth is ' + stack.state);
  }
}

/**
 * @param {Ble.Peer} peer
 * @param {Ble.Row} row
 * @param {number} mode 0, NOTIFY, INDICATE or both.
 */
function subscribe(peer, row, mode) {
  var before = peer.subscriptions.length;
  peer.subscriptions = peer.subscriptions.filter(function (each) {
    return each.row !== row;
  });
  if (mode) {
    peer.subscriptions.push({ row: row, mode: mode & NOTIFY || INDICATE });
  }
  if (peer.subscriptions.length !== before) {
    var count = 0;
    eachSubscriber(row.owner, function () {
      count++;
    });
    shared.invoke(function () {
      row.handlers.subscribed(row.owner, mode > 0, count, peer);
    });
  }
}

/**
 * @param {object} owner
 * @param {(peer: Ble.Peer, subscription: Ble.Subscription) => void} action
 */
function eachSubscriber(owner, action) {
  peers.forEach(function (peer) {
    peer.subscriptions.forEach(function (subscription) {
      if (subscription.row.owner === owner) {
        action(peer, subscription);
      }
    });
  });
}

function commit() {
  var error = attempt(gatt.commit);
  peers.forEach(function (peer) {
    peer.subscriptions.forEach(function (each) {
      if (gatt.rowAt(each.row.index) !== each.row) {
        subscribe(peer, each.row, 0);
      }
    });
  });
  return error;
}

function advertise() {
  var ad = wanted;
  awaitsVacancy = false;
  if (ad) {
    wanted = null;
    if (ad.endsWithPower) {
      ad.data[ad.data.length - 1] = radio.txPower() || 0;
    }
    awaitsVacancy = !radio.advertise(ad.data, ad.response, ad.isConnectable, ad.min, ad.max);
    wanted = ad;
  }
}

function resumeAdvertising() {
  var error = wanted && wanted.isConnectable && attempt(advertise);
  if (error) {
    shared.warn('advertising has ended: ' + error.message);
  }
}

/** Reports soon, and then once a period for as long as there is more. */
function reportLoss() {
  isReportingLoss = unreportedLoss > 0;
  if (isReportingLoss) {
    shared.warn(
      unreportedLoss +
        ' notifications were dropped; send fewer, or raise CONFIG_GUST_BLE_NOTIFY_QUEUE_SIZE'
    );
    unreportedLoss = 0;
    timers.setTimeout(reportLoss, LOSS_REPORT_PERIOD);
  }
}

function noteLoss() {
  unreportedLoss++;
  if (!isReportingLoss) {
    isReportingLoss = true;
    timers.setImmediate(reportLoss);
  }
}

/**
 * Takes the first message off a peer's queue.
 * @param {Ble.Peer} peer
 * @param {unknown} isDelivered
 */
function finish(peer, isDelivered) {
  var entry = /** @type {Ble.Queued} */ (peer.queue.shift());
  var message = entry.message;
  var row = entry.subscription.row;
  peer.queuedBytes -= message.data.length;
  message.modes |= isDelivered ? entry.subscription.mode : 0;
  if (--message.peers === 0 && message.modes) {
    shared.invoke(function () {
      row.handlers.sent(row.owner, message.modes & NOTIFY, message.modes & INDICATE);
    });
  }
}

/** @param {Ble.Peer} peer */
function sendNext(peer) {
  while (!peer.isSending && peer.queue.length > 0) {
    var subscription = peer.queue[0].subscription;
    peer.isSending =
      peer.subscriptions.indexOf(subscription) >= 0 &&
      radio.send(
        peer.number,
        Number(subscription.row.index),
        subscription.mode === INDICATE,
        peer.queue[0].message.data
      );
    if (!peer.isSending) {
      finish(peer, false);
    }
  }
}

/**
 * @param {Ble.Peer} peer
 * @param {Ble.Row} row
 * @param {number} kind
 * @param {number} offset
 * @param {number} id
 * @param {Uint8Array} [data]
 */
function serve(peer, row, kind, offset, id, data) {
  var isAnswered = kind === COMMAND;
  /** @type {Ble.Request} */
  var request = {
    source: peer.address,
    offset: offset,
    data: kind === READ ? null : data || shared.copy(''),
    needsResponse: !isAnswered,
    answer: function (result, value) {
      if (isAnswered) {
        return true;
      }
      var isCode = typeof result === 'number' && result >= 0 && result < 0x100;
      var hasValue = kind === READ && result === 0 && value !== undefined && value !== null;
      var bytes = hasValue ? shared.copy(value) : undefined;
      isAnswered = true;
      return radio.answer(id, isCode ? Number(result) : UNLIKELY_ERROR, bytes);
    }
  };
  var hasReturned = false;
  try {
    row.handlers[kind === READ ? 'read' : 'write'](row.owner, request);
    hasReturned = true;
  } finally {
    if (!hasReturned) {
      request.answer(UNLIKELY_ERROR);
    }
  }
}

/** @type {Ble.Radio['onevent']} */
radio.onevent = function (kind, number, index, value, id, data) {
  var peer = peers.find(function (each) {
    return each.number === number;
  });
  if (kind === CONNECTED) {
    var address = formatAddress(/** @type {Uint8Array} */ (data));
    peers.push({ number: number, address: address, subscriptions: [], queue: [], queuedBytes: 0 });
    resumeAdvertising();
    tell('connected', address);
  } else if (kind === VACANCY) {
    if (awaitsVacancy) {
      resumeAdvertising();
    }
  } else if (kind === EXPIRED) {
    shared.warn('a request got no answer in 5 s, and was refused');
  } else if (peer && kind === DISCONNECTED) {
    peers.splice(peers.indexOf(peer), 1);
    while (peer.queue.length > 0) {
      finish(peer, false);
    }
    while (peer.subscriptions.length > 0) {
      subscribe(peer, peer.subscriptions[0].row, 0);
    }
    tell('disconnected', peer.address);
  } else if (peer && kind === SENT) {
    if (peer.isSending) {
      if (!value) {
        noteLoss();
      }
      // It counts as sending until the script has heard, so that what it sends then waits its turn.
      finish(peer, value);
      peer.isSending = false;
      sendNext(peer);
    }
  } else if (peer) {
    var row = gatt.rowAt(index);
    if (row && kind === SUBSCRIPTION) {
      subscribe(peer, row, value);
    } else if (row) {
      serve(peer, row, kind, value, id, data);
    }
  }
};

stack.state = 'unknown';
/** @type {Ble.Stack['modules']} */
stack.modules = [];
stack.peers = peers;
stack.attempt = attempt;
stack.tell = tell;
stack.formatAddress = formatAddress;

// What follows is done in later turns, in the order asked. So the first turn can still set the
// address, and a handler's answer goes out before the table changes under it.

stack.enable = function (done) {
  timers.setImmediate(function () {
    var error = attempt(function () {
      stack.address = stack.address || formatAddress(radio.start());
    });
    stack.state = error ? 'unsupported' : 'poweredOn';
    error = error || commit();
    tell('changed');
    done(error);
  });
};

stack.commit = function (done) {
  timers.setImmediate(function () {
    done(stack.address ? commit() : attempt(requirePower));
  });
};

stack.advertise = function (ad, done) {
  var isValid = shared.ads.isValid(ad.data) && shared.ads.isValid(ad.response);
  if (isValid) {
    wanted = ad;
  }
  timers.setImmediate(function () {
    var error = attempt(function () {
      if (!isValid) {
        throw new RangeError('ble: an advertisement must be whole structures, of 31 bytes at most');
      }
      requirePower();
      if (wanted === ad) {
        advertise();
      }
    });
    if (error && wanted === ad) {
      wanted = null;
    }
    done(error);
  });
};

stack.stopAdvertising = function () {
  wanted = null;
  radio.stopAdvertising();
};

stack.notify = function (owner, data) {
  var bytes = shared.copy(data);
  var room = 0;
  eachSubscriber(owner, function (peer) {
    room = Math.max(room, stack.maxValueSize(peer));
  });
  if (bytes.length > room) {
    bytes = shared.copy(bytes.subarray(0, room));
  }
  var message = { data: bytes, peers: 0, modes: 0 };
  var isQueued = true;
  eachSubscriber(owner, function (peer, subscription) {
    if (peer.queue.length < shared.maxQueued && peer.queuedBytes < MAX_QUEUED_BYTES) {
      peer.queue.push({ message: message, subscription: subscription });
      peer.queuedBytes += bytes.length;
      message.peers++;
    } else {
      isQueued = false;
      noteLoss();
    }
  });
  peers.forEach(sendNext);
  return isQueued;
};

stack.maxValueSize = function (peer) {
  return Math.max(radio.mtu(peer.number) - 3, 20);
};

stack.serveValue = function (owner, request) {
  if (owner.value === undefined || owner.value === null) {
    request.answer(UNLIKELY_ERROR);
  } else {
    var bytes = shared.copy(owner.value);
    request.answer(
      request.offset > bytes.length ? INVALID_OFFSET : 0,
      bytes.subarray(request.offset)
    );
  }
};

stack.watch = function (returned, request) {
  if (request && returned instanceof Promise) {
    returned.catch(function (error) {
      request.answer(UNLIKELY_ERROR);
      throw error;
    });
  }
};
