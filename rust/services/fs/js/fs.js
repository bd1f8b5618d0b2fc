// The argument forms of `fs`, and its two ways of reporting. The operations are in modules/fs.
'use strict';

/**
 * @type {{
 *   open(path: unknown, flag: unknown, isBrief?: boolean): number,
 *   close(fd: unknown): void,
 *   read(fd: unknown, into: Uint8Array, position: number | null): number,
 *   write(fd: unknown, bytes: Uint8Array, position: number | null | undefined): number,
 *   truncate(fd: unknown, length: number): void,
 *   readFile(path: unknown): any,
 *   writeFile(path: unknown, bytes: Uint8Array): void,
 *   stat(path: unknown): number,
 *   readdir(path: unknown): string[],
 *   mkdir(path: unknown, recursive: unknown): void,
 *   unlink(path: unknown): void,
 *   rename(from: unknown, to: unknown): void,
 *   bytes(data: unknown): Uint8Array,
 *   defer(callback: Function, ...args: unknown[]): void
 * }}
 */
var volume = $native;
var Buffer = require('buffer').Buffer;
/** The largest file that littlefs can hold. */
var MAX_SIZE = Math.pow(2, 31) - 1;

/**
 * @template T
 * @param {unknown} value
 * @param {T} fallback
 * @param {number} max
 * @param {string} name
 * @returns {number | T}
 */
function index(value, fallback, max, name) {
  if (value === undefined || value === null) {
    return fallback;
  }
  if (typeof value !== 'number') {
    throw new TypeError(name + ' must be a number');
  }
  var whole = Math.trunc(value);
  if (!(whole >= 0 && whole <= max)) {
    throw new RangeError(name + ' is out of range');
  }
  return whole;
}

/**
 * @param {Uint8Array} bytes
 * @param {unknown} offset
 * @param {unknown} length
 */
function part(bytes, offset, length) {
  var start = index(offset, 0, bytes.length, 'the offset');
  var rest = bytes.length - start;
  return bytes.subarray(start, start + index(length, rest, rest, 'the length'));
}

/**
 * @param {unknown} data
 * @param {unknown} [encoding]
 * @returns {Uint8Array}
 */
function toBytes(data, encoding) {
  return typeof data === 'string' ? Buffer(data, encoding || undefined) : volume.bytes(data);
}

/**
 * @param {any} options An encoding, or an object.
 * @returns {{ encoding?: string, flag?: string }}
 */
function fileOptions(options) {
  var given = typeof options === 'string' ? { encoding: options } : options || {};
  if (typeof given !== 'object') {
    throw new TypeError('the options must be an encoding or an object');
  }
  // An unknown encoding is refused before anything is done.
  Buffer.byteLength('', given.encoding || undefined);
  return given;
}

/**
 * @param {unknown} path
 * @param {unknown} flag
 * @param {(fd: number) => void} action
 */
function withFile(path, flag, action) {
  var fd = volume.open(path, flag, true);
  try {
    action(fd);
  } finally {
    volume.close(fd);
  }
}

/**
 * @param {string} defaultFlag
 * @returns {(path: unknown, data: unknown, options: unknown) => void}
 */
function fileWriter(defaultFlag) {
  return function (path, data, options) {
    var given = fileOptions(options);
    var bytes = toBytes(data, given.encoding);
    var flag = given.flag === undefined ? defaultFlag : given.flag;
    if (flag === 'w' || flag === 'w+') {
      volume.writeFile(path, bytes);
    } else {
      withFile(path, flag, function (fd) {
        volume.write(fd, bytes, 0);
      });
    }
  };
}

/** @param {boolean} isFile */
function statsPrototype(isFile) {
  return Object.create(Object.prototype, {
    isFile: { value: Boolean.bind(undefined, isFile) },
    isDirectory: { value: Boolean.bind(undefined, !isFile) }
  });
}

var FILE = statsPrototype(true);
var DIRECTORY = statsPrototype(false);

/** @type {Record<string, (...args: any[]) => unknown>} Each throws on every failure. */
var operations = {
  open: function (path, flag) {
    return volume.open(path, flag === undefined ? 'r' : flag);
  },

  close: volume.close,

  read: function (fd, buffer, offset, length, position) {
    if (!(buffer instanceof Uint8Array)) {
      throw new TypeError('read: the buffer must be a Buffer');
    }
    var into = part(buffer, offset, length);
    return volume.read(fd, into, index(position, null, MAX_SIZE, 'the position'));
  },

  write: function (fd, data, offset, length, position) {
    if (typeof data === 'string' && typeof length !== 'number') {
      return volume.write(fd, toBytes(data, length), index(offset, null, MAX_SIZE, 'the position'));
    }
    var bytes = part(toBytes(data), offset, length);
    return volume.write(fd, bytes, index(position, position, MAX_SIZE, 'the position'));
  },

  readFile: function (path, options) {
    var encoding = fileOptions(options).encoding;
    var whole = volume.readFile(path);
    return encoding ? whole.toString(encoding) : whole;
  },

  writeFile: fileWriter('w'),
  appendFile: fileWriter('a'),

  stat: function (path) {
    var size = volume.stat(path);
    var stats = Object.create(size < 0 ? DIRECTORY : FILE);
    stats.size = Math.max(size, 0);
    return stats;
  },

  readdir: function (path) {
    return volume.readdir(path).sort();
  },

  mkdir: function (path, options) {
    volume.mkdir(path, options && options.recursive);
  },

  truncate: function (file, length) {
    var size = index(length, 0, MAX_SIZE, 'the length');
    if (typeof file === 'number') {
      volume.truncate(file, size);
    } else {
      withFile(file, 'r+', function (fd) {
        volume.truncate(fd, size);
      });
    }
  },

  unlink: volume.unlink,
  rmdir: volume.unlink,
  rename: volume.rename
};

/** @type {Record<string, string>} The failures that synchronous forms pass over, as in zephyr.js. */
var PASSED_OVER = {
  readFile: 'ENOENT',
  stat: 'ENOENT ENOTDIR',
  unlink: 'ENOENT ENOTEMPTY EINVAL',
  rmdir: 'ENOENT ENOTEMPTY EINVAL'
};

/** @type {Record<string, Function>} */
var fs = (module.exports = {});

Object.keys(operations).forEach(function (name) {
  var operation = operations[name];

  fs[name + 'Sync'] = function () {
    try {
      return operation.apply(undefined, /** @type {any} */ (arguments));
    } catch (error) {
      var isAskedFor = name === 'stat' && arguments[1] && arguments[1].throwIfNoEntry;
      if (isAskedFor || !error || !(PASSED_OVER[name] || '').includes(error.code)) {
        throw error;
      }
    }
  };

  // Flash is written by the processor, so nothing is gained by putting the work off. Only its report is.
  fs[name] = function () {
    var args = Array.prototype.slice.call(arguments);
    var callback = args.pop();
    if (typeof callback !== 'function') {
      throw new TypeError(name + ': the callback must be a function');
    }
    try {
      var result = operation.apply(undefined, args);
    } catch (error) {
      var isTooLarge = name === 'readFile' && error instanceof RangeError;
      if (!isTooLarge && !(error && error.code)) {
        throw error;
      }
      return volume.defer(callback, error);
    }
    if (name === 'read' || name === 'write') {
      volume.defer(callback, null, result, args[1]);
    } else if (result === undefined) {
      volume.defer(callback, null);
    } else {
      volume.defer(callback, null, result);
    }
  };
});

/** @param {unknown} path */
fs.existsSync = function (path) {
  try {
    volume.stat(path);
    return true;
  } catch (_error) {
    return false;
  }
};
