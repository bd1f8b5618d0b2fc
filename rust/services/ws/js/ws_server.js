// ws.Server: the ports, and a server's side of the handshake.
'use strict';

/**
 * @typedef {import('./ws').Link & { server: ServerObject }} Link
 * @typedef {{ url: string, headers: Record<string, string> }} Request
 * @typedef {object} State
 * @property {import('../../net/js/link').Listener[]} listeners One for each family.
 * @property {Link[]} pending Those in their handshake, oldest first.
 * @property {number} count Of open connections.
 * @property {number} maxPayload
 * @property {string} [path]
 * @property {Function} [acceptHandler]
 * @property {Function} [handleProtocols]
 * @property {boolean} [isClosing]
 * @typedef {{ _server: State, [method: string]: any }} ServerObject
 */

/** @type {import('./ws').Shared & { WebSocket: Function }} */
var host = $native;
var timers = require('timers');

var HANDSHAKE_TIMEOUT = 10000;
/** Peers that stall must not be able to take every socket. */
var MAX_PENDING = Math.max(2, Math.floor(host.CAPACITY / 3));

/** @type {(list: unknown[] | undefined, item: unknown) => void} */
function remove(list, item) {
  var index = Array.isArray(list) ? list.indexOf(item) : -1;
  if (list && index >= 0) {
    list.splice(index, 1);
  }
}

/** @type {(link: Link, status: string, headers: string) => void} */
function respond(link, status, headers) {
  link.write(host.toBytes('HTTP/1.1 ' + status + '\r\n' + headers + '\r\n', 'latin1'));
}

/** @type {(link: Link, status: string) => void} */
function refuse(link, status) {
  link.head = undefined;
  respond(link, status, 'Connection: close\r\nContent-Length: 0\r\nSec-WebSocket-Version: 13\r\n');
  link.end();
}

/** @param {any[]} parts What `parseRequest` gives. */
function toRequest(parts) {
  /** @type {Record<string, string>} */
  var headers = {};
  for (var i = 3; i < parts.length; i += 2) {
    var name = parts[i].toLowerCase();
    var isRepeated = Object.prototype.hasOwnProperty.call(headers, name);
    Object.defineProperty(headers, name, {
      value: (isRepeated ? headers[name] + ', ' : '') + parts[i + 1].trim(),
      enumerable: true,
      writable: true,
      configurable: true
    });
  }
  return { url: parts[2], headers: headers };
}

/**
 * @param {ServerObject} server
 * @param {string[]} offered
 * @param {Request} request
 * @returns {string | undefined} The subprotocol or '', unless the client is refused.
 */
function choose(server, offered, request) {
  var state = server._server;
  /** @type {unknown} */
  var choice = offered[0] || '';
  if (state.acceptHandler) {
    choice = state.acceptHandler.call(server, offered.slice());
  } else if (state.handleProtocols && offered.length > 0) {
    choice = state.handleProtocols.call(server, new Set(offered), request) || '';
  }
  return typeof choice === 'string' ? host.headerText(choice, 'the subprotocol') : undefined;
}

/** @param {any} link */
function forget(link) {
  remove(link.server.clients, link.user);
  host.leaveServer(link.server);
}

/** @type {(link: Link, parts: any[]) => void} */
function upgrade(link, parts) {
  var server = link.server;
  var state = server._server;
  var request = toRequest(parts);
  if (state.path !== undefined && request.url.split('?')[0] !== state.path) {
    return refuse(link, '400 Bad Request');
  }
  var offered = (request.headers['sec-websocket-protocol'] || '')
    .split(',')
    .map(function (protocol) {
      return protocol.trim();
    })
    .filter(Boolean);
  try {
    var protocol = choose(server, offered, request);
  } catch (error) {
    host.defer(function () {
      throw error;
    }, undefined);
  }
  // The handler may have closed the server.
  if (protocol === undefined || link.isClosed) {
    return refuse(link, '401 Unauthorized');
  }

  var headers = 'Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ' + parts[1];
  if (offered.includes(protocol)) {
    headers += '\r\nSec-WebSocket-Protocol: ' + protocol;
  }
  var socket = Object.create(host.WebSocket.prototype);
  host.hide(socket, '_link', link);
  link.protocol = protocol;
  link.maxPayload = state.maxPayload;
  host.establish(link, parts[0], function () {
    respond(link, '101 Switching Protocols', headers + '\r\n');
    remove(state.pending, link);
    link.user = socket;
    link.onClosed = forget;
    state.count++;
    if (Array.isArray(server.clients)) {
      server.clients.push(socket);
    }
    host.dispatch(server, 'connection', socket, request);
  });
}

/** @type {any} */
var handshake = {
  /** @type {(link: Link, chunk: Uint8Array) => void} */
  data: function (link, chunk) {
    var parts = link.isEnding ? undefined : host.parseRequest(host.gather(link, chunk));
    if (parts) {
      upgrade(link, parts);
    } else if (!link.isEnding && (parts === null || host.isHeadTooLong(link))) {
      refuse(link, '400 Bad Request');
    }
  },

  /** @param {Link} link */
  closed: function (link) {
    timers.clearTimeout(link.timer);
    remove(link.server._server.pending, link);
  }
};

/** @type {(server: ServerObject, link: any) => void} */
function admit(server, link) {
  var pending = server._server.pending;
  link.server = server;
  link.timer = timers.setTimeout(link.close.bind(link), HANDSHAKE_TIMEOUT);
  if (pending.push(link) > MAX_PENDING) {
    pending.splice(0, 1)[0].close();
  }
}

/**
 * With no host that is both families on one port, or as many of them as the device has.
 * @param {ServerObject} server
 * @param {Record<string, any>} options
 */
function openPorts(server, options) {
  /** @type {import('../../net/js/link').Listener[]} */
  var listeners = [];
  var where = { host: options.host, port: options.port, backlog: options.backlog };
  (where.host ? [4] : [4, 6]).forEach(function (version, index, versions) {
    try {
      listeners.push(host.openPort(where, version, handshake, admit.bind(undefined, server)));
      where.port = host.local(listeners[0]).port;
    } catch (error) {
      var isAbsent = error.name === 'NotSupportedError' || error.code === 'EADDRNOTAVAIL';
      if (!isAbsent || (index === versions.length - 1 && listeners.length === 0)) {
        listeners.forEach(host.close);
        throw error;
      }
    }
  });
  return listeners;
}

/** @type {(options: Record<string, any>, name: string) => Function | undefined} */
function handlerOption(options, name) {
  if (options[name] !== undefined && typeof options[name] !== 'function') {
    throw new TypeError(name + ' must be a function');
  }
  return options[name];
}

/**
 * @this {unknown}
 * @param {Record<string, any>} options
 * @param {Function} [onListening]
 * @returns {ServerObject}
 */
function Server(options, onListening) {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError('ws.Server: the options must be an object');
  }
  var server = host.instance(this, Server);
  /** @type {State} */
  var state = {
    listeners: [],
    pending: [],
    count: 0,
    maxPayload: host.payloadLimit(options.maxPayload),
    path: options.path === undefined ? undefined : host.headerText(options.path, 'the path'),
    acceptHandler: handlerOption(options, 'acceptHandler'),
    handleProtocols: handlerOption(options, 'handleProtocols')
  };
  host.hide(server, '_server', state);
  if (options.clientTracking === undefined || options.clientTracking) {
    server.clients = Object.defineProperty([], 'size', {
      /** @this {unknown[]} */
      get: function () {
        return this.length;
      }
    });
  }
  if (onListening !== undefined) {
    server.once('listening', onListening);
  }
  state.listeners = openPorts(server, options);
  host.defer(function () {
    if (state.listeners.length > 0) {
      host.dispatch(server, 'listening');
    }
  }, undefined);
  return server;
}

/** @type {Record<string, (this: ServerObject, ...args: any[]) => unknown>} */
var methods = {
  address: function () {
    return host.addressOf(this);
  },

  close: function (callback) {
    this._server.pending.splice(0).forEach(function (link) {
      link.close();
    });
    return host.closeServer(this, callback);
  }
};

host.defineClass(Server, methods, {});
module.exports = Server;
