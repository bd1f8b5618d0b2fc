// `net`: Socket and Server, on link.js.
'use strict';

/**
 * @typedef {import('../../sockets/js/sockets').Endpoint} Endpoint
 * @typedef {import('./link').Link} Link
 * @typedef {object} SocketState
 * @property {Link} [link] Of the latest attempt.
 * @property {Endpoint} [local]
 * @property {Endpoint} [remote]
 * @property {number} bytesRead
 * @property {Function} [onConnect] The callback of the latest attempt.
 * @property {boolean} [isPaused]
 * @property {boolean} [needsDrain]
 * @property {boolean[]} [options] By the number of their switch.
 * @property {string} [encoding]
 * @property {any} [undecoded] The start of a character.
 * @property {number} [timeout]
 * @property {unknown} [timer]
 * @property {ServerObject} [server]
 * @typedef {{ _socket: SocketState, [method: string]: any }} SocketObject
 * @typedef {import('./link').Server} ServerObject
 */

/** @type {import('./link').Links} */
var host = $native;
var timers = require('timers');
var Buffer = require('buffer').Buffer;

var NO_DELAY = 1;
var KEEP_ALIVE = 2;

/** @param {SocketObject} socket */
function restartTimer(socket) {
  var state = socket._socket;
  if (state.timer) {
    timers.clearTimeout(state.timer);
    state.timer = undefined;
  }
  if (state.timeout && state.link && !state.link.isClosed) {
    state.timer = timers.setTimeout(host.dispatch, state.timeout, socket, 'timeout');
  }
}

/**
 * How many bytes at the end must wait for the next chunk.
 * @param {Uint8Array} bytes
 * @param {string} encoding
 */
function incomplete(bytes, encoding) {
  if (encoding.includes('16') || encoding.includes('ucs')) {
    var odd = bytes.length % 2;
    return odd + (bytes[bytes.length - odd - 1] >> 2 === 0x36 ? 2 : 0);
  }
  for (var count = 1; encoding[0] === 'u' && count <= Math.min(3, bytes.length); count++) {
    var byte = bytes[bytes.length - count];
    if (byte < 0x80 || byte >= 0xc0) {
      return count < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1) ? count : 0;
    }
  }
  return encoding.startsWith('base64') ? bytes.length % 3 : 0;
}

/**
 * @param {SocketObject} socket
 * @param {any} chunk
 * @param {boolean} [isLast]
 */
function deliver(socket, chunk, isLast) {
  var state = socket._socket;
  if (state.encoding) {
    var bytes = state.undecoded ? Buffer.concat([state.undecoded, chunk]) : chunk;
    var end = bytes.length - (isLast ? 0 : incomplete(bytes, state.encoding));
    state.undecoded = end < bytes.length ? Buffer(bytes.subarray(end)) : undefined;
    chunk = bytes.toString(state.encoding, 0, end);
  }
  if (chunk.length > 0) {
    host.dispatch(socket, 'data', chunk);
  }
}

/**
 * @param {Link} link
 * @param {Endpoint} peer
 */
function establish(link, peer) {
  /** @type {SocketState} */
  var state = link.user._socket;
  state.local = host.local(link);
  state.remote = peer;
  (state.options || []).forEach(function (on, option) {
    host.set(link, option, on);
  });
  restartTimer(link.user);
}

/** @type {import('./link').Handler} */
var handler = {
  connected: function (link, peer) {
    var socket = link.user;
    var callback = socket._socket.onConnect;
    establish(link, peer);
    socket._socket.onConnect = undefined;
    if (callback) {
      socket.once('connect', callback);
    }
    host.dispatch(socket, 'connect');
  },

  data: function (link, chunk) {
    link.user._socket.bytesRead += chunk.length;
    restartTimer(link.user);
    deliver(link.user, chunk);
  },

  sent: function (link) {
    var state = link.user._socket;
    restartTimer(link.user);
    if (state.needsDrain && link.queued === 0) {
      state.needsDrain = false;
      host.defer(function () {
        if (link.isOpen && !link.isEnding) {
          host.dispatch(link.user, 'drain');
        }
      }, undefined);
    }
  },

  ended: function (link) {
    if (link.user._socket.undecoded) {
      deliver(link.user, Buffer(0), true);
    }
    if (!link.isClosed) {
      host.dispatch(link.user, 'end');
    }
  },

  closed: function (link, error) {
    var socket = link.user;
    if (!socket) {
      return;
    }
    var server = socket._socket.server;
    socket._socket.server = undefined;
    restartTimer(socket);
    if (server) {
      host.leaveServer(server);
    }
    if (error) {
      host.dispatch(socket, 'error', error);
    }
    host.dispatch(socket, 'close', !!error);
  }
};

/**
 * @param {any[]} args An object of options, or else their values.
 * @returns {Record<string, any>}
 */
function optionsOf(args) {
  var hasHost = typeof args[1] !== 'number';
  return args[0] instanceof Object
    ? args[0]
    : { port: args[0], host: hasHost ? args[1] : undefined, backlog: args[hasHost ? 2 : 1] };
}

/** @param {unknown} family */
function versionOf(family) {
  return family === 6 || family === 'IPv6' ? 6 : family === 4 || family === 'IPv4' ? 4 : undefined;
}

/**
 * @param {number} option
 * @param {boolean} fallback
 */
function optionSetter(option, fallback) {
  /**
   * @this {SocketObject}
   * @param {unknown} on
   */
  return function (on) {
    var state = this._socket;
    state.options = state.options || [];
    state.options[option] = on === undefined ? fallback : !!on;
    if (state.link && state.link.isOpen) {
      host.set(state.link, option, state.options[option]);
    }
    return this;
  };
}

/** @param {boolean} isPaused */
function pauser(isPaused) {
  /** @this {SocketObject} */
  return function () {
    this._socket.isPaused = isPaused;
    if (this._socket.link) {
      this._socket.link.pause(isPaused);
    }
    return this;
  };
}

/**
 * @param {'local' | 'remote' | 'link'} part
 * @param {string} key
 * @param {unknown} [fallback]
 */
function getter(part, key, fallback) {
  /** @this {SocketObject} */
  return function () {
    /** @type {any} */
    var source = this._socket && this._socket[part];
    return source ? source[key] : fallback;
  };
}

/**
 * @this {unknown}
 * @returns {SocketObject}
 */
function Socket() {
  var socket = host.instance(this, Socket);
  host.hide(socket, '_socket', { bytesRead: 0 });
  return socket;
}

/** @type {Record<string, (this: SocketObject, ...args: any[]) => unknown>} */
var socketMethods = {
  connect: function () {
    var given = host.split(arguments);
    var options = optionsOf(given.args);
    var state = this._socket;
    var target = {
      host: options.host === undefined ? 'localhost' : options.host,
      port: host.port(options.port),
      version: versionOf(options.family),
      localAddress: options.localAddress,
      localPort: host.port(options.localPort, 0)
    };
    if (typeof target.host !== 'string' || target.host === '') {
      throw new TypeError('connect: the host must be a name or an address');
    }
    if (target.localAddress && !host.isIP(target.localAddress)) {
      throw new TypeError('connect: localAddress must be an IP address');
    }
    if (state.link && !state.link.isClosed) {
      throw new Error('connect: the socket is in use');
    }
    state.onConnect = given.callback;
    state.undecoded = undefined;
    state.bytesRead = 0;
    state.link = host.newLink(this, handler);
    state.link.pause(!!state.isPaused);
    state.link.connect(target);
    restartTimer(this);
    return this;
  },

  write: function () {
    var given = host.split(arguments);
    var bytes = host.toBytes(given.args[0], given.args[1]);
    var link = this._socket.link;
    if (!link) {
      link = host.newLink(this, handler);
      link.isClosed = true;
    }
    if (host.checkPeer && bytes.length > 0) {
      host.checkPeer(link, Error);
    }
    var hasRoom = link.write(bytes, given.callback) && !link.isFull();
    this._socket.needsDrain = this._socket.needsDrain || link.isFull();
    restartTimer(this);
    return hasRoom;
  },

  end: function () {
    var given = host.split(arguments);
    var link = this._socket.link;
    var data = given.args[0];
    if (given.callback || (data !== undefined && data !== null)) {
      this.write(data === undefined || data === null ? '' : data, given.args[1], given.callback);
    }
    if (link) {
      link.end();
    }
    return this;
  },

  destroy: function (error) {
    if (this._socket.link) {
      this._socket.link.close(error);
      restartTimer(this);
    }
    return this;
  },

  pause: pauser(true),
  resume: pauser(false),
  setNoDelay: optionSetter(NO_DELAY, true),
  setKeepAlive: optionSetter(KEEP_ALIVE, false),

  setTimeout: function (milliseconds, callback) {
    host.integer(milliseconds, 'the timeout', Infinity);
    if (callback !== undefined) {
      this[milliseconds > 0 ? 'once' : 'off']('timeout', callback);
    }
    this._socket.timeout = Math.max(milliseconds, 0);
    restartTimer(this);
    return this;
  },

  setEncoding: function (encoding) {
    var name = encoding === undefined || encoding === null ? 'utf8' : encoding;
    Buffer.byteLength('', name);
    this._socket.encoding = name.toLowerCase();
    return this;
  },

  address: function () {
    return Object.assign({}, this._socket.local);
  }
};

host.defineClass(Socket, socketMethods, {
  localAddress: getter('local', 'address'),
  localPort: getter('local', 'port'),
  family: getter('local', 'family'),
  remoteAddress: getter('remote', 'address'),
  remotePort: getter('remote', 'port'),
  remoteFamily: getter('remote', 'family'),
  bufferSize: getter('link', 'queued', 0),
  /** @this {SocketObject} */
  bytesRead: function () {
    return this._socket.bytesRead;
  },
  /** @this {SocketObject} */
  bytesWritten: function () {
    var link = this._socket.link;
    return link ? link.sent + link.queued : 0;
  },
  /** @this {SocketObject} */
  connecting: function () {
    var link = this._socket.link;
    return !!link && !link.isOpen && !link.isClosed;
  }
});

/**
 * @this {unknown}
 * @returns {ServerObject}
 */
function Server() {
  var server = host.instance(this, Server);
  var onConnection = host.split(arguments).callback;
  host.hide(server, '_server', { listeners: [], count: 0 });
  server.maxConnections = 5;
  return onConnection ? server.on('connection', onConnection) : server;
}

/**
 * @param {ServerObject} server
 * @param {Link} link
 * @param {Endpoint} peer
 */
function admit(server, link, peer) {
  if (server._server.count >= server.maxConnections) {
    return link.close();
  }
  var socket = Socket();
  socket._socket.link = link;
  link.user = socket;
  establish(link, peer);
  socket._socket.server = server;
  server._server.count++;
  host.dispatch(server, 'connection', socket);
}

/** @type {Record<string, (this: ServerObject, ...args: any[]) => unknown>} */
var serverMethods = {
  listen: function () {
    var server = this;
    var state = server._server;
    var given = host.split(arguments);
    var options = optionsOf(given.args);
    if (state.listeners.length > 0) {
      throw new Error('listen: the server is already listening');
    }
    try {
      var version = versionOf(options.family) || 4;
      var listener = host.openPort(options, version, handler, admit.bind(undefined, server));
    } catch (error) {
      if (!error.code || server.listenerCount('error') === 0) {
        throw error;
      }
      host.later(server, 'error', error);
      return server;
    }
    state.listeners.push(listener);
    host.defer(function () {
      if (state.listeners[0] === listener) {
        host.dispatch(
          given.callback ? server.once('listening', given.callback) : server,
          'listening'
        );
      }
    }, undefined);
    return server;
  },

  address: function () {
    return host.addressOf(this);
  },

  close: function (callback) {
    return host.closeServer(this, callback);
  },

  getConnections: function (callback) {
    if (typeof callback !== 'function') {
      throw new TypeError('getConnections: the callback must be a function');
    }
    host.defer(callback, this, null, this._server.count);
    return this;
  }
};

host.defineClass(Server, serverMethods, {
  /** @this {ServerObject} */
  listening: function () {
    return this._server.listeners.length > 0;
  }
});

function connect() {
  return socketMethods.connect.apply(Socket(), /** @type {any} */ (arguments));
}

module.exports = {
  Server: Server,
  Socket: Socket,
  createServer: Server,
  connect: connect,
  createConnection: connect,
  isIP: host.isIP,
  /** @param {unknown} text */
  isIPv4: function (text) {
    return host.isIP(text) === 4;
  },
  /** @param {unknown} text */
  isIPv6: function (text) {
    return host.isIP(text) === 6;
  }
};
