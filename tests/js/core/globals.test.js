/* eslint-disable no-global-assign */
const { test, ok, equal, throws } = require('../harness');

var performance = 'redeclared with var';
let MathStubs = 'redeclared with let';
function print() {
  return 'redeclared as a function';
}

test('a script may redeclare or overwrite any global', () => {
  equal(performance, 'redeclared with var');
  equal(MathStubs, 'redeclared with let');
  equal(print(), 'redeclared as a function');
  Buffer = 1;
  setImmediate = undefined;
  equal([Buffer, typeof setImmediate], [1, 'undefined']);
  equal(require('buffer').Buffer.from('a').length, 1);
  equal(typeof require('performance').now(), 'number');
});

test('module and exports', () => {
  equal(module, { exports: {} });
  ok(module.exports === exports);
});

test('the error classes are distinct, and work with or without new', () => {
  const classes = [SecurityError, NotSupportedError, TimeoutError, NetworkError, SystemError];
  equal(
    classes.map((each) => each.name).join(),
    'SecurityError,NotSupportedError,TimeoutError,NetworkError,SystemError'
  );
  for (const Class of classes) {
    ok(Object.getPrototypeOf(Class.prototype) === Error.prototype);
    for (const error of [new Class('why'), Class('why')]) {
      equal(String(error), `${Class.name}: why`);
      equal(classes.filter((other) => error instanceof other).length, 1);
      equal(JSON.stringify(error), '{}');
    }
    equal(new Class().message, '');
  }
});

test('the error classes can be extended, and are what Gust throws', () => {
  class Mine extends SystemError {}
  ok(new Mine('x') instanceof Mine && new Mine('x') instanceof SystemError);
  ok(throws(() => require('nothing'), 'NotSupportedError') instanceof NotSupportedError);
});

test('process', () => {
  equal(process.platform, 'zephyr');
  ok(/^\d+\.\d+\.\d+$/.test(process.version));
  ok(process.argv[1].endsWith('globals.test.js'));
  ok(Math.abs(process.uptime() * 1000 - require('performance').now()) < 100);
  throws(() => process.exit('1'), 'TypeError');
});

test('there is one board, and it is read-only', () => {
  const board = require('board');
  ok(board === new Board() && board === Board() && board instanceof require('events'));
  const { name } = board;
  board.name = 'other';
  equal([board.name, board.version, board.apiVersion], [name, '0.1', '1.0']);
  ok(/^\w+$/.test(name) && /^Zephyr-\d+\.\d+/.test(board.os));
});

test('console.assert throws, and console.time checks its label', () => {
  console.assert('anything truthy');
  equal(throws(() => console.assert(0), 'AssertionError').message, 'console.assert');
  equal(
    throws(() => console.assert(null, '%d of', 1, [2]), 'AssertionError').message,
    '1 of [ 2 ]'
  );
  throws(() => console.time(), 'TypeError');
  throws(() => console.timeEnd('never started'), 'TypeError');
  console.time('');
  console.timeEnd('');
  throws(() => console.timeEnd(''), 'TypeError');
});
