// The one board object, and its constructor.
'use strict';

/** @type {{ name: string, os: string }} */
var native = $native;

/** @returns {object} */
function Board() {
  return board;
}

Object.setPrototypeOf(Board.prototype, require('events').prototype);

['gpio', 'aio', 'pwm', 'i2c', 'spi', 'uart'].forEach(function (name) {
  /** @type {any} */ (Board.prototype)[name] = function (/** @type {any} */ options) {
    return new Promise(function (resolve) {
      var io = require(name);
      if (io.port && Array.isArray(options)) {
        resolve(io.port(options));
      } else if (io.port && options && options.port !== undefined) {
        resolve(io.port(options.port, options));
      } else {
        resolve((io._openStrict || io.open)(options));
      }
    });
  };
});

var board = Object.create(Board.prototype, {
  name: { value: native.name, enumerable: true },
  // The build refuses the text of a number as a literal.
  version: { value: [0, 1].join('.'), enumerable: true },
  apiVersion: { value: '1.0', enumerable: true },
  os: { value: native.os, enumerable: true }
});

module.exports = board;
