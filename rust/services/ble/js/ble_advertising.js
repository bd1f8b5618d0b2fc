// Advertising structures. Each is an array of bytes: its length, its type, and its data.
'use strict';

/** @type {Ble.Shared} */
var shared = $native;

var MAX_SIZE = 31;
var SHORT_NAME = 0x08;
var COMPLETE_NAME = 0x09;
// The types of the complete lists of UUIDs, by their digits.
/** @type {Record<number, number>} */
var UUID_LISTS = { 4: 0x03, 8: 0x05, 32: 0x07 };

var URL_SCHEMES = 'http://www. https://www. http:// https://';
var URL_ENDINGS = '.com/ .org/ .edu/ .net/ .info/ .biz/ .gov/ .com .org .edu .net .info .biz .gov';
var MAX_URL = 17;

/**
 * @param {number} type
 * @param {ArrayLike<number>} head
 * @param {ArrayLike<number>} [tail]
 */
function structure(type, head, tail) {
  var body = [type].concat(Array.from(head), Array.from(tail || []));
  return [body.length].concat(body);
}

/** General discovery, and no classic Bluetooth. */
exports.FLAGS = [2, 0x01, 0x06];

/**
 * One list for each width that is in use.
 * @param {unknown} uuids
 */
exports.uuidLists = function (uuids) {
  /** @type {Record<number, number[]>} */
  var byWidth = {};
  shared.gatt
    .list(uuids, 'uuids')
    .map(shared.gatt.digits)
    .forEach(function (text, index, all) {
      if (all.indexOf(text) === index) {
        var bytes = Array.from(shared.gatt.bytesOf(text));
        byWidth[text.length] = (byWidth[text.length] || []).concat(bytes);
      }
    });
  return Object.keys(byWidth).map(function (width) {
    return structure(UUID_LISTS[Number(width)], byWidth[Number(width)]);
  });
};

/**
 * As much of a name as fits in `room` bytes, cut between characters.
 * @param {string} name
 * @param {number} room
 */
exports.name = function (name, room) {
  var bytes = shared.copy(name);
  var end = Math.min(bytes.length, room - 2);
  while ((bytes[end] & 0xc0) === 0x80) {
    end--;
  }
  var type = end < bytes.length ? SHORT_NAME : COMPLETE_NAME;
  return end > 0 ? structure(type, bytes.subarray(0, end)) : [];
};

/**
 * The Eddystone-URL frame, or nothing if the URL cannot be one.
 * @param {string} url
 */
exports.eddystone = function (url) {
  var position = 0;
  /** @param {string} choices */
  function take(choices) {
    return choices.split(' ').findIndex(function (choice) {
      return url.startsWith(choice, position) && (position += choice.length);
    });
  }
  var scheme = take(URL_SCHEMES);
  var encoded = [];
  while (position < url.length && encoded.length <= MAX_URL) {
    var code = take(URL_ENDINGS);
    if (code < 0) {
      code = url.charCodeAt(position++);
      if (code <= 0x20 || code >= 0x7f) {
        return;
      }
    }
    encoded.push(code);
  }
  if (scheme >= 0 && encoded.length > 0 && encoded.length <= MAX_URL) {
    return structure(0x16, [0xaa, 0xfe, 0x10, 0, scheme], encoded);
  }
};

/**
 * Whether these are whole structures that fit one packet. Zeros may pad them.
 * @param {Uint8Array} bytes
 */
exports.isValid = function (bytes) {
  var position = 0;
  while (bytes[position]) {
    position += bytes[position] + 1;
  }
  return position <= bytes.length && bytes.length <= MAX_SIZE;
};

exports.structure = structure;
exports.MAX_SIZE = MAX_SIZE;
