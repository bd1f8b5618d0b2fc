const { test, ok, equal, throws, sleep } = require('../harness');
const callbacks = require('test_callbacks');
const promises = require('test_promise');

test('a promise is settled once', async () => {
  const [kept, broken] = [promises.create_promise(), promises.create_promise()];
  ok(kept instanceof Promise);
  promises.fulfill(kept, 1);
  promises.reject(kept, 2);
  promises.reject(broken, 3);
  equal([await kept, await broken.catch((reason) => -reason)], [1, -3]);
  throws(() => promises.fulfill(Promise.resolve()), 'TypeError');
});

test('signals come later, unmerged, and before a 0 ms timer', async () => {
  const calls = [];
  const id = callbacks.addCallback(function (...args) {
    this.push(args);
  }, calls);
  setTimeout(() => calls.push('timer'));
  [id, id, -1, id + 100].forEach((each, index) => callbacks.signalCallback(each, index, 'x'));
  equal(calls, []);
  await sleep(1);
  equal(calls, [[0, 'x'], [1, 'x'], 'timer']);
});

test('removing a callback drops its queued calls', async () => {
  const id = callbacks.addCallback(() => ok(false));
  callbacks.signalCallback(id);
  callbacks.removeCallback(id);
  callbacks.signalCallback(id);
  await sleep(1);
});

test('test_memory sees both an allocation and its release', () => {
  const memory = require('test_memory');
  const held = [Buffer(1)];
  const before = memory.scriptHeap();
  held.push(Buffer(20000));
  ok(memory.scriptHeap() > before + 19000);
  held.pop();
  ok(memory.scriptHeap() < before + 1000);
});
