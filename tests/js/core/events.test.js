const { test, ok, equal, throws, takeUncaught } = require('../harness');
const EventEmitter = require('events');

function recorder() {
  const calls = [];
  return [new EventEmitter(), calls, (name) => () => calls.push(name)];
}

test('it can be made and extended in every way', () => {
  class Modern extends EventEmitter {}
  function Classic() {
    EventEmitter.call(this);
  }
  Classic.prototype = Object.create(EventEmitter.prototype);
  const mixed = Object.assign({}, EventEmitter.prototype);
  for (const emitter of [
    EventEmitter(),
    EventEmitter.EventEmitter(),
    new Modern(),
    new Classic(),
    mixed
  ]) {
    let received;
    ok(
      emitter.on('x', function (...args) {
        received = [this === emitter, ...args];
      }) === emitter
    );
    equal([emitter.emit('x', 1, 2, 3, 4, 5), emitter.emit('y')], [true, false]);
    equal(received, [true, 1, 2, 3, 4, 5]);
    equal(JSON.stringify(emitter), '{}');
  }
});

test('order, duplicates, once and removal', () => {
  const [emitter, calls, note] = recorder();
  const [a, b] = [note('a'), note('b')];
  emitter.on('x', a).once('x', b).addListener('x', a).prependListener('x', note('first'));
  ok(emitter.listeners('x')[2] === b);
  emitter.emit('x');
  ok(emitter.off('x', a).removeListener('x', b).off('none', a) === emitter);
  emitter.once('x', b).off('x', b).emit('x');
  equal(calls, ['first', 'a', 'b', 'a', 'first', 'a']);
  equal(emitter.listenerCount('x'), 2);
});

test('emit works on a snapshot', () => {
  const [emitter, calls, note] = recorder();
  const removed = note('removed');
  emitter.on('x', () => emitter.on('x', note('added')).off('x', removed)).on('x', removed);
  emitter.emit('x');
  equal(calls, ['removed']);
});

test('names', () => {
  const [emitter, , note] = recorder();
  const names = ['z', '1', '__proto__', 'long'.repeat(50), Symbol('s')];
  names.forEach((name) => emitter.on(name, note(name)));
  ok(
    emitter.eventNames().every((name, index) => name === names[index]) &&
      names.every((name) => emitter.emit(name))
  );
  equal(emitter.removeAllListeners('z').removeAllListeners('none').eventNames().length, 4);
  equal([emitter.removeAllListeners().eventNames(), emitter.listeners('1')], [[], []]);
  throws(() => emitter.on(1, ok), 'TypeError');
  throws(() => emitter.emit(), 'TypeError');
  ['on', 'once', 'off', 'prependListener'].forEach((method) =>
    throws(() => emitter[method]('x', null), 'TypeError')
  );
});

test('the listener limit only warns', () => {
  const [emitter, calls, note] = recorder();
  equal(emitter.getMaxListeners(), 10);
  equal(emitter.setMaxListeners(1).getMaxListeners(), 1);
  emitter.on('x', note(1)).on('x', note(2)).emit('x');
  equal(calls, [1, 2]);
  throws(() => emitter.setMaxListeners(-1), 'RangeError');
  throws(() => emitter.setMaxListeners('1'), 'TypeError');
});

test('exceptions and unheard errors are reported, not thrown', () => {
  const [emitter, calls, note] = recorder();
  emitter
    .on('x', () => {
      throw 'thrown';
    })
    .on('x', note('after'));
  equal([emitter.emit('x'), emitter.emit('error', 'unheard')], [true, false]);
  equal([calls, takeUncaught()], [['after'], ['thrown', 'unheard']]);
});

test('an emitter does not add to the listeners of its prototype', () => {
  const [parent, calls, note] = recorder();
  parent.on('x', note('parent'));
  Object.create(parent).on('x', note('child'));
  parent.emit('x');
  equal(calls, ['parent']);
});
