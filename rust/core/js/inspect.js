// Formats values as Node.js does, but on one line. Text is written piece by piece, never gathered.
'use strict';

/** @typedef {(text: string) => void} Write */

/**
 * @type {{
 *   promiseState(value: object): [state: number, result: unknown] | undefined,
 *   standIn(value: unknown): unknown
 * }}
 */
var native = $native;

var MAX_DEPTH = 2;
var MAX_ENTRIES = 100;
var MAX_BUFFER_BYTES = 50;
/** How far a list with holes is searched for entries. */
var MAX_INDEX = 65536;
var PENDING = 0;
var REJECTED = 2;

/** @param {number} byte */
function hex(byte) {
  return (256 + byte).toString(16).slice(1);
}

/**
 * @param {number} count
 * @param {string} noun
 */
function plural(count, noun) {
  return count + noun + (count === 1 ? '' : 's');
}

/**
 * @param {Write} write
 * @param {string} text
 */
function quote(write, text) {
  var mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  var start = 0;
  write(mark);
  for (var i = 0; i < text.length; i++) {
    var code = text.charCodeAt(i);
    var character = text.charAt(i);
    var isPlain = code >= 32 && code !== 127;
    var isEscaped = !isPlain || character === mark || character === '\\';
    // Long runs go out in pieces, which never end inside a surrogate pair.
    if (isEscaped || (i - start > 64 && code >> 10 !== 0x37)) {
      write(text.slice(start, i));
      start = i;
    }
    if (isEscaped) {
      var letter = isPlain ? character : 'btnfr'.charAt('\b\t\n\f\r'.indexOf(character));
      write('\\' + (letter || 'x' + hex(code).toUpperCase()));
      start++;
    }
  }
  write(text.slice(start) + mark);
}

/** @param {string} key */
function isIdentifier(key) {
  for (var i = 0; i < key.length; i++) {
    var character = key.charAt(i);
    var isLetter = character.toLowerCase() >= 'a' && character.toLowerCase() <= 'z';
    if (!isLetter && !(i ? '_0123456789' : '_').includes(character)) {
      return false;
    }
  }
  return key !== '';
}

/**
 * Writes the lines of an error's stack that are in the user's own files.
 * @param {Write} write
 * @param {unknown} stack
 */
function writeFrames(write, stack) {
  String(stack)
    .split('\n')
    .forEach(function (line) {
      if (line.startsWith('    at ') && !line.includes('gust:') && !line.endsWith('(native)')) {
        write('\n' + line);
      }
    });
}

/**
 * @param {Write} write
 * @param {Uint8Array} buffer
 */
function writeBuffer(write, buffer) {
  var extra = buffer.length - MAX_BUFFER_BYTES;
  write('<Buffer ');
  for (var i = 0; i < buffer.length && i < MAX_BUFFER_BYTES; i++) {
    write((i ? ' ' : '') + hex(buffer[i]));
  }
  write(extra > 0 ? ' ... ' + plural(extra, ' more byte') + '>' : '>');
}

/** @param {unknown} value */
function tagOf(value) {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/**
 * What stands for an object ahead of its properties, if it is not just a container.
 * @param {any} value
 * @param {boolean} isNested
 * @returns {string | undefined}
 */
function summary(value, isNested) {
  var tag = tagOf(value);
  if (typeof value === 'function') {
    return '[Function' + (value.name ? ': ' + value.name : ' (anonymous)') + ']';
  }
  if (value instanceof Error) {
    var text = Error.prototype.toString.call(value);
    return isNested ? '[' + text + ']' : text;
  }
  if (tag === 'Date') {
    return value.toJSON() || 'Invalid Date';
  }
  if (tag === 'Number' || tag === 'Boolean' || tag === 'String') {
    return '[' + tag + ': ' + (tag === 'String' ? "'" + value + "'" : value) + ']';
  }
  return tag === 'RegExp' ? String(value) : undefined;
}

/**
 * Writes the entries of an object between braces.
 * @param {Write} write
 * @param {any} value
 * @param {unknown[]} parents With `value` last.
 * @param {string[]} keys
 * @param {boolean} isList
 */
function writeEntries(write, value, parents, keys, isList) {
  var written = 0;
  var omitted = 0;
  var promise = native.promiseState(value);
  var isKeyed = value instanceof Map || tagOf(value) === 'URLSearchParams';

  /** Starts an entry, unless there are too many. */
  function next() {
    if (written === MAX_ENTRIES) {
      omitted++;
      return false;
    }
    write(written++ ? ', ' : ' ');
    return true;
  }

  write(isList ? '[' : '{');
  if (isList) {
    var end = Math.min(value.length, MAX_INDEX);
    for (var i = 0; i < end && next(); i++) {
      var first = i;
      while (!(i in value) && i + 1 < end && !(i + 1 in value)) {
        i++;
      }
      if (i in value) {
        inspect(write, value[i], parents);
      } else {
        write('<' + plural(i + 1 - first, ' empty item') + '>');
      }
    }
    omitted = value.length - i;
  } else if (isKeyed || value instanceof Set) {
    value.forEach(function (/** @type {unknown} */ entry, /** @type {unknown} */ key) {
      if (next()) {
        if (isKeyed) {
          inspect(write, key, parents);
          write(' => ');
        }
        inspect(write, entry, parents);
      }
    });
  } else if (promise && next()) {
    write(promise[0] === PENDING ? '<pending>' : promise[0] === REJECTED ? '<rejected> ' : '');
    if (promise[0] !== PENDING) {
      inspect(write, promise[1], parents);
    }
  }

  for (var k = 0; k < keys.length; k++) {
    var property = Object.getOwnPropertyDescriptor(value, keys[k]);
    if (property && next()) {
      if (isIdentifier(keys[k])) {
        write(keys[k]);
      } else {
        quote(write, keys[k]);
      }
      write(': ');
      if (property.get || property.set) {
        write(property.get ? (property.set ? '[Getter/Setter]' : '[Getter]') : '[Setter]');
      } else {
        inspect(write, property.value, parents);
      }
    }
  }
  write(omitted ? ', ... ' + plural(omitted, ' more item') : '');
  write((written ? ' ' : '') + (isList ? ']' : '}'));
}

/**
 * @param {Write} write
 * @param {any} value
 * @param {unknown[]} parents
 */
function writeObject(write, value, parents) {
  var prototype = Object.getPrototypeOf(value);
  var name = prototype ? prototype.constructor && prototype.constructor.name : '';
  var isList = Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
  // Listing the keys of a list would take memory for each of its indices.
  var keys = isList || value instanceof String ? [] : Object.keys(value);
  var heading = summary(value, parents.length > 0);

  if (heading !== undefined) {
    write(heading);
    if (value instanceof Error && parents.length === 0) {
      writeFrames(write, value.stack);
    }
    if (keys.length === 0 || parents.length > MAX_DEPTH) {
      return;
    }
    write(' ');
  } else if (isList && name === 'Buffer') {
    return writeBuffer(write, value);
  } else {
    var size = isList
      ? value.length
      : value instanceof Map || value instanceof Set
        ? value.size
        : -1;
    if (parents.length > MAX_DEPTH && (size > 0 || keys.length > 0)) {
      return write('[' + (name || 'Object') + ']');
    }
    if (!prototype) {
      write('[Object: null prototype] ');
    } else if (name && name !== 'Object' && name !== 'Array') {
      write(name + (size < 0 ? ' ' : '(' + size + ') '));
    }
  }
  writeEntries(write, value, parents.concat([value]), keys, isList);
}

/**
 * @param {Write} write
 * @param {unknown} value
 * @param {unknown[]} parents The objects that `value` is inside.
 */
function inspect(write, value, parents) {
  if (typeof value === 'string') {
    quote(write, value);
  } else if (Object(value) !== value) {
    write(
      value === 0 && 1 / value < 0 ? '-0' : String(value) + (typeof value === 'bigint' ? 'n' : '')
    );
  } else if (parents.includes(value)) {
    write('[Circular]');
  } else {
    writeObject(write, native.standIn(value), parents);
  }
}

/**
 * The value to show for a `%` directive. A string is shown without quotes.
 * @param {string} letter
 * @param {any} value
 * @returns {unknown}
 */
function convert(letter, value) {
  if (letter === 'j') {
    try {
      return String(JSON.stringify(value));
    } catch (error) {
      if (error instanceof TypeError) {
        return '[Circular]';
      }
      throw error;
    }
  }
  if (letter === 's') {
    var isPlain = !(value instanceof Object) || Array.isArray(value) || value instanceof Error;
    return isPlain || value.toString === Object.prototype.toString ? value : String(value);
  }
  if (typeof value === 'symbol') {
    return NaN;
  }
  if (letter === 'f') {
    return parseFloat(value);
  }
  return typeof value === 'bigint' ? value : letter === 'i' ? parseInt(value) : Number(value);
}

/**
 * @param {Write} write
 * @param {unknown} value
 */
function writeValue(write, value) {
  if (typeof value === 'string') {
    write(value);
  } else {
    inspect(write, value, []);
  }
}

/**
 * Writes a format string, and returns the index of the first value that it did not use.
 * @param {Write} write
 * @param {string} format
 * @param {ArrayLike<unknown>} values With the format first.
 */
function writeFormat(write, format, values) {
  var used = 1;
  var start = 0;
  for (var at = format.indexOf('%'); at >= 0; at = format.indexOf('%', Math.max(at + 1, start))) {
    var letter = format.charAt(at + 1);
    if (letter === '%' || (letter && 'sdifjoO'.includes(letter) && used < values.length)) {
      write(format.slice(start, at));
      start = at + 2;
      if (letter === '%') {
        write(letter);
      } else if (letter === 'o' || letter === 'O') {
        inspect(write, values[used++], []);
      } else {
        writeValue(write, convert(letter, values[used++]));
      }
    }
  }
  write(start ? format.slice(start) : format);
  return used;
}

/**
 * Writes one line.
 * @param {Write} write
 * @param {ArrayLike<unknown>} values
 */
module.exports = function (write, values) {
  var first = values[0];
  var i = typeof first === 'string' && values.length > 1 ? writeFormat(write, first, values) : 0;
  for (; i < values.length; i++) {
    if (i) {
      write(' ');
    }
    writeValue(write, values[i]);
  }
  write('\n');
};
