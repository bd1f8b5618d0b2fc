const { test, ok, equal, throws } = require('../harness');

test('built-in modules are cached', () => {
  for (const name of [
    'board',
    'buffer',
    'console',
    'events',
    'mathstubs',
    'performance',
    'timers'
  ]) {
    ok(require(name) === require(name), name);
  }
  ok(require('console') === console && require('performance') === performance);
  ok(require('timers').setTimeout === setTimeout && print === console.log);
});

test('failures', () => {
  [undefined, 1, {}].forEach((name) => throws(() => require(name), 'TypeError'));
  throws(() => require('x'.repeat(31)), 'NotSupportedError');
  throws(() => require('x'.repeat(32)), 'RangeError');
  throws(() => require('x'.repeat(5000)), 'RangeError');
  for (const name of ['', 'absent.js', './absent', 'constructor', 'loader', 'a\0b']) {
    throws(() => require(name), 'NotSupportedError');
  }
});

test('a file runs once, however it is named', () => {
  const counter = require('./fixtures/counter');
  ok(
    counter === require('./fixtures/counter.js') &&
      counter === require('../core/./fixtures/counter')
  );
  ok(counter === require('fixtures/counter') && counter === require('./fixtures/cycle').counter);
  equal([global.counterRuns, typeof privateToCounter], [1, 'undefined']);
  ok(counter.thisIsExports && counter.seenInCycle);
});

test('an exception propagates, and the file is tried again', () => {
  throws(() => require('./fixtures/fails-once'), 'SystemError', 'first time');
  equal(require('./fixtures/fails-once'), 'second time');
});

test('a zephyr.js module gives the property named like its file', () => {
  equal(require('Legacy.js'), { isLegacy: true });
  ok(require('Legacy') === require('./modules/Legacy').Legacy);
});

test('the main script can provide a module', () => {
  module.exports.Inline = { inline: true };
  module.exports.Number = 5;
  ok(require('Inline.js') === module.exports.Inline);
  throws(() => require('Number'), 'NotSupportedError');
});

test('Assert.js counts, and never throws', () => {
  const assert = require('Assert.js');
  assert(true);
  assert.equal(1, 1, 'equal');
  assert.throws(() => require(1), 'throws');
  assert.equal(1, '1', 'meant to fail');
  assert.throws(() => {}, 'meant to fail');
  equal([assert.pass, assert.total], [3, 5]);
});
