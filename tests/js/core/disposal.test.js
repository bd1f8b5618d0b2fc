// DisposableStack, AsyncDisposableStack and SuppressedError.

const { test, ok, equal, throws, rejects, leavesNothing, sleep } = require('../harness');

const fail = (error) => () => {
  throw error;
};

test('a stack disposes of the newest first, and only once', () => {
  const done = [];
  const stack = new DisposableStack();
  const resource = { [Symbol.dispose]: () => done.push('used') };
  ok(stack.use(resource) === resource);
  equal(stack.use(null), null);
  equal(
    stack.adopt(7, (value) => done.push(value)),
    7
  );
  stack.defer(() => done.push(stack.disposed));
  stack.dispose();
  stack[Symbol.dispose]();
  equal(done, [true, 7, 'used']);
  throws(() => stack.defer(fail), 'ReferenceError');
});

test('what cannot be disposed of is refused', () => {
  const stack = new DisposableStack();
  for (const value of [1, {}, { [Symbol.dispose]: 1 }]) {
    throws(() => stack.use(value), 'TypeError');
  }
  throws(() => stack.adopt(1), 'TypeError');
  throws(() => stack.dispose.call(new AsyncDisposableStack()), 'TypeError');
  throws(() => DisposableStack(), 'TypeError');
});

test('move leaves the old stack disposed, with nothing done', () => {
  let count = 0;
  const stack = new (class extends DisposableStack {})();
  stack.defer(() => count++);
  const moved = stack.move();
  stack.dispose();
  equal([stack.disposed, moved.disposed, count], [true, false, 0]);
  moved.dispose();
  equal(count, 1);
});

test('a later failure suppresses an earlier one, even one of undefined', () => {
  const stack = new DisposableStack();
  stack.defer(fail('last'));
  stack.defer(fail(undefined));
  let caught;
  try {
    stack.dispose();
  } catch (error) {
    caught = error;
  }
  ok(caught instanceof SuppressedError && caught instanceof Error);
  equal([caught.error, 'suppressed' in caught, caught.suppressed], ['last', true, undefined]);
  equal(String(new SuppressedError(1, 2, 'both')), 'SuppressedError: both');
});

test('an asynchronous stack waits for each in turn', async () => {
  const done = [];
  const stack = new AsyncDisposableStack();
  stack.defer(fail(new RangeError('at the end')));
  stack.use({ [Symbol.dispose]: () => done.push('plain') && new Promise(() => {}) });
  stack.use({ [Symbol.asyncDispose]: () => sleep(5).then(() => done.push('slow')) });
  await rejects(stack.disposeAsync(), 'RangeError', 'at the end');
  equal(done, ['slow', 'plain']);
  equal(await stack.disposeAsync(), undefined);
  await rejects(stack.disposeAsync.call({}), 'TypeError');
});

test('stacks leave nothing behind', () =>
  leavesNothing(200, (round) => {
    const stack = new DisposableStack();
    stack.adopt(`a${round}`, fail(new Error('one')));
    stack.defer(fail(round + 0.5));
    throws(() => stack.move().dispose(), 'SuppressedError');
  }));
