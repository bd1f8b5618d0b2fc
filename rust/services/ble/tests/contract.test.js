// The shape of the modules' objects, their messages, and the order of what they call.
const { test, ok, equal, throws, rejects, takeUncaught } = require('../../../../tests/js/harness');
const { hex, pattern, settle, serve, refused } = require('./fixtures');
const EventEmitter = require('events');
const sim = require('sim');
const peripheral = require('bluetooth-peripheral');
const ble = require('ble');

const RESULTS = [
  'RESULT_SUCCESS',
  'RESULT_INVALID_OFFSET',
  'RESULT_ATTR_NOT_LONG',
  'RESULT_INVALID_ATTRIBUTE_LENGTH',
  'RESULT_UNLIKELY_ERROR'
];
const within = (...characteristics) => [{ uuid: 'fc00', characteristics }];

test('the members of ble are its own, and enumerable', () => {
  ok(Object.getPrototypeOf(ble) === EventEmitter.prototype);
  equal(
    Object.keys(ble).join(' '),
    'newPrimaryService PrimaryService newCharacteristic Characteristic newDescriptor Descriptor ' +
      'startAdvertising stopAdvertising setServices disconnect updateRssi address state'
  );
  const { Characteristic, Descriptor } = ble;
  ok(ble.newCharacteristic === Characteristic);
  ok(Characteristic.prototype.constructor === Characteristic);
  equal([Characteristic.name, Descriptor.name], ['Characteristic', 'Descriptor']);
  equal([Object.keys(Characteristic), Object.keys(Characteristic.prototype)], [RESULTS, RESULTS]);
  equal([Object.keys(Descriptor), Object.keys(Descriptor.prototype)], [[], []]);
});

test('an object of another class keeps it, and gets the constants', () => {
  class Own {}
  const init = Object.assign(new Own(), { uuid: 'aaaa' });
  ok(ble.Characteristic(init) === init && init instanceof Own);
  equal(Object.keys(init), ['uuid', ...RESULTS, 'properties', 'descriptors']);
  throws(() => ble.Characteristic(Object.freeze({ uuid: 'aaaa' })), 'TypeError');
});

test('a constructor needs no receiver', () => {
  const { Descriptor } = ble;
  ok(Descriptor({ uuid: '2901' }) instanceof Descriptor);
});

test('messages', async () => {
  for (const [action, message] of [
    [() => ble.setServices(), 'services must be an array'],
    [() => ble.setServices([], 1), 'the callback must be a function'],
    [() => ble.setServices([1]), 'a UUID must be 4, 8 or 32 hex digits'],
    [() => ble.setServices(within({ uuid: '00002902' })), 'the UUID 2902 belongs to GATT itself'],
    [() => ble.setServices(within({ secure: [1] })), 'secure has the unknown property 1'],
    [() => ble.setServices(within({ properties: null })), 'properties must be an array'],
    [() => ble.startAdvertising('a', null), 'uuids must be an array'],
    [() => ble.startAdvertising(1), 'the name and the URL must be strings'],
    [() => ble.disconnect(null), 'the address must be a string']
  ]) {
    throws(action, 'TypeError', `ble: ${message}`);
  }
  throws(() => ble.disconnect('nobody'), 'InvalidAccessError', 'ble: nobody is not connected');
  const tooLarge = peripheral.startAdvertising({ deviceClass: 1 << 24 });
  await rejects(tooLarge, 'TypeError', 'ble: deviceClass must be a number of 3 bytes');
});

test('calls end in order: the event, the callback, and only then promise jobs', async () => {
  const log = [];
  const note = (name) =>
    function (...args) {
      log.push([name, this === ble, ...args]);
      Promise.resolve().then(() => log.push('job'));
    };
  const events = ['servicesSet', 'advertisingStart', 'advertisingStop', 'rssiUpdate'];
  events.forEach((event) => ble.once(event, note(event)));
  const { setServices, startAdvertising, stopAdvertising, updateRssi } = ble;
  const callback = note('callback');
  const returned = [
    setServices([], callback),
    startAdvertising('a', callback),
    stopAdvertising(callback),
    updateRssi(callback)
  ];
  equal([returned.filter((each) => each !== undefined), log], [[], []]);
  await settle();
  const turn = (event, args, more = args) => [
    [event, true, ...args],
    ['callback', true, ...more],
    'job',
    'job'
  ];
  equal(log, [
    ...turn('servicesSet', [undefined]),
    ...turn('advertisingStart', [null]),
    ...turn('advertisingStop', []),
    ...turn('rssiUpdate', [-50], [null, -50])
  ]);
});

test('a table that is too large is uncaught if nobody hears of it', async () => {
  ble.setServices(within(...Array(48).fill({ uuid: 'aaaa' })));
  await settle();
  equal(takeUncaught().map(String), [
    'RangeError: ble: the services need 97 attributes; raise CONFIG_GUST_BLE_MAX_ATTRIBUTES'
  ]);
});

test('a peer leaves its subscriptions first, and the modules hear in their order', async () => {
  const log = [];
  const source = (uuid) => ({ uuid, properties: ['notify'], onUnsubscribe: () => log.push(uuid) });
  const central = await serve([source('aaaa'), source('bbbb')]);
  await central.subscribe('bbbb', print);
  await central.subscribe('aaaa', print);
  ble.once('disconnect', () => log.push('ble'));
  peripheral.once('disconnect', () => log.push('peripheral'));
  central.once('disconnect', () => log.push('central'));
  await central.disconnect();
  equal(log, ['bbbb', 'aaaa', 'peripheral', 'ble', 'central']);
});

test('one characteristic may be in two services', async () => {
  const log = [];
  const both = {
    uuid: 'aaaa',
    properties: ['notify'],
    onSubscribe: (_, update) => log.push(typeof (both.update = update)),
    onUnsubscribe: () => log.push('off'),
    onNotify: () => log.push('notified')
  };
  const central = await serve([]);
  const services = ['fc01', 'fc02'];
  ble.setServices(services.map((uuid) => ({ uuid, characteristics: [both] })));
  await settle();
  for (const service of services) {
    await central.subscribe({ service, characteristic: 'aaaa' }, () => log.push(service));
  }
  ok(both.update('x'));
  await settle();
  ble.setServices([]);
  await settle();
  equal(log, ['function', 'fc01', 'fc02', 'notified', 'off']);
});

test('what is queued goes with the subscription', async () => {
  const got = [];
  const source = { uuid: 'aaaa', properties: ['notify'] };
  source.onSubscribe = (_, update) => pattern(10).forEach((byte) => update([byte]));
  const central = await serve([source]);
  await central.subscribe('aaaa', (data) => got.push(data[0]));
  ble.setServices([]);
  await settle();
  equal(got, [0, 1]);
});

test('an answer says whether it was in time, and centrals take turns', async () => {
  const answers = [];
  const onReadRequest = (_, answer) => answers.push(answer);
  const first = await serve([{ uuid: 'aaaa', properties: ['read'], onReadRequest }]);
  const second = await sim.ble.connect();
  const reads = [rejects(first.read('aaaa'), 'NetworkError'), refused(second.read('aaaa'), 0x80)];
  await settle();
  equal(answers.length, 1);
  await first.disconnect();
  equal([answers[0](0), answers[0](0), answers[1](0x80), answers[1](0)], [false, true, true, true]);
  await Promise.all(reads);
});

test('a name gives way to the data of a scan response, and zeros may pad', async () => {
  const data = [26, 0xff, ...pattern(25)];
  await peripheral.startAdvertising(Buffer([2, 1, 6, 0, 9]), {});
  equal(hex(sim.ble.advertisement().data), '0201060009');
  await peripheral.startAdvertising({ scanResponse: { name: 'aé', data } });
  equal(hex(sim.ble.advertisement().scanResponse), '020861' + hex(Buffer(data)));
  const uuids = Array.from(pattern(14), (byte) => `aa${hex(Buffer([byte]))}`);
  await peripheral.startAdvertising({ uuids: [...uuids, '0000180d'] });
  equal(hex(sim.ble.advertisement().data), '02010605050d180000');
});
