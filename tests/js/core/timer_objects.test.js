const { test, ok, equal, throws, sleep, leavesNothing } = require('../harness');

test('ref and unref give the timer, which fires either way', async () => {
  const fired = [];
  for (const timer of [setTimeout(() => fired.push(1), 5), setImmediate(() => fired.push(0))]) {
    equal([timer.hasRef(), timer.unref().hasRef(), timer.ref().hasRef()], [true, false, true]);
    ok(timer.unref() === timer);
    throws(() => timer.unref.call({}), 'TypeError');
  }
  await sleep(20);
  equal(fired, [0, 1]);
});

test('refresh starts the delay again, even after firing, but not after clearing', async () => {
  const fired = [];
  const timer = setTimeout((word) => fired.push(word), 100, 'again').unref();
  await sleep(60);
  timer.refresh();
  await sleep(60);
  equal(fired, []);
  await sleep(60);
  ok(!timer.refresh().hasRef());
  await sleep(120);
  clearTimeout(timer);
  timer.refresh();
  await sleep(120);
  equal(fired, ['again', 'again']);
});

test('a timer can refresh or close itself, and an old one cannot clear another', async () => {
  let [once, ticks] = [0, 0];
  const first = setTimeout(() => ++once < 3 && first.refresh(), 1);
  const interval = setInterval(() => (++ticks < 3 ? interval.refresh() : interval.close()), 1);
  await sleep(60);
  setTimeout(() => ticks++, 1);
  first.close();
  interval.close();
  await sleep(20);
  equal([once, ticks], [3, 4]);
});

test('refreshed timers leave nothing behind', () =>
  leavesNothing(200, () => {
    setTimeout(() => {}, 1000, [1])
      .refresh()
      .unref()
      .close();
  }));

test('process.memoryUsage follows a Buffer', () => {
  const held = [Buffer(1), process.memoryUsage()];
  const before = process.memoryUsage();
  held.push(Buffer(2000));
  const after = process.memoryUsage();
  // The simulator does not count these apart.
  equal(after.arrayBuffers - before.arrayBuffers, before.arrayBuffers > 0 ? 2000 : 0);
  ok(after.heapUsed - before.heapUsed >= 2000 && after.heapUsed < after.heapTotal);
  equal([after.heapTotal, after.rss], [before.heapTotal, after.heapTotal + after.external]);
});
