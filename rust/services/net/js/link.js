// A TCP connection with its send queue, and a port that accepts them. net and ws are built on these.
'use strict';

/**
 * @typedef {import('../../sockets/js/sockets').Endpoint} Endpoint
 * @typedef {import('../../sockets/js/sockets').Owner} Owner
 * @typedef {import('../../sockets/js/sockets').Sockets & {
 *   CHUNK: number,
 *   SEND_LIMIT: number,
 *   STALL_SECONDS: number,
 *   listen(owner: Owner, backlog: number): void,
 *   accept(listener: Owner, link: Owner): Endpoint | undefined,
 *   connect(link: Owner, address: string, port: number, certifiedName?: string): void,
 *   isConnected(link: Owner, address: string, port: number): boolean,
 *   send(link: Owner, bytes: Uint8Array, start: number, end: number): number,
 *   receive(link: Owner): any,
 *   checkPeer?(link: Owner, error: ErrorConstructor): void,
 *   lookUp(owner: Owner, name: string, version: number): void,
 *   found(owner: Owner, name: string): string
 * }} Natives
 *
 * @typedef {object} Handler What a link tells its user. Each is called from the event loop.
 * @property {(link: Link, peer: Endpoint) => void} [connected]
 * @property {(link: Link, chunk: any) => void} data
 * @property {(link: Link) => void} [sent] Part of the queue has gone.
 * @property {(link: Link) => void} [ended] The peer has closed.
 * @property {(link: Link, error?: any) => void} closed Always the last.
 *
 * @typedef {object} Target
 * @property {string} host
 * @property {number} port
 * @property {number} [version]
 * @property {string} [localAddress]
 * @property {number} [localPort]
 * @property {boolean} [isSecure]
 * @property {string} [address] What `host` stands for, once that is known.
 * @property {Owner} [search]
 *
 * @typedef {object} Queue Small writes share a block, so that a peer cannot make them cost more.
 * @property {Uint8Array[]} blocks
 * @property {number} start Of what is unsent in the first block.
 * @property {number} end Of what is used in the last.
 * @property {any[]} callbacks Each after the count of sent bytes at which it is due.
 * @property {boolean} [hasRead] Input was taken while the queue was long.
 * @property {boolean} [isThrottled]
 * @property {number} [ceiling]
 * @property {unknown} [timer]
 *
 * @typedef {Owner & {
 *   sent: number,
 *   queued: number,
 *   isOpen: boolean,
 *   isPaused: boolean,
 *   isEnding: boolean,
 *   hasEnded: boolean,
 *   isClosed: boolean,
 *   isFull(): boolean,
 *   connect(target: Target): void,
 *   write(bytes: Uint8Array, callback?: Function): boolean,
 *   pause(isPaused: boolean): void,
 *   end(): void,
 *   close(error?: unknown): void,
 *   user: any,
 *   handler: Handler,
 *   target?: Target,
 *   queue?: Queue,
 *   sendError?: any
 * }} Link
 * @typedef {Owner & { version: number, isWildcard: boolean }} Listener
 * @typedef {{ listeners: Listener[], count: number, isClosing?: boolean }} ServerState
 * @typedef {{ _server: ServerState, [method: string]: any }} Server Of net or of ws.
 * @typedef {Natives & typeof links} Links
 */

/** @type {Natives} */
var host = $native;
var timers = require('timers');
var Buffer = require('buffer').Buffer;

var READ = 1;
var WRITE = 2;
var TCP = 0;
var TLS = 2;
var REUSE_ADDRESS = 0;
var LONGEST_NAME = 253;

/** Bytes in the queues of all links. */
var queuedInAll = 0;

/** @param {Link} link */
function update(link) {
  if (link.isOpen) {
    var queue = link.queue;
    var holdsBack = link.isPaused || link.hasEnded || (queue && queue.isThrottled);
    host.want(link, (holdsBack ? 0 : READ) | (queue ? WRITE : 0));
  }
}

/**
 * Lets go of the queue. Callbacks that are left in it get `error`.
 * @param {Link} link
 * @param {unknown} [error]
 */
function dropQueue(link, error) {
  var queue = link.queue;
  if (queue) {
    timers.clearTimeout(queue.timer);
    for (var i = 1; i < queue.callbacks.length; i += 2) {
      host.defer(queue.callbacks[i], link.user, error || host.error('EPIPE', 'write'));
    }
    queuedInAll -= link.queued;
    link.queue = undefined;
    link.queued = 0;
  }
}

/**
 * A failure does not close the link, since what the peer sent before it went is still to be read.
 * @param {Link} link
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 */
function send(link, bytes, start, end) {
  try {
    var count = host.send(link, bytes, start, end);
    link.sent += count;
    return count;
  } catch (error) {
    if (!error.code) {
      throw error;
    }
    link.sendError = error;
    return 0;
  }
}

/**
 * Closes a link whose peer takes nothing for a whole period.
 * @param {Link} link
 * @param {number} [sentBefore]
 */
function watchForStall(link, sentBefore) {
  if (link.sent === sentBefore) {
    link.close(host.error('ETIMEDOUT', 'write'));
  } else if (link.queue && host.STALL_SECONDS > 0) {
    link.queue.timer = timers.setTimeout(watchForStall, host.STALL_SECONDS * 1000, link, link.sent);
  }
}

/**
 * @param {Link} link
 * @param {Uint8Array} bytes
 */
function enqueue(link, bytes) {
  var queue = link.queue || { blocks: [], start: 0, end: 0, callbacks: [] };
  var last = queue.blocks[queue.blocks.length - 1];
  var fitting = last ? Math.min(bytes.length, last.length - queue.end) : 0;
  var rest = bytes.length - fitting;
  // First, so that nothing has changed if there is no memory.
  var block = rest > 0 || !last ? Buffer(Math.max(rest, host.CHUNK >> 2)) : undefined;
  if (fitting > 0) {
    last.set(bytes.subarray(0, fitting), queue.end);
    queue.end += fitting;
  }
  if (block) {
    block.set(bytes.subarray(fitting));
    queue.blocks.push(block);
    queue.end = rest;
  }
  link.queued += bytes.length;
  queuedInAll += bytes.length;
  if (!link.queue) {
    link.queue = queue;
    watchForStall(link);
  }
  return queue;
}

/**
 * Keeps a peer that does not read from filling the heap, even if the script ignores 'drain'.
 * @param {Link} link
 * @param {Queue} queue
 * @returns {boolean} Whether the queue may grow.
 */
function restrain(link, queue) {
  // A script that answers what it reads is slowed by not reading. One that only has much to send
  // must go on reading, or it would deadlock with a peer that answers.
  queue.isThrottled = queue.hasRead;
  if (queuedInAll > host.SEND_LIMIT && queue.ceiling === undefined) {
    // What one turn writes is the script's own choice, and is always taken.
    queue.ceiling = Infinity;
    host.defer(function () {
      queue.ceiling = link.queued + host.CHUNK;
    }, undefined);
  }
  return !(queuedInAll > host.SEND_LIMIT && link.queued > Number(queue.ceiling));
}

/**
 * @param {Link} link
 * @param {Queue} queue
 */
function flush(link, queue) {
  while (queue.blocks.length > 0) {
    var block = queue.blocks[0];
    var end = queue.blocks.length > 1 ? block.length : queue.end;
    var count = end > queue.start ? send(link, block, queue.start, end) : 0;
    link.queued -= count;
    queuedInAll -= count;
    queue.start += count;
    if (queue.start < end) {
      break;
    }
    queue.blocks.shift();
    queue.start = 0;
  }
  for (var due = 0; queue.callbacks[due] <= link.sent; due += 2) {
    host.defer(queue.callbacks[due + 1], link.user);
  }
  queue.callbacks.splice(0, due);
  if (link.queued === 0 || link.sendError) {
    dropQueue(link);
  }
  if (link.handler.sent && !link.sendError) {
    link.handler.sent(link);
  }
}

/** @param {Link} link */
function read(link) {
  var chunk = host.receive(link);
  if (chunk) {
    if (link.queue && link.isFull()) {
      link.queue.hasRead = true;
    }
    link.handler.data(link, chunk);
  } else if (chunk === null && link.sendError && link.sendError.code !== 'EPIPE') {
    link.close(link.sendError);
  } else if (chunk === null) {
    link.hasEnded = true;
    if (link.handler.ended) {
      link.handler.ended(link);
    }
    link.isEnding = true;
  }
}

/**
 * @param {Link} link
 * @param {Target} target
 * @param {string} address
 */
function dial(link, target, address) {
  var version = host.isIP(address);
  target.address = address;
  host.open(link, target.isSecure ? TLS : TCP, version);
  if (target.localAddress || target.localPort) {
    host.set(link, REUSE_ADDRESS, true);
    host.bind(link, target.localAddress || host.anyAddress(version), target.localPort || 0);
  }
  host.connect(link, address, target.port, target.isSecure ? target.host : undefined);
  host.want(link, WRITE);
}

/**
 * Without a family, IPv4 is tried first.
 * @param {Link} link
 * @param {Target} target
 * @param {number} version
 */
function lookUp(link, target, version) {
  /** @type {Owner} */
  var search = {
    wanted: READ,
    ready: function () {
      try {
        try {
          var address = host.found(search, target.host);
        } catch (error) {
          if (target.version || version === 6) {
            throw error;
          }
          return lookUp(link, target, 6);
        } finally {
          host.close(search);
        }
        dial(link, target, address);
      } catch (error) {
        link.close(error);
      }
    }
  };
  target.search = search;
  host.lookUp(search, target.host, version);
}

/**
 * @param {Link} link
 * @param {Target} target
 */
function finishConnecting(link, target) {
  var address = String(target.address);
  if (host.isConnected(link, address, target.port)) {
    link.target = undefined;
    link.isOpen = true;
    if (link.handler.connected) {
      var family = 'IPv' + host.isIP(address);
      link.handler.connected(link, { port: target.port, family: family, address: address });
    }
  }
}

// The defaults are here, so that an idle link has few properties of its own.
var linkMethods = {
  wanted: 0,
  sent: 0,
  queued: 0,
  isOpen: false,
  isPaused: false,
  isEnding: false,
  hasEnded: false,
  isClosed: false,

  /**
   * Whether the script should wait before it writes more.
   * @this {Link}
   * @returns {boolean}
   */
  isFull: function () {
    return this.queued >= host.CHUNK;
  },

  /**
   * Starts to connect. Only a missing address family throws; other failures close the link.
   * @this {Link}
   * @param {Target} target
   * @returns {void}
   */
  connect: function (target) {
    this.target = target;
    try {
      var address = links.literal(target.host, target.version);
      if (address) {
        dial(this, target, address);
      } else if (target.host.length > LONGEST_NAME) {
        throw host.error('ENOTFOUND', 'look up');
      } else {
        lookUp(this, target, target.version || 4);
      }
    } catch (error) {
      if (error instanceof host.errors.NotSupportedError) {
        this.isClosed = true;
        throw error;
      }
      // In a later turn, like any other failure, so that what is written meanwhile is treated alike.
      host.defer(this.close.bind(this, error), undefined);
    }
  },

  /**
   * Sends `bytes`, or queues a copy. `callback` hears later that they went, or why not.
   * @this {Link}
   * @param {Uint8Array} bytes
   * @param {Function} [callback]
   * @returns {boolean} Whether they were taken.
   */
  write: function (bytes, callback) {
    var queue = this.queue;
    if (queue && this.isFull() && !restrain(this, queue)) {
      this.close(host.error('ENOBUFS', 'the peer does not read, and write'));
    }
    var isTaken = !this.isClosed && !this.isEnding && !this.sendError;
    var isDirect = isTaken && this.isOpen && !queue;
    var count = isDirect && bytes.length > 0 ? send(this, bytes, 0, bytes.length) : 0;
    if (!isTaken || this.sendError) {
      if (callback) {
        host.defer(callback, this.user, host.error('EPIPE', 'write'));
      }
      return false;
    }
    if (!isDirect || count < bytes.length) {
      try {
        queue = enqueue(this, bytes.subarray(count));
      } catch (error) {
        // With part of it sent, the stream cannot go on.
        if (count > 0) {
          this.close(error);
        }
        throw error;
      }
      if (callback) {
        queue.callbacks.push(this.sent + this.queued, callback);
      }
      update(this);
    } else if (callback) {
      host.defer(callback, this.user);
    }
    return true;
  },

  /**
   * @this {Link}
   * @param {boolean} isPaused
   * @returns {void}
   */
  pause: function (isPaused) {
    this.isPaused = isPaused;
    update(this);
  },

  /**
   * Closes once the queue has gone.
   * @this {Link}
   * @returns {void}
   */
  end: function () {
    this.isEnding = true;
    if (this.isOpen && !this.queue) {
      this.close();
    }
  },

  /**
   * Closes now. The handler hears of it in a later turn.
   * @this {Link}
   * @param {unknown} [error]
   * @returns {void}
   */
  close: function (error) {
    if (!this.isClosed) {
      this.isClosed = true;
      this.isOpen = false;
      host.close(this);
      if (this.target && this.target.search) {
        host.close(this.target.search);
      }
      dropQueue(this, error);
      host.defer(this.handler.closed, undefined, this, error);
    }
  },

  /**
   * One chunk is read in each round, so that no peer can starve another.
   * @this {Link}
   * @param {number} readiness
   * @returns {void}
   */
  ready: function (readiness) {
    try {
      if (this.target) {
        finishConnecting(this, this.target);
      }
      if (this.isOpen && this.queue && readiness & WRITE) {
        flush(this, this.queue);
      }
      if (this.isOpen && readiness & this.wanted & READ) {
        read(this);
      }
      if (this.isEnding) {
        this.end();
      }
      update(this);
    } catch (error) {
      this.close(error);
    }
  }
};

/** @param {Server} server */
function closeIfEmpty(server) {
  if (server._server.isClosing && server._server.count === 0) {
    server._server.isClosing = false;
    host.later(server, 'close');
  }
}

var links = {
  /**
   * @param {object | undefined} user
   * @param {Handler} handler
   * @returns {Link}
   */
  newLink: function (user, handler) {
    var link = Object.create(linkMethods);
    link.user = user;
    link.handler = handler;
    return link;
  },

  /**
   * The address that a name stands for without a search, if it does.
   * @param {string} name
   * @param {number} [version]
   */
  literal: function (name, version) {
    var loopback = version === 6 ? '::1' : '127.0.0.1';
    return host.isIP(name) ? name : name.toLowerCase() === 'localhost' ? loopback : undefined;
  },

  /**
   * Binds and listens, or throws.
   * @param {{ host?: unknown, port?: unknown, backlog?: unknown }} options
   * @param {number} version Of the address that stands for any.
   * @param {Handler} handler
   * @param {(link: Link, peer: Endpoint) => void} accepted
   * @returns {Listener}
   */
  openPort: function (options, version, handler, accepted) {
    var name = options.host === undefined || options.host === null ? '' : options.host;
    var address =
      typeof name === 'string' && links.literal(name || host.anyAddress(version), version);
    if (!address) {
      throw new TypeError('listen: the host must be an IP address');
    }
    var port = host.port(options.port, 0);
    var backlog = host.integer(options.backlog, 'the backlog', 65535, 0);
    var listener = {
      wanted: 0,
      version: host.isIP(address),
      isWildcard: address === '::' || address === '0.0.0.0',
      ready: function () {
        var link = links.newLink(undefined, handler);
        var peer = host.accept(listener, link);
        if (peer) {
          link.isOpen = true;
          update(link);
          try {
            accepted(link, peer);
          } catch (error) {
            link.close(error);
          }
        }
      }
    };
    host.open(listener, TCP, listener.version);
    try {
      host.set(listener, REUSE_ADDRESS, true);
      host.bind(listener, address, port);
      host.listen(listener, backlog);
    } catch (error) {
      host.close(listener);
      throw error;
    }
    host.want(listener, READ);
    return listener;
  },

  /**
   * Stops accepting. 'close' follows the last connection.
   * @param {Server} server
   * @param {unknown} callback
   */
  closeServer: function (server, callback) {
    var state = server._server;
    state.isClosing = state.isClosing || state.listeners.length > 0;
    state.listeners.splice(0).forEach(host.close);
    if (typeof callback === 'function' && state.isClosing) {
      server.once('close', callback);
    } else if (typeof callback === 'function') {
      host.defer(callback, server);
    }
    closeIfEmpty(server);
    return server;
  },

  /** @param {Server} server One of whose connections has closed. */
  leaveServer: function (server) {
    server._server.count--;
    closeIfEmpty(server);
  },

  /** @param {Server} server */
  addressOf: function (server) {
    var listener = server._server.listeners[0];
    var local = listener ? host.local(listener) : null;
    if (local && listener.isWildcard) {
      local.address = host.ownAddress(listener.version) || local.address;
    }
    return local;
  }
};

module.exports = /** @type {Links} */ (Object.assign(host, links));
