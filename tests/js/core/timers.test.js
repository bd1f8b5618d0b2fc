const { test, ok, equal, throws, sleep, takeUncaught, leavesNothing } = require('../harness');

function spin(milliseconds) {
  const end = performance.now() + milliseconds;
  while (performance.now() < end);
}

test('a timer is never early, and at most 10 ms late', async () => {
  for (const delay of [0, 0.5, 1, 7.25, 100]) {
    const start = performance.now();
    const elapsed = await new Promise((done) =>
      setTimeout(() => done(performance.now() - start), delay)
    );
    ok(elapsed >= delay && elapsed < delay + 10, `${elapsed} ms for ${delay}`);
  }
});

test('jobs come first, then queued callbacks, then timers by deadline and creation', async () => {
  const order = [];
  const note = (name) => {
    order.push(name);
    queueMicrotask(() => order.push('.'));
  };
  setTimeout(note, 60, 'late');
  setTimeout(note, -5, 'a');
  setTimeout(note, NaN, 'b');
  setTimeout(note, undefined, 'c');
  setImmediate(note, 'now');
  process.nextTick((...args) => order.push(args.join('')), 'ti', 'ck');
  await sleep(100);
  equal(order.join(' '), 'tick now . a . b . c . late .');
});

test('arguments are passed on every firing', async () => {
  const calls = [];
  const timer = setInterval(
    (...args) => calls.push(args) === 2 && clearInterval(timer),
    0,
    1,
    2,
    3,
    4,
    5,
    6
  );
  await sleep(50);
  equal(calls, [
    [1, 2, 3, 4, 5, 6],
    [1, 2, 3, 4, 5, 6]
  ]);
});

test('wrong arguments', () => {
  for (const start of [setTimeout, setInterval, setImmediate, queueMicrotask, process.nextTick]) {
    throws(() => start('code'), 'TypeError');
  }
  throws(() => setTimeout(() => {}, '5'), 'TypeError');
  [null, undefined, 0, {}, 'x'].forEach((value) => equal(clearTimeout(value), undefined));
});

test('an endless delay is allowed', async () => {
  const timers = [Infinity, 2 ** 53].map((delay) => setInterval(ok, delay, false));
  await sleep(5);
  timers.forEach(clearInterval);
});

test('a timer cleared just as it falls due does not fire', async () => {
  const victims = [];
  setImmediate(() => victims.forEach(clearImmediate));
  victims.push(setImmediate(ok, false), setTimeout(ok, 1, false), setInterval(ok, 1, false));
  spin(5);
  await sleep(5);

  setTimeout(() => clearTimeout(second), 1);
  const second = setTimeout(ok, 1, false);
  spin(5);
  await sleep(5);
});

test('a spent timer does not clear the one that took its place', async () => {
  const spent = setTimeout(() => {});
  await sleep(1);
  let count = 0;
  [1, 2, 3].forEach(() => setTimeout(() => count++));
  clearTimeout(spent);
  await sleep(1);
  equal(count, 3);
});

test('an interval keeps its phase, and drops the ticks that a slow handler missed', async () => {
  const ticks = [];
  const start = performance.now();
  const timer = setInterval(() => {
    ticks.push(Math.floor((performance.now() - start) / 40));
    spin(ticks.length === 2 ? 130 : 12);
  }, 40);
  await sleep(340);
  clearInterval(timer);
  equal(ticks, [1, 2, 5, 6, 7, 8]);
});

test('neither a slow interval nor endless immediates starve other timers', async () => {
  const slow = setInterval(spin, 1, 3);
  let immediate = setImmediate(function again() {
    immediate = setImmediate(again);
  });
  await sleep(30);
  clearInterval(slow);
  clearImmediate(immediate);
});

test('errors are reported, and the program carries on', async () => {
  const fail = (name) => {
    throw name;
  };
  setTimeout(fail, 0, 'timer');
  queueMicrotask(() => fail('job'));
  Promise.reject('rejection');
  Promise.reject('handled in time').catch(() => {});
  await sleep(5);
  equal(takeUncaught(), ['job', 'rejection', 'timer']);
});

test('timers leave nothing behind', () =>
  leavesNothing(1000, () => clearTimeout(setInterval(ok, 1000, false))));

test('many timers may share a callback', async () => {
  let count = 0;
  const tick = () => count++;
  for (let i = 0; i < 1000; i++) {
    setTimeout(tick, i % 7);
  }
  await sleep(20);
  equal(count, 1000);
});
