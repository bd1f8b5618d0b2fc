// The Grove RGB LCD of the emulated board: an HD44780-style controller behind an I2C front end,
// and a PCA9633 for the backlight. It decodes the traffic as their data sheets describe it.
'use strict';

var COLUMNS = 16;
var LINE_LENGTH = 40;
var SECOND_LINE = 0x40;
var SPACE = 32;

var memory = new Uint8Array(2 * LINE_LENGTH).fill(SPACE);
/** An index into `memory`. */
var cursor = 0;
var shift = 0;
var isDefiningGlyph = false;
var entryMode = 2;
var displayControl = 0;
var functionSet = 0;

// As after power-up: asleep, with every output off.
var registers = new Uint8Array(16);
registers[0] = 0x10;

/** @param {number} steps */
function moveCursor(steps) {
  cursor = (cursor + steps + memory.length) % memory.length;
}

/** @param {number} steps To the left. */
function shiftDisplay(steps) {
  shift = (shift + steps + LINE_LENGTH) % LINE_LENGTH;
}

/** @param {number} command Its highest set bit says which it is. */
function execute(command) {
  if (command & 0x80) {
    isDefiningGlyph = false;
    cursor = (command & SECOND_LINE ? LINE_LENGTH : 0) + ((command & 0x3f) % LINE_LENGTH);
  } else if (command & 0x40) {
    isDefiningGlyph = true;
  } else if (command & 0x20) {
    functionSet = command;
  } else if (command & 0x10) {
    (command & 8 ? shiftDisplay : moveCursor)(!(command & 8) === !(command & 4) ? -1 : 1);
  } else if (command & 8) {
    displayControl = command;
  } else if (command & 4) {
    entryMode = command;
  } else if (command) {
    cursor = shift = 0;
    isDefiningGlyph = false;
    if (command === 1) {
      memory.fill(SPACE);
      entryMode |= 2;
    }
  }
}

/** @param {number} code */
function store(code) {
  var steps = entryMode & 2 ? 1 : -1;
  if (!isDefiningGlyph) {
    memory[cursor] = code;
    moveCursor(steps);
    shiftDisplay(entryMode & 1 ? steps : 0);
  }
}

/** @param {number} row */
function visibleLine(row) {
  var isShown = displayControl & 4 && (row === 0 || functionSet & 8);
  var line = '';
  for (var column = 0; column < COLUMNS; column++) {
    var code = memory[row * LINE_LENGTH + ((column + shift) % LINE_LENGTH)];
    line += String.fromCharCode(isShown ? code : SPACE);
  }
  return line;
}

/** @param {number} output */
function brightness(output) {
  var mode = registers[0] & 0x10 ? 0 : (registers[8] >> (2 * output)) & 3;
  return mode < 2 ? mode * 255 : registers[2 + output];
}

exports.text = {
  /** @param {Uint8Array} bytes */
  write: function (bytes) {
    // A control byte says whether data or commands follow, and whether another comes after one.
    for (var i = 0; i < bytes.length;) {
      var control = bytes[i++];
      for (var end = control & 0x80 ? i + 1 : bytes.length; i < end && i < bytes.length; i++) {
        (control & 0x40 ? store : execute)(bytes[i]);
      }
    }
  }
};

exports.backlight = {
  /** @param {Uint8Array} bytes */
  write: function (bytes) {
    for (var i = 1; i < bytes.length; i++) {
      var increments = bytes[0] & 0x80 ? i - 1 : 0;
      registers[(bytes[0] + increments) & 15] = bytes[i];
    }
  }
};

exports.view = {
  get lines() {
    return [visibleLine(0), visibleLine(1)];
  },
  get color() {
    return { red: brightness(2), green: brightness(1), blue: brightness(0) };
  },
  get cursor() {
    return {
      col: cursor % LINE_LENGTH,
      row: Math.floor(cursor / LINE_LENGTH),
      isShown: (displayControl & 2) !== 0,
      blinks: (displayControl & 1) !== 0
    };
  }
};
