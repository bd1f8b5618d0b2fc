const {
  test,
  equal,
  throws,
  takeUncaught,
  leavesNothing
} = require('../../../../tests/js/harness');
const { pattern, settle, serve } = require('./fixtures');
const sim = require('sim');
const ble = require('ble');

function source(properties = ['notify', 'indicate']) {
  const log = [];
  return {
    log,
    uuid: 'aaaa',
    properties,
    onSubscribe(size, update) {
      this.update = update;
      log.push(size);
    },
    onUnsubscribe: () => log.push('off'),
    onNotify: () => log.push('notified'),
    onIndicate: () => log.push('indicated')
  };
}

test('the first subscriber and the last are reported, and each gets what fits', async () => {
  const characteristic = source();
  const first = await serve([characteristic], { mtu: 50 });
  const second = await sim.ble.connect();
  const got = [[], []];
  await first.subscribe('aaaa', (data) => got[0].push(data));
  await second.subscribe('aaaa', (data) => got[1].push(data), { indicate: true });

  const { update } = characteristic;
  const data = pattern(100);
  update(data);
  data.fill(0);
  throws(() => update(), 'TypeError');
  await settle();
  equal(got, [[pattern(47)], [pattern(20)]]);
  await first.unsubscribe('aaaa');
  equal(characteristic.log, [47, 'notified', 'indicated']);
  await second.disconnect();
  update('unheard');
  await settle();
  equal(characteristic.log, [47, 'notified', 'indicated', 'off']);
});

test('replacing the services ends subscriptions, and a stored update works after a new one', async () => {
  const characteristic = source(['notify']);
  const central = await serve([characteristic]);
  const got = [];
  await central.subscribe('aaaa', (data) => got.push(`${data}`));
  const { update } = characteristic;
  ble.setServices([{ uuid: 'fc01', characteristics: [characteristic] }]);
  await settle();
  update('lost');
  await central.subscribe('aaaa', (data) => got.push(`${data}`));
  update('heard');
  await settle();
  equal([got, characteristic.log], [['heard'], [20, 'off', 20, 'notified']]);
});

test('a burst is bounded, and what is accepted arrives in order', async () => {
  const characteristic = source();
  const central = await serve([characteristic]);
  const got = [];
  await central.subscribe('aaaa', (data) => got.push(data[0]));
  const accepted = Array.from(pattern(200)).filter((byte) => characteristic.update([byte]));
  await settle();
  equal([accepted, got], [Array.from(pattern(32)), accepted]);
});

test('large values fill the queue sooner', async () => {
  const characteristic = source();
  const central = await serve([characteristic], { mtu: 247 });
  await central.subscribe('aaaa', () => {});
  for (let round = 0; round < 2; round++) {
    equal(pattern(20).filter(() => characteristic.update(Buffer(500))).length, 9);
    await settle();
  }
});

test('handlers that throw hold nothing up', async () => {
  const characteristic = source();
  characteristic.onNotify = characteristic.onUnsubscribe = () => null.member;
  const central = await serve([characteristic]);
  let [count, isGone] = [0, false];
  ble.once('disconnect', () => (isGone = true));
  await central.subscribe('aaaa', () => count++);
  characteristic.update([1]);
  characteristic.update([2]);
  await settle();
  await central.disconnect();
  equal([count, isGone, takeUncaught().length], [2, true, 3]);
});

test('connections and notifications leave nothing behind', async () => {
  let send;
  const characteristic = {
    uuid: 'aaaa',
    properties: ['notify'],
    onSubscribe: (_, update) => (send = update)
  };
  await (await serve([characteristic])).disconnect();
  await leavesNothing(500, async () => {
    const central = await sim.ble.connect();
    await new Promise((done) => central.subscribe('aaaa', done).then(() => send([1]) && send([2])));
    await central.disconnect();
  });
});
