const {
  test,
  ok,
  equal,
  throws,
  rejects,
  sleep,
  takeUncaught
} = require('../../../../tests/js/harness');
const { pattern, settle, serve, refused } = require('./fixtures');
const ble = require('ble');

const LONG = '6e400001b5a3f393e0a9e50e24dcca9e';
const setServices = (services) => new Promise((done) => ble.setServices(services, done));
const readable = (uuid, onReadRequest) => ({ uuid, properties: ['read'], onReadRequest });

test('the constructors give their argument back', () => {
  const init = { uuid: '2a19', properties: ['read'], custom: 1 };
  ok(new ble.Characteristic(init) === init && init instanceof ble.Characteristic);
  equal([init.custom, init.descriptors, init.RESULT_ATTR_NOT_LONG], [1, [], 11]);
  equal(ble.Characteristic.RESULT_UNLIKELY_ERROR, 14);
  equal(ble.newPrimaryService({ uuid: '180f' }), { uuid: '180f', characteristics: [] });
  equal(ble.newDescriptor({ uuid: '2901', value: 'a' }).value, 'a');
  throws(() => ble.newCharacteristic(), 'TypeError');
  throws(() => ble.Descriptor({ uuid: 'xyz' }), 'TypeError');
});

test('subclasses, old and new', async () => {
  function Old() {
    ble.Characteristic.call(this, { uuid: 'aaaa', properties: ['read'] });
  }
  Object.setPrototypeOf(Old.prototype, ble.Characteristic.prototype);
  Old.prototype.onReadRequest = function (_, callback) {
    callback(this.RESULT_SUCCESS, this.uuid);
  };
  class New extends ble.Characteristic {
    constructor() {
      super({ uuid: 'bbbb', properties: ['read'] });
    }
    onReadRequest(_, callback) {
      callback(this.RESULT_SUCCESS, 'new');
    }
  }
  const central = await serve([new Old(), new New()]);
  equal(`${await central.read('aaaa')} ${await central.read('bbbb')}`, 'aaaa new');
});

test('the table has what was described', async () => {
  const central = await serve([]);
  const descriptors = [
    { uuid: '2901', value: 'Level' },
    { uuid: '2902', value: [1, 0] },
    { uuid: LONG, value: pattern(100) }
  ];
  await setServices([
    { uuid: '1800', characteristics: [readable('2a00')] },
    {
      uuid: '12345678',
      characteristics: [{ uuid: '00002A19', properties: ['notify', 'odd', 'read'], descriptors }]
    }
  ]);
  equal(central.services(), [
    {
      uuid: '12345678',
      primary: true,
      includedServices: [],
      characteristics: [
        { uuid: '2a19', properties: ['read', 'notify'], descriptors: ['2902', '2901', LONG] }
      ]
    }
  ]);
  equal(`${await central.read({ characteristic: '2a19', descriptor: '2901' })}`, 'Level');
  equal(await central.read({ characteristic: '2a19', descriptor: LONG }), pattern(100));
  await refused(central.write({ characteristic: '2a19', descriptor: '2901' }, 'x'), 3);
  await setServices([]);
  equal(central.services(), []);
});

test('a table that is refused leaves the old one', async () => {
  const central = await serve([{ uuid: 'aaaa', properties: ['read'], value: 'kept' }]);
  const within = (characteristic) => [{ uuid: 'fc00', characteristics: [characteristic] }];
  for (const bad of [
    undefined,
    {},
    [null],
    [{}],
    [{ uuid: 'fc00', characteristics: 1 }],
    within(null),
    within({ uuid: '2803' }),
    within({ uuid: 'aaaa', properties: 'read' }),
    within({ uuid: 'aaaa', secure: ['raed'] }),
    within({ uuid: 'aaaa', descriptors: [null] }),
    within({ uuid: 'aaaa', descriptors: [{ uuid: '2901', value: 1 }] })
  ]) {
    throws(() => ble.setServices(bad), 'TypeError');
  }
  const many = (count) => Array.from({ length: count }, () => ({ uuid: 'fc01' }));
  ok((await setServices(many(97))).message.includes('CONFIG_GUST_BLE_MAX_ATTRIBUTES'));
  equal(`${await central.read('aaaa')}`, 'kept');
  equal([await setServices(many(96)), central.services().length], [undefined, 96]);
});

test('a long read comes in parts, and ends at 512 bytes', async () => {
  const offsets = [];
  const central = await serve([
    readable('aaaa', (offset, callback) => {
      offsets.push(offset);
      setTimeout(callback, 100, 0, pattern(50).slice(offset));
    }),
    { uuid: 'bbbb', properties: ['read'], value: pattern(600) },
    { uuid: 'cccc', properties: ['read'], value: 'abc' },
    readable('dddd', (_, callback) => callback(0, null))
  ]);
  equal([await central.read('aaaa'), offsets], [pattern(50), [0, 22, 44]]);
  equal(await central.read('bbbb'), pattern(512));
  equal((await central.read('cccc', { offset: 3 })).length, 0);
  await refused(central.read('cccc', { offset: 4 }), 7);
  equal((await central.read('dddd')).length, 0);
});

test('writes', async () => {
  const seen = [];
  const central = await serve([
    {
      uuid: 'aaaa',
      properties: ['write', 'writeWithoutResponse'],
      onWriteRequest(data, offset, withoutResponse, callback) {
        seen.push([data, offset, withoutResponse]);
        callback(data[0] === 9 ? 0x80 : 0);
      }
    },
    { uuid: 'bbbb', properties: ['write', 'read'] }
  ]);
  await central.write('aaaa', pattern(512));
  await central.write('aaaa', [], { offset: 3 });
  await central.write('aaaa', [9], { withoutResponse: true });
  equal(seen, [
    [pattern(512), 0, false],
    [Buffer(0), 3, false],
    [Buffer([9]), 0, true]
  ]);
  await refused(central.write('aaaa', [9]), 0x80);
  await refused(central.write('aaaa', pattern(513)), 13);
  await refused(central.read('aaaa'), 2);
  await refused(central.write('bbbb', [1]), 14);
  await refused(central.read('bbbb'), 14);
  equal(seen.length, 4);
});

test('a handler that throws, rejects or answers wrongly', async () => {
  const characteristic = readable('aaaa');
  const central = await serve([characteristic]);
  const fail = () => {
    throw new RangeError('oops');
  };
  for (const [handler, errors] of [
    [fail, ['RangeError']],
    [() => sleep(10).then(fail), ['RangeError']],
    [(_, callback) => callback(0, 42), ['TypeError']],
    [(_, callback) => callback(), []],
    [(_, callback) => callback(256), []]
  ]) {
    characteristic.onReadRequest = handler;
    const start = performance.now();
    await refused(central.read('aaaa'), 14);
    ok(performance.now() - start < 4000, 'not waiting for the time-out');
    await settle();
    equal(
      takeUncaught().map((error) => error.name),
      errors
    );
  }
});

test('an answer counts once, and for 5 s', async () => {
  const callbacks = [];
  const central = await serve([readable('aaaa', (_, callback) => callbacks.push(callback))]);
  const start = performance.now();
  await refused(central.read('aaaa'), 14);
  ok(performance.now() - start >= 5000);
  const second = central.read('aaaa');
  await settle();
  callbacks[0](0, 'late');
  callbacks[1](0, 'first');
  callbacks[1](0, 'second');
  equal(`${await second}`, 'first');
});

test('the peer or the service goes in mid-request', async () => {
  let answer;
  const slow = readable('aaaa', (_, callback) => (answer = callback));
  let central = await serve([slow]);
  let read = rejects(central.read('aaaa'), 'NetworkError', 'disconnected');
  await settle();
  await central.disconnect();
  await read;
  answer(0, 'late');

  central = await serve([slow]);
  read = refused(central.read('aaaa'), 14);
  await settle();
  ble.setServices([]);
  await read;
});

test('a handler may replace the services, and still answer', async () => {
  const central = await serve([
    readable('aaaa', (_, callback) => {
      ble.setServices([]);
      callback(0, 'last');
    })
  ]);
  equal(`${await central.read('aaaa')}`, 'last');
  await settle();
  await rejects(central.read('aaaa'), 'NotFoundError');
});

test('secure operations reach the script only from a paired central', async () => {
  const calls = [];
  const guarded = (uuid, secure) => ({
    uuid,
    secure,
    properties: ['read', 'write', 'notify'],
    onReadRequest: (_, callback) => callback(0, [calls.push(`read ${uuid}`)]),
    onWriteRequest: (...args) => args[3](0, calls.push(`write ${uuid}`)),
    onSubscribe: () => calls.push(`subscribe ${uuid}`)
  });
  const central = await serve([guarded('aaaa', ['read']), guarded('bbbb', ['write', 'notify'])]);
  await refused(central.read('aaaa'), 5);
  await refused(central.subscribe('aaaa', print), 5);
  await refused(central.write('bbbb', [1]), 5);
  await refused(central.write('bbbb', [1], { withoutResponse: true }), 5);
  await refused(central.subscribe('bbbb', print), 5);
  equal(calls, []);
  await central.write('aaaa', [1]);
  await central.read('bbbb');
  await central.pair();
  await central.read('aaaa');
  await central.write('bbbb', [1]);
  await central.subscribe('bbbb', print);
  equal(calls, ['write aaaa', 'read bbbb', 'read aaaa', 'write bbbb', 'subscribe bbbb']);
});
