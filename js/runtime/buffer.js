// The Buffer constructor, and the methods that need not be native.
'use strict';

/**
 * @typedef {Uint8Array & { copy(target: Uint8Array, start: number): number }} Bytes
 * @type {{
 *   allocate(size: number): Bytes,
 *   encode(text: string, encoding?: string): Bytes,
 *   fromBytes(bytes: unknown): Bytes,
 *   byteLength(text: string, encoding?: string): number,
 *   prototype: any
 * }}
 */
var host = $native;
var prototype = Object.setPrototypeOf(host.prototype, Uint8Array.prototype);

/**
 * @param {unknown} value
 * @param {string} [encoding]
 */
function Buffer(value, encoding) {
  if (typeof value === 'number') {
    return host.allocate(value > 0 ? Math.round(value) : 0);
  }
  return typeof value === 'string' ? host.encode(value, encoding) : host.fromBytes(value);
}

/**
 * @param {ArrayBufferLike} memory
 * @param {number} [offset]
 * @param {number} [length]
 * @returns {Bytes} A Buffer that shares the memory.
 */
function view(memory, offset, length) {
  return Object.setPrototypeOf(new Uint8Array(memory, offset, length), prototype);
}

/**
 * @param {unknown} value
 * @returns {Uint8Array}
 */
function checkBytes(value) {
  if (value instanceof Uint8Array) {
    return value;
  }
  throw new TypeError('the argument must be a Buffer');
}

/**
 * @param {number | undefined} index Counted from the end if negative.
 * @param {number} omitted
 * @param {number} length
 */
function position(index, omitted, length) {
  var whole = index === undefined ? omitted : Math.trunc(index) || 0;
  return whole < 0 ? Math.max(length + whole, 0) : Math.min(whole, length);
}

/**
 * @param {Uint8Array} bytes
 * @param {Uint8Array} part
 * @param {number} start
 */
function matchesAt(bytes, part, start) {
  var i = part.length;
  while (i > 0 && bytes[start + i - 1] === part[i - 1]) {
    i--;
  }
  return i === 0;
}

/**
 * @param {object} target
 * @param {Record<string, (this: Bytes, ...args: any[]) => unknown>} methods
 */
function defineMethods(target, methods) {
  Object.keys(methods).forEach(function (key) {
    Object.defineProperty(target, key, { value: methods[key], writable: true, configurable: true });
  });
}

/**
 * @param {unknown} size
 * @param {any} [fill]
 * @param {string} [encoding]
 */
function alloc(size, fill, encoding) {
  if (typeof size !== 'number') {
    throw new TypeError('Buffer.alloc: the size must be a number');
  }
  var buffer = host.allocate(size);
  if (fill === undefined) {
    return buffer;
  }
  return prototype.fill.call(buffer, typeof fill === 'number' ? [fill] : fill, 0, size, encoding);
}

/**
 * @this {Bytes}
 * @param {number} [start]
 * @param {number} [end]
 */
function slice(start, end) {
  var from = position(start, 0, this.length);
  var to = position(end, this.length, this.length);
  return view(this.buffer, this.byteOffset + from, Math.max(to - from, 0));
}

defineMethods(Buffer, {
  alloc: alloc,
  allocUnsafe: alloc,

  from: function (value, encodingOrOffset, length) {
    if (typeof value === 'string') {
      return host.encode(value, encodingOrOffset);
    }
    if (value instanceof ArrayBuffer) {
      return view(value, encodingOrOffset, length);
    }
    if (value && value.type === 'Buffer') {
      return host.fromBytes(value.data);
    }
    var isList = Array.isArray(value) || value instanceof Uint8Array;
    var isListLike = value instanceof Object && typeof value.length === 'number';
    return host.fromBytes(isListLike && !isList ? Array.from(value) : value);
  },

  concat: function (list, totalLength) {
    if (!Array.isArray(list)) {
      throw new TypeError('Buffer.concat: the list must be an array');
    }
    for (var sum = 0, i = 0; i < list.length; i++) {
      sum += checkBytes(list[i]).length;
    }
    var result = alloc(totalLength === undefined ? sum : totalLength);
    list.reduce(function (offset, part) {
      var count = Math.min(part.length, result.length - offset);
      return offset + prototype.copy.call(part, result, offset, 0, count);
    }, 0);
    return result;
  },

  isBuffer: function (value) {
    return value instanceof Buffer;
  },

  byteLength: function (value, encoding) {
    if (typeof value === 'string') {
      return host.byteLength(value, encoding);
    }
    var isMemory = value instanceof ArrayBuffer || ArrayBuffer.isView(value);
    return (isMemory ? value : checkBytes(value)).byteLength;
  }
});

defineMethods(prototype, {
  constructor: Buffer,
  slice: slice,
  subarray: slice,
  readUint8: prototype.readUInt8,
  readUint16LE: prototype.readUInt16LE,
  readUint16BE: prototype.readUInt16BE,
  readUint32LE: prototype.readUInt32LE,
  readUint32BE: prototype.readUInt32BE,
  writeUint8: prototype.writeUInt8,
  writeUint16LE: prototype.writeUInt16LE,
  writeUint16BE: prototype.writeUInt16BE,
  writeUint32LE: prototype.writeUInt32LE,
  writeUint32BE: prototype.writeUInt32BE,

  equals: function (other) {
    return checkBytes(other).length === this.length && matchesAt(this, other, 0);
  },

  indexOf: function (value, offset, encoding) {
    if (typeof offset === 'string') {
      encoding = offset;
      offset = 0;
    }
    var part = typeof value === 'number' ? [value] : value;
    part = part instanceof Uint8Array ? part : Buffer(part, encoding);
    var length = checkBytes(this).length;
    for (var i = position(offset, 0, length); i + part.length <= length; i++) {
      if (matchesAt(this, part, i)) {
        return i;
      }
    }
    return -1;
  },

  toJSON: function () {
    return { type: 'Buffer', data: Array.from(checkBytes(this)) };
  }
});

Buffer.prototype = prototype;
exports.Buffer = Object.setPrototypeOf(Buffer, Uint8Array);
