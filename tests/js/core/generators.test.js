const { test, equal, rejects } = require('../harness');

const later = (value) => Promise.resolve(value);

test('an ended generator gives back what return() is given', () => {
  const ended = (function* () {})();
  ended.next();
  equal(ended.return(7), { value: 7, done: true });
});

test('an async generator awaits what it yields and returns', async () => {
  async function* readings() {
    yield later(1);
    try {
      yield Promise.reject(1);
    } catch (reason) {
      yield reason + 1;
    }
    try {
      return Promise.reject(2);
    } catch (reason) {
      return later(reason + 1);
    }
  }
  const source = readings();
  equal(await Promise.all([source.next(), source.next(), source.next()]), [
    { value: 1, done: false },
    { value: 2, done: false },
    { value: 3, done: true }
  ]);
});

test('its return() awaits its argument, in every state', async () => {
  async function* one() {
    yield 1;
  }
  const [fresh, paused, ended, queued] = [one(), one(), one(), one()];
  await Promise.all([paused.next(), ended.next(), ended.next()]);
  queued.next();
  queued.next();
  for (const source of [queued, fresh, paused, ended]) {
    equal(await source.return(later('last')), { value: 'last', done: true });
  }
  await rejects(ended.return(Promise.reject(new RangeError())), 'RangeError');
});

test('next() runs a waiting async generator at once', async () => {
  let steps = 0;
  const source = (async function* () {
    yield steps++;
    yield steps++;
  })();
  await source.next();
  source.next();
  equal(steps, 2);
});

test('yield* does not await what an async iterator gives', async () => {
  const inner = { [Symbol.asyncIterator]: () => inner, next: () => ({ value: later(1) }) };
  const outer = (async function* () {
    yield* inner;
  })();
  equal((await outer.next()).value instanceof Promise, true);
});

test('yield* takes a method that is null as absent', () => {
  const inner = { [Symbol.iterator]: () => inner, next: () => ({}), return: null };
  const outer = (function* () {
    yield* inner;
  })();
  outer.next();
  equal(outer.return(1), { value: 1, done: true });
});
