// The WebSocket constructor: a client's URL and handshake. ws.js adds the methods.
'use strict';

/** @typedef {import('./ws').Link & { key: string, offered: string[] }} Link */

/** @type {import('./ws').Shared} */
var host = $native;
var timers = require('timers');

var LETTERS_AND_DIGITS = 'abcdefghijklmnopqrstuvwxyz0123456789';

/**
 * Whether `text` is not empty, and has only letters, digits and `others`.
 * @param {string} text
 * @param {string} others
 */
function consistsOf(text, others) {
  for (var i = 0; i < text.length; i++) {
    if (text[i] > '~' || !(LETTERS_AND_DIGITS + others).includes(text[i].toLowerCase())) {
      return false;
    }
  }
  return text.length > 0;
}

/** @param {string} text */
function isToken(text) {
  return consistsOf(text, "!#$%&'*+-.^_`|~");
}

/** @param {string} url */
function parseUrl(url) {
  var schemeEnd = url.indexOf('://');
  var scheme = url.slice(0, Math.max(schemeEnd, 0)).toLowerCase();
  var rest = url.slice(schemeEnd + 3);
  var authority = rest.split('/')[0].split('?')[0];
  var path = rest.slice(authority.length);
  var colon = authority.indexOf(':', authority.indexOf(']'));
  var name = colon < 0 ? authority : authority.slice(0, colon);
  var digits = colon < 0 ? '' : authority.slice(colon + 1);
  var port = digits ? parseInt(digits, 10) : scheme === 'wss' ? 443 : 80;
  var isBracketed = name.startsWith('[') && name.endsWith(']');
  var bare = isBracketed ? name.slice(1, -1) : name;
  var isValid =
    (scheme === 'ws' || scheme === 'wss') &&
    !url.includes('#') &&
    (isBracketed ? host.isIP(bare) === 6 : consistsOf(name, '-._')) &&
    (!digits || (String(port) === digits && port >= 0 && port <= 65535));
  if (!isValid) {
    throw new SyntaxError('the URL must be ws://host[:port][/path][?query], or the same with wss');
  }
  // What is already escaped stays as it is.
  var escaped = encodeURI(path).split('%25').join('%');
  return {
    host: bare,
    port: port,
    isSecure: scheme === 'wss',
    authority: authority,
    path: escaped.startsWith('/') ? escaped : '/' + escaped
  };
}

/**
 * @param {unknown} protocols
 * @returns {string[]}
 */
function listProtocols(protocols) {
  var list = protocols === undefined ? [] : Array.isArray(protocols) ? protocols : [protocols];
  return Array.from(list, function (protocol, index) {
    if (!isToken(host.headerText(protocol, 'a subprotocol')) || list.indexOf(protocol) < index) {
      throw new SyntaxError('each subprotocol must be one word, and given once');
    }
    return protocol;
  });
}

/**
 * @param {ReturnType<typeof parseUrl>} target
 * @param {Link} link
 * @param {Record<string, any>} options
 */
function request(target, link, options) {
  /** @type {Record<string, string>} Whole lines, by name in lower case. */
  var lines = Object.create(null);
  /** @type {(name: string, value: unknown) => void} */
  function set(name, value) {
    if (!isToken(name)) {
      throw new TypeError('the name of a header must be one word');
    }
    var text = host.headerText(typeof value === 'number' ? String(value) : value, name);
    lines[name.toLowerCase()] = name + ': ' + text + '\r\n';
  }
  set('Host', target.authority);
  Object.keys(options.headers || {}).forEach(function (name) {
    set(name, options.headers[name]);
  });
  if (options.origin !== undefined) {
    set('Origin', options.origin);
  }
  set('Upgrade', 'websocket');
  set('Connection', 'Upgrade');
  set('Sec-WebSocket-Version', '13');
  set('Sec-WebSocket-Key', link.key);
  if (link.offered.length > 0) {
    set('Sec-WebSocket-Protocol', link.offered.join(', '));
  }
  return 'GET ' + target.path + ' HTTP/1.1\r\n' + Object.values(lines).join('') + '\r\n';
}

/** @type {(link: Link, problem: string) => void} */
function refuse(link, problem) {
  link.close(new host.errors.NetworkError('the WebSocket handshake failed: the server ' + problem));
}

/** @type {any} */
var handshake = {
  /** @type {(link: Link, chunk: Uint8Array) => void} */
  data: function (link, chunk) {
    var response = host.parseResponse(host.gather(link, chunk), link.key);
    if (response === undefined && !host.isHeadTooLong(link)) {
      return;
    }
    if (typeof response !== 'object') {
      refuse(link, response ? 'answered ' + response : 'sent no valid answer');
    } else if (response[1] && !link.offered.includes(response[1])) {
      refuse(link, 'chose a subprotocol that was not offered');
    } else {
      link.protocol = response[1];
      host.establish(link, response[0], host.dispatch.bind(undefined, link.user, 'open'));
    }
  },

  /** @param {Link} link */
  ended: function (link) {
    refuse(link, 'closed the connection');
  },

  closed: host.closed
};

/** @param {Link} link */
function timeOut(link) {
  link.close(new host.errors.TimeoutError('the WebSocket handshake timed out'));
}

/**
 * @this {unknown}
 * @param {unknown} url
 * @param {any} [protocols]
 * @param {any} [options]
 * @returns {import('./ws').Connection}
 */
function WebSocket(url, protocols, options) {
  if (protocols instanceof Object && !Array.isArray(protocols)) {
    options = protocols;
    protocols = undefined;
  }
  options = options || {};
  var socket = host.instance(this, WebSocket);
  var link = /** @type {Link} */ (host.newLink(socket, handshake));
  link.url = host.headerText(url, 'the URL');
  var target = parseUrl(link.url);
  var timeout = host.integer(options.handshakeTimeout, 'handshakeTimeout', Infinity, 10000);
  if (target.isSecure && !host.HAS_TLS) {
    throw new host.errors.NotSupportedError('wss:// needs CONFIG_GUST_TLS');
  }
  link.state = 0;
  link.isClient = true;
  link.maxPayload = host.payloadLimit(options.maxPayload);
  link.offered = listProtocols(protocols === null ? undefined : protocols);
  link.key = host.newKey();
  var head = host.toBytes(request(target, link, options));
  host.hide(socket, '_link', link);

  link.connect({ host: target.host, port: target.port, isSecure: target.isSecure });
  link.write(head);
  if (timeout > 0) {
    link.timer = timers.setTimeout(timeOut, timeout, link);
  }
  return socket;
}

module.exports = WebSocket;
