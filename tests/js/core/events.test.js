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

test('once fires once, however emits nest and lists change', () => {
  const [emitter, calls, note] = recorder();
  const removed = note('removed');
  emitter.once('x', () => {
    calls.push(emitter.listenerCount('x'));
    emitter.off('x', removed).emit('x');
  });
  emitter.once('x', note('inner')).once('x', removed).on('x', note('each'));
  emitter.emit('x');
  equal(
    [calls.splice(0), emitter.listenerCount('x')],
    [[3, 'inner', 'each', 'removed', 'each'], 1]
  );

  const again = () => calls.push(emitter.eventNames().join()) < 3 && emitter.once('y', again);
  emitter.once('y', again).on('z', ok);
  equal(
    [1, 2, 3, 4].map(() => emitter.emit('y')),
    [true, true, true, false]
  );
  equal(calls, ['x,z', 'x,z', 'x,z']);
});

test('many listeners of once each leave as they fire', () => {
  const [emitter, calls, note] = recorder();
  const listeners = Array.from({ length: 40 }, () => () => {
    calls.push(emitter.listenerCount('x'));
  });
  emitter.setMaxListeners(0);
  listeners.forEach((listener) => emitter.once('x', listener));
  emitter.off('x', listeners[3]).off('x', listeners[30]).emit('x');
  equal(
    calls.splice(0),
    Array.from({ length: 38 }, (_, index) => 37 - index)
  );
  equal(emitter.eventNames(), []);

  const kept = note('kept');
  emitter.once('x', () => emitter.prependListener('x', kept));
  listeners.forEach((listener) => emitter.once('x', listener));
  emitter.emit('x');
  equal(
    calls,
    Array.from({ length: 40 }, (_, index) => 40 - index)
  );
  ok(emitter.listeners('x').length === 1 && emitter.listeners('x')[0] === kept);
});

test('an inherited listener of once belongs to the prototype', () => {
  const [parent, calls] = recorder();
  parent.once('x', function () {
    calls.push(this === parent);
  });
  equal([Object.create(parent).emit('x'), parent.emit('x'), calls], [true, false, [true]]);
});

test('a wrapper stands for its listener', () => {
  const [emitter, , note] = recorder();
  const listener = note('inner');
  const wrapper = Object.assign(note('wrapper'), { listener });
  ok(emitter.on('x', wrapper).listeners('x')[0] === listener);
  equal(emitter.off('x', listener).eventNames(), []);
});

test('the methods are plain properties, with aliases', () => {
  const { prototype } = EventEmitter;
  ok(prototype.addListener === prototype.on && prototype.removeListener === prototype.off);
  const inherited = [];
  for (const key in new EventEmitter().on('x', ok).setMaxListeners(2.5)) {
    inherited.push(key);
  }
  equal(
    inherited.sort().join(' '),
    'addListener emit eventNames getMaxListeners listenerCount listeners off on once ' +
      'prependListener removeAllListeners removeListener setMaxListeners'
  );
  equal([EventEmitter.name, prototype.addListener.name], ['EventEmitter', 'on']);
  equal(
    [2.5, 2 ** 40 + 0.5, Infinity].map((n) => EventEmitter().setMaxListeners(n).getMaxListeners()),
    [2, 2 ** 40, Infinity]
  );
  throws(() => EventEmitter().setMaxListeners(NaN), 'RangeError');
  throws(() => Object.freeze(new EventEmitter()).on('x', ok), 'TypeError');
  throws(() => prototype.on.call(undefined, 'x', ok), 'TypeError');
});

test('a proxy shares the listeners of its target', () => {
  const [emitter, calls, note] = recorder();
  const proxy = new Proxy(emitter, {});
  proxy.on('x', note(1));
  emitter.once('x', note(2));
  equal([proxy.emit('x'), emitter.emit('x'), calls], [true, true, [1, 2, 1]]);
});
