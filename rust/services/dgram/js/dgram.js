// `dgram`.
'use strict';

/**
 * @typedef {import('../../sockets/js/sockets').Owner & {
 *   version: number,
 *   user: SocketObject,
 *   bound?: string,
 *   isClosed?: boolean
 * }} Port
 * @typedef {{ _port: Port, [method: string]: any }} SocketObject
 * @type {import('../../sockets/js/sockets').Sockets & {
 *   sendTo(port: Port, address: string, number: number, bytes: Uint8Array): void,
 *   receiveFrom(port: Port): [Uint8Array, any] | undefined,
 *   setMembership(port: Port, group: string, joins: boolean): void
 * }}
 */
var host = $native;
var EventEmitter = require('events');

var UDP = 1;
var READ = 1;
var REUSE_ADDRESS = 0;
var BROADCAST = 3;

/**
 * Calls back in a later turn, unless the socket is closed by then.
 * @param {Port} port
 * @param {Function} callback
 * @param {unknown[]} args
 */
function whileOpen(port, callback, args) {
  host.defer(function () {
    if (!port.isClosed) {
      callback.apply(port.user, args);
    }
  }, undefined);
}

/** @param {SocketObject} socket */
function openPort(socket) {
  if (socket._port.isClosed) {
    var error = new Error('the socket is closed');
    host.hide(error, 'name', 'InvalidAccessError');
    throw error;
  }
  return socket._port;
}

/**
 * @param {Port} port
 * @param {any} address
 * @returns {string}
 */
function ownFamily(port, address) {
  if (host.isIP(address) !== port.version) {
    throw new TypeError('the address must be an IPv' + port.version + ' address');
  }
  return address;
}

/** @this {Port} */
function ready() {
  try {
    var received = host.receiveFrom(this);
  } catch (error) {
    return host.dispatch(this.user, 'error', error);
  }
  if (received) {
    received[1].ip_addr = received[1].address;
    received[1].size = received[0].length;
    host.dispatch(this.user, 'message', received[0], received[1]);
  }
}

/**
 * @this {unknown}
 * @param {any} type
 * @param {Function} [onMessage]
 * @returns {SocketObject}
 */
function Socket(type, onMessage) {
  var options = type instanceof Object ? type : { type: type };
  if (options.type !== 'udp4' && options.type !== 'udp6') {
    throw new TypeError("createSocket: the type must be 'udp4' or 'udp6'");
  }
  var socket = host.instance(this, Socket);
  var port = { wanted: 0, ready: ready, version: options.type === 'udp4' ? 4 : 6, user: socket };
  var reuses = !!options.reuseAddr;
  host.hide(socket, '_port', port);
  if (onMessage !== undefined) {
    socket.on('message', onMessage);
  }
  host.open(port, UDP, port.version);
  host.set(port, REUSE_ADDRESS, reuses);
  return socket;
}

/** @param {boolean} joins */
function membership(joins) {
  /**
   * @this {SocketObject}
   * @param {unknown} group
   */
  return function (group) {
    var port = openPort(this);
    var address = ownFamily(port, group);
    if (!port.bound) {
      this.bind();
    }
    host.setMembership(port, address, joins);
  };
}

/** @type {Record<string, (this: SocketObject, ...args: any[]) => unknown>} */
var methods = {
  on: function (name, listener) {
    // zephyr.js had one listener for each event, and this was how to remove it.
    return listener === null
      ? this.removeAllListeners(name)
      : EventEmitter.prototype.on.call(this, name, listener);
  },

  bind: function () {
    var port = openPort(this);
    var given = host.split(arguments);
    var first = given.args[0];
    var options = first instanceof Object ? first : { port: first, address: given.args[1] };
    var number = host.port(options.port, 0);
    var any = host.anyAddress(port.version);
    var address = ownFamily(port, options.address === undefined ? any : options.address);
    if (port.bound) {
      throw host.error('EINVAL', 'the socket is bound already, and bind');
    }
    host.bind(port, address, number);
    port.bound = address;
    host.want(port, READ);
    if (given.callback) {
      this.once('listening', given.callback);
    }
    whileOpen(port, host.dispatch, [this, 'listening']);
    return this;
  },

  send: function () {
    var port = openPort(this);
    var given = host.split(arguments);
    var args = given.args;
    var bytes = host.toBytes(args.shift());
    if (args.length > 2) {
      var offset = host.integer(args.shift(), 'the offset', bytes.length);
      var length = host.integer(args.shift(), 'the length', bytes.length - offset);
      bytes = bytes.subarray(offset, offset + length);
    }
    var number = host.port(args[0]);
    var address = ownFamily(port, args[1]);
    try {
      if (!port.bound) {
        this.bind();
      }
      host.sendTo(port, address, number, bytes);
    } catch (error) {
      if (!error.code) {
        throw error;
      }
      var failure = Object.assign(new host.errors.NetworkError(error.message), error);
      return given.callback
        ? whileOpen(port, given.callback, [failure])
        : whileOpen(port, host.dispatch, [this, 'error', failure]);
    }
    if (given.callback) {
      whileOpen(port, given.callback, [null, bytes.length]);
    }
  },

  close: function (callback) {
    var port = this._port;
    if (!port.isClosed) {
      port.isClosed = true;
      host.close(port);
      host.later(this, 'close');
    }
    if (typeof callback === 'function') {
      host.defer(callback, this);
    }
    return this;
  },

  address: function () {
    var port = openPort(this);
    if (!port.bound) {
      throw host.error('EINVAL', 'the socket is not bound, and address');
    }
    return host.local(port);
  },

  setBroadcast: function (on) {
    host.set(openPort(this), BROADCAST, !!on);
  },

  addMembership: membership(true),
  dropMembership: membership(false)
};

host.defineClass(Socket, methods, {});
module.exports = { Socket: Socket, createSocket: Socket };
