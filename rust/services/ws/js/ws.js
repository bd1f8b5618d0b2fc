// A WebSocket connection, at either end. ws_client.js and ws_server.js have the handshakes.
'use strict';

/**
 * @typedef {import('../../net/js/link').Link & {
 *   state: number,
 *   maxPayload: number,
 *   isClient?: boolean,
 *   url?: string,
 *   protocol?: string,
 *   binaryType?: string,
 *   head?: any,
 *   timer?: unknown,
 *   quietTimer?: unknown,
 *   hasPonged?: boolean,
 *   hasFailed?: boolean,
 *   code?: number,
 *   reason?: string,
 *   onClosed?: (link: Link) => void
 * }} Link A link that also holds the state of its WebSocket, which saves an object.
 * @typedef {{ _link: Link, [method: string]: any }} Connection
 * @typedef {import('../../net/js/link').Links & {
 *   MAX_PAYLOAD: number,
 *   CAPACITY: number,
 *   HAS_TLS: boolean,
 *   load(file: string): any,
 *   newKey(): string,
 *   parseRequest(head: Uint8Array): any[] | null | undefined,
 *   parseResponse(head: Uint8Array, key: string): [number, string] | number | undefined,
 *   startDecoding(link: Link, isClient: boolean, maxPayload: number): void,
 *   stopDecoding(link: Link): void,
 *   decode(link: Link, chunk: Uint8Array, offset: number): [number, number, any] | null | undefined,
 *   encode(opcode: number, payload: Uint8Array, isClient: boolean): Uint8Array,
 *   isText(bytes: Uint8Array): boolean,
 *   isCloseCode(code: number): boolean
 * }} Natives
 * @typedef {Natives & typeof shared} Shared
 */

/** @type {Natives} */
var host = $native;
var timers = require('timers');
var Buffer = require('buffer').Buffer;

var CONNECTING = 0;
var OPEN = 1;
var CLOSING = 2;
var CLOSED = 3;

var TEXT = 1;
var BINARY = 2;
var CLOSE = 8;
var PING = 9;
var PONG = 10;

var NO_CODE = 1005;
var BROKEN = 1006;
var NO_DELAY = 1;
var MAX_CONTROL = 125;
var MAX_HEAD = 4096;
var CLOSE_TIMEOUT = 5000;
var QUIET_PERIOD = 200;

/** @type {Record<number, string>} */
var VIOLATIONS = {
  1002: 'the peer broke the WebSocket protocol',
  1007: 'the peer sent text that is not UTF-8',
  1009: 'the peer sent a message beyond maxPayload, or the memory that is free'
};

/** @type {(link: Link, error?: unknown) => void} */
function closeLink(link, error) {
  link.close(error);
}

/** @type {(link: Link, opcode: number, payload: Uint8Array, callback?: Function) => void} */
function sendFrame(link, opcode, payload, callback) {
  link.write(host.encode(opcode, payload, !!link.isClient), callback);
}

/** @type {(link: Link, payload: Uint8Array) => void} */
function startClosing(link, payload) {
  if (link.state === OPEN) {
    link.state = CLOSING;
    link.timer = timers.setTimeout(closeLink, CLOSE_TIMEOUT, link);
    sendFrame(link, CLOSE, payload);
  }
}

/** @type {(code: number, reason: string) => Uint8Array} */
function closePayload(code, reason) {
  return Buffer.concat([Buffer([code >> 8, code]), Buffer(reason)]);
}

/**
 * Closing while the peer still sends would reset the link, and it might never see our close frame.
 * @param {Link} link
 */
function endOnceQuiet(link) {
  link.quietTimer = timers.setTimeout(link.end.bind(link), QUIET_PERIOD);
}

/** @type {(link: Link, kind: number, payload: any) => void} */
function handle(link, kind, payload) {
  var wasOpen = link.state === OPEN;
  if (kind === CLOSE) {
    host.stopDecoding(link);
    link.code = payload.length > 0 ? payload.readUInt16BE(0) : NO_CODE;
    link.reason = payload.toString('utf8', 2);
    startClosing(link, payload);
    // The server is the one to close the TCP connection.
    if (!link.isClient) {
      link.end();
    }
  } else if (VIOLATIONS[kind]) {
    host.stopDecoding(link);
    link.code = kind;
    link.hasFailed = true;
    startClosing(link, closePayload(kind, ''));
    endOnceQuiet(link);
    if (wasOpen) {
      host.dispatch(link.user, 'error', new host.errors.NetworkError(VIOLATIONS[kind]));
    }
  } else if (wasOpen && kind === PING) {
    link.hasPonged = false;
    host.dispatch(link.user, 'ping', payload.length > 0 ? Buffer(payload) : payload);
    if (!link.hasPonged && link.state === OPEN) {
      sendFrame(link, PONG, payload);
    }
  } else if (wasOpen && kind === PONG) {
    host.dispatch(link.user, 'pong', payload);
  } else if (wasOpen) {
    host.dispatch(link.user, 'message', payload, kind === BINARY);
  }
}

/** @param {Link} link Whose peer holds memory with part of a message, and sends no more. */
function dropStalled(link) {
  link.close(host.error('ETIMEDOUT', 'read a message'));
}

/** @type {(link: Link, chunk: Uint8Array, offset: number) => void} */
function receive(link, chunk, offset) {
  var event;
  while (!link.isClosed && (event = host.decode(link, chunk, offset))) {
    offset = event[0];
    handle(link, event[1], event[2]);
  }
  if (event === null && host.STALL_SECONDS > 0) {
    link.quietTimer = timers.setTimeout(dropStalled, host.STALL_SECONDS * 1000, link);
  }
}

/** @type {any} */
var handler = {
  /** @type {(link: Link, chunk: Uint8Array) => void} */
  data: function (link, chunk) {
    timers.clearTimeout(link.quietTimer);
    if (link.hasFailed) {
      endOnceQuiet(link);
    }
    receive(link, chunk, 0);
  },

  /** @type {(link: Link, error: any) => void} */
  closed: function (link, error) {
    timers.clearTimeout(link.timer);
    timers.clearTimeout(link.quietTimer);
    host.stopDecoding(link);
    link.state = CLOSED;
    if (link.onClosed) {
      link.onClosed(link);
    }
    // A peer that goes away is no error of ours, and the code says that it did.
    if (error && (link.handler !== handler || error.code !== 'ECONNRESET')) {
      host.dispatch(link.user, 'error', error);
    }
    host.dispatch(link.user, 'close', link.code || BROKEN, link.reason || '');
  }
};

/**
 * @param {Link} link
 * @param {number} opcode 0 to choose by the data.
 * @param {any} data
 * @param {Function | undefined} callback
 */
function send(link, opcode, data, callback) {
  var isString = typeof data === 'string';
  var bytes = host.toBytes(data instanceof ArrayBuffer ? new Uint8Array(data) : data);
  var limit = opcode >= PING ? MAX_CONTROL : link.maxPayload;
  if (bytes.length > limit) {
    throw new RangeError('the data must be at most ' + limit + ' bytes');
  }
  if (link.state === CONNECTING) {
    var error = new Error('the WebSocket is still connecting');
    host.hide(error, 'name', 'InvalidStateError');
    throw error;
  }
  if (link.state === OPEN) {
    // zephyr.js servers sent everything as text.
    var isText = opcode === 0 && (isString || (!link.isClient && host.isText(bytes)));
    sendFrame(link, opcode || (isText ? TEXT : BINARY), bytes, callback);
  } else if (callback) {
    host.defer(callback, link.user, host.error('EPIPE', 'send'));
  }
}

/** @param {number} opcode */
function controlSender(opcode) {
  /** @this {Connection} */
  return function () {
    var given = host.split(arguments);
    var data = given.args[0];
    send(this._link, opcode, data === undefined || data === null ? '' : data, given.callback);
    if (opcode === PONG) {
      this._link.hasPonged = true;
    }
  };
}

/**
 * Wraps a listener that expects the event object of a browser.
 * @param {string} type
 * @param {any} listener
 */
function browserListener(type, listener) {
  /** @type {(this: Connection, first: any, second: any) => void} */
  function wrapper(first, second) {
    /** @type {Record<string, unknown>} */
    var event = { type: type, target: this };
    if (type === 'message') {
      var isRaw = this._link.binaryType === 'arraybuffer';
      event.data = !second ? first.toString() : isRaw ? first.buffer : first;
    } else if (type === 'error') {
      event.error = first;
      event.message = first.message;
    } else if (type === 'close') {
      event.code = first;
      event.reason = second;
      event.wasClean = first !== BROKEN && !this._link.hasFailed;
    }
    if (wrapper.isOnce) {
      this.off(type, wrapper);
    }
    (typeof listener === 'function' ? listener : listener.handleEvent.bind(listener)).call(
      this,
      event
    );
  }
  wrapper.original = listener;
  wrapper.isOnce = false;
  wrapper.isProperty = false;
  return wrapper;
}

/** @type {(socket: Connection, type: string, isProperty: boolean, listener?: unknown) => any} */
function findWrapper(socket, type, isProperty, listener) {
  return socket.listeners(type).find(function (/** @type {any} */ wrapper) {
    return wrapper.isProperty === isProperty && (isProperty || wrapper.original === listener);
  });
}

var BROWSER_EVENTS = ['open', 'message', 'error', 'close'];

/** @type {Record<string, (this: Connection, ...args: any[]) => unknown>} */
var methods = {
  send: function () {
    var given = host.split(arguments);
    var binary = given.args[1] instanceof Object ? given.args[1].binary : undefined;
    send(
      this._link,
      binary === undefined ? 0 : binary ? BINARY : TEXT,
      given.args[0],
      given.callback
    );
  },

  ping: controlSender(PING),
  pong: controlSender(PONG),

  close: function (code, reason) {
    var number = code === undefined ? 1000 : code;
    if (!Number.isInteger(number) || number > 65535 || number < 0 || !host.isCloseCode(number)) {
      throw new TypeError('close: the code must be 1000-1003, 1007-1014 or 3000-4999');
    }
    if (reason !== undefined && typeof reason !== 'string') {
      throw new TypeError('close: the reason must be a string');
    }
    var payload = closePayload(number, reason || '');
    if (payload.length > MAX_CONTROL) {
      throw new RangeError('close: the reason must be at most 123 bytes');
    }
    if (this._link.state === CONNECTING) {
      this.terminate();
    }
    startClosing(this._link, payload);
  },

  terminate: function () {
    this._link.state = Math.max(this._link.state, CLOSING);
    this._link.close();
  },

  addEventListener: function (type, listener, options) {
    if (!(listener instanceof Object)) {
      throw new TypeError('the listener must be a function');
    }
    if (BROWSER_EVENTS.includes(type) && !findWrapper(this, type, false, listener)) {
      var wrapper = browserListener(type, listener);
      wrapper.isOnce = !!(options && options.once);
      this.on(type, wrapper);
    }
  },

  removeEventListener: function (type, listener) {
    var wrapper = findWrapper(this, type, false, listener);
    if (wrapper) {
      this.off(type, wrapper);
    }
  }
};

var shared = {
  closed: handler.closed,

  /** @param {unknown} value The `maxPayload` option. */
  payloadLimit: function (value) {
    return host.integer(value, 'maxPayload', Math.pow(2, 30), 0) || host.MAX_PAYLOAD;
  },

  /**
   * Text for the head of a handshake, which it must not be able to break out of.
   * @param {unknown} text
   * @param {string} name
   */
  headerText: function (text, name) {
    if (typeof text !== 'string') {
      throw new TypeError(name + ' must be a string');
    }
    for (var i = 0; i < text.length; i++) {
      if ((text[i] < ' ' && text[i] !== '\t') || text[i] === '\x7f') {
        throw new TypeError(name + ' must hold no line break or other control character');
      }
    }
    return text;
  },

  /**
   * Adds a chunk to the head of a handshake.
   * @param {Link} link
   * @param {Uint8Array} chunk
   * @returns {Uint8Array} As much of it as a head may be.
   */
  gather: function (link, chunk) {
    link.head = link.head ? Buffer.concat([link.head, chunk]) : chunk;
    return link.head.subarray(0, MAX_HEAD);
  },

  /** @param {Link} link */
  isHeadTooLong: function (link) {
    return link.head.length >= MAX_HEAD;
  },

  /**
   * Ends the handshake, whose head was `length` long. `announce` tells the script.
   * @param {Link} link
   * @param {number} length
   * @param {() => void} announce
   */
  establish: function (link, length, announce) {
    var head = link.head;
    timers.clearTimeout(link.timer);
    delete link.head;
    delete link.timer;
    host.startDecoding(link, !!link.isClient, link.maxPayload);
    host.set(link, NO_DELAY, true);
    link.handler = handler;
    link.state = OPEN;
    announce();
    receive(link, head, length);
  }
};

Object.assign(host, shared);
var WebSocket = host.load('ws_client.js');

/**
 * @param {'state' | 'protocol' | 'url' | 'queued'} key
 * @param {unknown} fallback
 */
function getter(key, fallback) {
  /** @this {Connection} */
  return function () {
    return this._link[key] || fallback;
  };
}

host.defineClass(WebSocket, methods, {
  readyState: getter('state', CONNECTING),
  protocol: getter('protocol', ''),
  url: getter('url', ''),
  bufferedAmount: getter('queued', 0),
  extensions: String
});

Object.defineProperty(WebSocket.prototype, 'binaryType', {
  get: function () {
    return this._link.binaryType || 'nodebuffer';
  },
  set: function (type) {
    if (type === 'nodebuffer' || type === 'arraybuffer') {
      this._link.binaryType = type;
    }
  }
});

BROWSER_EVENTS.forEach(function (type) {
  Object.defineProperty(WebSocket.prototype, 'on' + type, {
    get: function () {
      var wrapper = findWrapper(this, type, true);
      return wrapper ? wrapper.original : null;
    },
    set: function (listener) {
      var wrapper = findWrapper(this, type, true);
      if (wrapper) {
        this.off(type, wrapper);
      }
      if (typeof listener === 'function') {
        wrapper = browserListener(type, listener);
        wrapper.isProperty = true;
        this.on(type, wrapper);
      }
    }
  });
});

['CONNECTING', 'OPEN', 'CLOSING', 'CLOSED'].forEach(function (name, state) {
  Object.defineProperty(WebSocket, name, { value: state, enumerable: true });
  Object.defineProperty(WebSocket.prototype, name, { value: state });
});

host.hide(host, 'WebSocket', WebSocket);
WebSocket.WebSocket = WebSocket;
WebSocket.Server = WebSocket.WebSocketServer = host.load('ws_server.js');
module.exports = WebSocket;
