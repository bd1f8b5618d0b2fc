// What needs no peer: starting and stopping, the local descriptions, and registering.
const { test, ok, equal, throws, rejects, sleep, leavesNothing } = require('../../js/harness.js');
const ocf = require('ocf');

const init = { resourcePath: '/a', resourceTypes: ['x.a'], interfaces: ['oic.if.rw'] };
const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/;

test('requiring starts nothing, and touching starts the stack after the turn', async () => {
  await sleep(10);
  equal([ocf.version, ocf.mode], ['oic1.1.0-1', undefined]);
  ok(ocf.device);
  equal(ocf.mode, undefined);
  await sleep(10);
  equal(ocf.mode, 'client-server');
});

test('the defaults', () => {
  const { uuid, ...device } = ocf.device;
  ok(UUID.test(uuid) && UUID.test(ocf.platform.id) && uuid !== ocf.platform.id);
  equal(device, {
    name: 'Gust Device',
    coreSpecVersion: '1.1.0',
    dataModels: ['res.1.1.0'],
    types: ['oic.wk.d']
  });
  equal(ocf.platform, { id: ocf.platform.id, manufacturerName: 'Gust' });
});

test('assigning merges, aliases are one field, and a refusal changes nothing', () => {
  ocf.device = { name: 'é'.repeat(32), dataModels: 'a,b' };
  equal([ocf.device.coreSpecVersion, ocf.device.dataModels], ['1.1.0', 'a,b']);
  throws(() => (ocf.device.name = 'é'.repeat(32) + 'x'), 'RangeError', '64 bytes');
  throws(() => (ocf.device = { name: 'x', dataModels: ['y'.repeat(65)] }), 'RangeError');
  throws(() => (ocf.device.name = 7), 'TypeError');
  equal(ocf.device.name, 'é'.repeat(32));
  ocf.platform.manufacturerLink = 'u'.repeat(256);
  throws(() => (ocf.platform.manufacturerUrl = 'u'.repeat(257)), 'RangeError');
  equal(ocf.platform.manufacturerURL, 'u'.repeat(256));
});

test('register fills in the defaults of its object, and leaves the init alone', async () => {
  const properties = {};
  const classic = await ocf.server.register(Object.freeze({ ...init, properties }));
  ok(classic.properties === properties && classic.active && classic.deviceId === ocf.device.uuid);
  equal(
    [classic.discoverable, classic.observable, classic.secure, classic.slow],
    Array(4).fill(false)
  );
  const handle = await ocf.start();
  const other = await handle.register({ resourcePath: '/b', resourceTypes: ['x.b', 'x.a'] });
  equal(
    [other.discoverable, other.observable, other.interfaces],
    [true, true, ['oic.if.baseline']]
  );
  equal(JSON.parse(JSON.stringify(other)).mediaTypes, []);
  equal(ocf.device.types, ['oic.wk.d', 'x.a', 'x.b']);

  ok(classic.onretrieve(() => {}) === classic && handle.oncreate(() => {}) === handle);
  ok(throws(() => classic.onupdate(7), 'TypeMismatchError') instanceof TypeError);
  await Promise.all([classic.notify(), other.unregister(), ocf.server.unregister(classic)]);
  equal([classic.active, ocf.device.types], [false, ['oic.wk.d']]);
});

test('a resource has its fields in order, and its methods by inheritance', async () => {
  const links = [];
  const { register, notify } = ocf.server;
  const resource = await register({ links, unknown: 1, ...init });
  const keys = [];
  for (const key in resource) {
    keys.push(key);
  }
  equal(
    keys.join(' '),
    'resourcePath resourceTypes interfaces discoverable observable secure slow mediaTypes ' +
      'properties links deviceId endpoints active ' +
      'onretrieve onupdate ondelete oncreate ontranslate notify unregister'
  );
  ok(resource.links !== links && resource.resourceTypes !== init.resourceTypes);
  await rejects(notify({ ...resource }), 'TypeMismatchError', 'not a registered resource');
  const error = await rejects(register(init), 'OcfResourceError', 'the path is taken');
  equal([error.resourcePath, error.errorCode], ['/a', 0]);
  equal(await Object.create(resource).unregister(), undefined);
  const successor = await register(init);
  await resource.unregister();
  equal([resource.active, successor.active], [false, true]);
  await successor.unregister();
});

test('a description keeps a date, follows its arrays, and loses only optional fields', async () => {
  const date = new Date(0);
  ocf.platform.datetime = date;
  ok(ocf.platform.datetime === date);
  ocf.platform.datetime = undefined;
  throws(() => (ocf.platform.id = undefined), 'TypeError', 'id must be a string');
  throws(() => (ocf.platform = 7), 'TypeError', 'the platform must be an object');
  await rejects(ocf.start({ device: { name: 'x' }, platform: { model: 7 } }), 'TypeError');
  ok(ocf.platform.datetime === undefined && ocf.device.name !== 'x');

  const resource = await ocf.server.register(init);
  const { types, uuid } = ocf.device;
  types.push('oic.d.own', 'oic.d.own');
  await null;
  equal(types, ['oic.wk.d', 'oic.d.own', 'x.a']);
  ocf.device = { types: 'x.a', uuid: 'other' };
  equal([ocf.device.types, resource.deviceId], [['oic.wk.d', 'x.a'], 'other']);
  await resource.unregister();
  ocf.device.uuid = uuid;
  equal(ocf.device.types, ['oic.wk.d']);
});

test('a bad init is refused', async () => {
  const changes = [
    { resourcePath: 'a' },
    { resourceTypes: [] },
    { resourceTypes: [7] },
    { interfaces: undefined }
  ];
  for (const bad of [undefined, ...changes.map((change) => ({ ...init, ...change }))]) {
    await rejects(ocf.server.register(bad), 'TypeMismatchError', 'Invalid ResourceInit');
  }
  await rejects(ocf.server.register({ ...init, resourcePath: '/oic/d' }), 'OcfResourceError');
  await rejects(
    ocf.server.register({ ...init, secure: true }),
    'SecurityError',
    'CONFIG_GUST_OCF_ALLOW_INSECURE'
  );
});

test('the limit on resources names its option', async () => {
  const register = (index) => ocf.server.register({ ...init, resourcePath: `/${index}` });
  for (let index = 0; index < 128; index++) {
    await register(index);
  }
  await rejects(register(128), 'RangeError', 'CONFIG_GUST_OCF_MAX_RESOURCES');
});

test('a device does not discover itself', async () => {
  await rejects(
    ocf.client.findResources({ resourcePath: '/oic/d', timeout: 1000 }),
    'OcfResourceNotFound'
  );
});

test('stop takes effect at once, and old objects stay dead', async () => {
  const { server, client } = ocf;
  ocf.stop();
  equal([ocf.client, ocf.server, ocf.device, ocf.platform, ocf.mode].filter(Boolean), []);
  await ocf.start('server');
  await rejects(server.register(init), 'OcfDeviceError');
  await rejects(client.findDevices(), 'OcfDeviceError');
  await rejects(server.notify(), 'OcfDeviceError', 'the stack is stopped');
  equal(ocf.device.types, ['oic.wk.d']);
  await ocf.stop();
});

test('each mode has its own API', async () => {
  const members = ['findResources', 'register', 'device', 'platform', 'on'];
  const has = {
    client: [1, 0, 1, 0, 1],
    server: [0, 1, 1, 1, 1],
    'client-server': [1, 1, 1, 1, 1]
  };
  for (const mode of Object.keys(has)) {
    const handle = await ocf.start(mode);
    equal([ocf.mode, handle.device.types.length], [mode, mode === 'client' ? 0 : 1]);
    equal(
      members.map((name) => +(name in handle)),
      has[mode]
    );
    await ocf.stop();
  }
  await rejects(ocf.start('both'), 'TypeError');
  await rejects(ocf.start('client', {}), 'NotSupportedError');
  equal(ocf.mode, undefined);
  equal((await ocf.start({ device: { name: 'N' } })).device.name, 'N');
  await ocf.stop();
});

test('the error classes are globals', () => {
  const error = global.OcfObserveError('m', 'd', '/p');
  ok(error instanceof ocf.OcfObserveError && !(error instanceof ocf.OcfDeviceError));
  equal(
    [error.name, error.message, error.deviceId, error.resourcePath],
    ['OcfObserveError', 'm', 'd', '/p']
  );
});

test('starting and stopping leaves nothing', () =>
  leavesNothing(400, async () => {
    const handle = await ocf.start();
    await handle.register(init);
    await handle.findDevices(() => {});
    await ocf.stop();
  }));
