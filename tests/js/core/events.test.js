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

test('an emitter does not change the listeners of its prototype', () => {
  const [parent, calls, note] = recorder();
  parent.on('x', note('parent'));
  Object.create(parent).on('x', note('child'));
  parent.emit('x');
  equal(calls, ['parent']);
  const many = [1, 2, 3, 4].map(note);
  many.forEach((listener) => parent.on('y', listener));
  equal(
    [Object.create(parent).off('y', many[1]), parent].map((each) => each.listenerCount('y')),
    [3, 4]
  );
});

test('a long list agrees with a plain array through any adding, removing and emitting', () => {
  const [emitter, calls, note] = recorder();
  const other = new EventEmitter().setMaxListeners(0);
  const listeners = Array.from({ length: 60 }, (_, number) => note(number));
  let model = [];
  let seed = 1;
  const random = (limit) => (seed = (seed * 75 + 74) % 65537) % limit;
  const remove = (number) => {
    emitter.off('x', listeners[number]);
    model = model.filter((entry) => entry.number !== number);
  };
  // It goes first in each emit, and what it removes is still called in that one.
  const meddle = () => [random(60), random(60)].forEach(remove);
  emitter.setMaxListeners(0);
  for (let step = 0; step < 400; step++) {
    const number = random(60);
    const way = ['on', 'on', 'on', 'on', 'once', 'prependListener'][random(6)];
    if (model.some((entry) => entry.number === number)) {
      // This gives the listener a place that is wrong for the first emitter.
      other.on('x', listeners[random(60)]);
      remove(random(2) ? number : random(60));
    } else {
      emitter[way]('x', listeners[number]);
      model[way === 'prependListener' ? 'unshift' : 'push']({ number, way });
    }
    if (step % 40 === 39) {
      const expected = model.map((entry) => entry.number);
      emitter.prependListener('x', meddle).emit('x');
      emitter.off('x', meddle);
      equal(calls.splice(0), expected);
      model = model.filter((entry) => entry.way !== 'once');
    }
    equal(emitter.listenerCount('x'), model.length);
  }
  ok(model.length > 16, 'being long');
  equal(
    emitter.listeners('x').map((listener) => listeners.indexOf(listener)),
    model.map((entry) => entry.number)
  );
});
