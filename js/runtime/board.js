// The one board object, and its constructor.
'use strict';

/** @type {{ name: string, os: string }} */
var host = $native;

/** @returns {object} */
function Board() {
  return board;
}

Object.setPrototypeOf(Board.prototype, require('events').prototype);

var board = Object.create(Board.prototype, {
  name: { value: host.name, enumerable: true },
  version: { value: '0.1', enumerable: true },
  apiVersion: { value: '1.0', enumerable: true },
  os: { value: host.os, enumerable: true }
});

module.exports = board;
