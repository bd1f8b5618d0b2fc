const { test, ok, equal, throws, sleep, takeUncaught, leavesNothing } = require('../harness');

test('a signal is aborted once, with an AbortError unless there is a reason', () => {
  const controller = new AbortController();
  const { signal } = controller;
  equal([signal.aborted, signal.reason, signal.throwIfAborted()], [false, undefined, undefined]);
  controller.abort();
  controller.abort('late');
  const error = throws(() => signal.throwIfAborted(), 'AbortError');
  ok(signal.aborted && error === signal.reason && error instanceof DOMException);
  equal([error.code, AbortSignal.abort(0).reason], [20, 0]);
  throws(() => new AbortSignal(), 'TypeError');
});

test('listeners run in order, once each, whatever one throws or removes', () => {
  const controller = new AbortController();
  const { signal } = controller;
  const heard = [];
  const never = () => heard.push('never');
  const first = (event) => {
    heard.push(event.type, event.target === signal);
    signal.removeEventListener('abort', never);
    throw 'thrown';
  };
  signal.addEventListener('abort', first);
  signal.onabort = never;
  signal.addEventListener('abort', first, { once: true });
  signal.addEventListener('abort', never);
  signal.addEventListener('abort', { handleEvent: () => heard.push('object') });
  signal.addEventListener('abort', () => never(), { signal: AbortSignal.abort() });
  signal.addEventListener('other', () => never());
  signal.onabort = () => heard.push('handler');
  controller.abort();
  equal([heard, takeUncaught()], [['abort', true, 'handler', 'object'], ['thrown']]);
});

test('timeout', async () => {
  const signal = AbortSignal.any([AbortSignal.timeout(5)]);
  let name;
  signal.onabort = () => (name = signal.reason.name);
  await sleep(30);
  equal(name, 'TimeoutError');
  throws(() => AbortSignal.timeout(-1), 'RangeError');
});

test('any takes the first reason, and is told after its source', () => {
  const [first, second] = [new AbortController(), new AbortController()];
  const quiet = AbortSignal.any([first.signal, second.signal]);
  const nested = AbortSignal.any([quiet]);
  const heard = [];
  nested.onabort = () => heard.push(nested.reason);
  second.signal.onabort = () => (first.abort(1), heard.push(nested.aborted));
  second.abort(2);
  equal([heard, quiet.reason, AbortSignal.any([first.signal, quiet]).reason], [[true, 2], 2, 1]);
  throws(() => AbortSignal.any([first]), 'TypeError');
});

test('a lasting signal does not gather those made from it', () => {
  const lasting = new AbortController();
  return leavesNothing(200, () => {
    const brief = new AbortController();
    AbortSignal.any([lasting.signal]);
    AbortSignal.any([lasting.signal, brief.signal]).onabort = Boolean;
    lasting.signal.addEventListener('abort', () => {}, { signal: brief.signal });
    brief.abort(0);
  });
});
