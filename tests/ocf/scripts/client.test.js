// The client API, and through it the server's. server.js must be running, and no other device.
const { test, ok, equal, rejects, sleep } = require('../../js/harness.js');
const ocf = require('ocf');

const PATHS = ['/a/zjs', '/box', '/counter', '/echo', '/fail', '/still'];
const { client } = ocf;
let deviceId;

const at = (resourcePath) => ({ deviceId, resourcePath });
const takeLog = async () => (await client.retrieve(at('/log'))).properties.log;
const observeFlags = async () => (await takeLog()).map(({ observe }) => observe);
const count = (...counts) => client.update({ ...at('/counter'), properties: { counts } });

async function until(condition) {
  for (let waited = 0; !condition(); waited += 20) {
    ok(waited < 30000, `waiting for ${condition}`);
    await sleep(20);
  }
}

/** The paths that one search of the known device reports. */
async function pathsFound(options) {
  const paths = [];
  const listener = (resource) => paths.push(resource.resourcePath);
  await client.findResources({ deviceId, ...options }, listener);
  client.removeListener('resourcefound', listener);
  return paths.sort();
}

test('listening alone finds each resource once, until the first find call', async () => {
  const paths = [];
  client.on('resourcefound', (resource) => paths.push(resource.resourcePath));
  await until(() => paths.length >= PATHS.length);
  await sleep(1500);
  equal(paths.sort(), PATHS);
  client.removeAllListeners();
});

test('a classic search resolves with the first match, before the event', async () => {
  const order = [];
  const options = { resourceType: 'x.echo', timeout: 3000 };
  const first = await client.findResources(options, (resource) => order.push(resource));
  order.push('resolved');
  await sleep(3100);
  client.removeAllListeners();
  ok(order.length === 2 && order[0] === 'resolved' && order[1] === first);
  deviceId = first.deviceId;
  const { resourceTypes, resourceType, interfaces, properties, endpoints } = first;
  equal([resourceTypes, resourceType, properties], [['x.test', 'x.echo'], 'x.test', {}]);
  equal(interfaces, ['oic.if.rw', 'oic.if.baseline']);
  equal(
    [first.discoverable, first.observable, first.secure, first.slow],
    [true, true, false, false]
  );
  ok(endpoints.length > 0 && endpoints.every(({ origin }) => /^coap:\/\/.+:\d+$/.test(origin)));
  equal(JSON.parse(JSON.stringify(first)).resourcePath, '/echo');
  equal(await takeLog(), []);
});

test('every filter must match, and core resources must be asked for', async () => {
  equal(await pathsFound({}), PATHS);
  equal(await pathsFound({ resourceTypes: ['x.echo', 'core.light'] }), ['/a/zjs', '/echo']);
  equal(await pathsFound({ resourceType: 'x.echo', resourcePath: '/still' }), []);
  equal(await pathsFound({ deviceTypes: ['oic.d.test'], resourcePath: '/still' }), ['/still']);
  equal(await pathsFound({ deviceTypes: ['oic.d.other'] }), []);
  equal(await pathsFound({ resourceType: 'oic.wk.p' }), ['/oic/p']);
  equal(await client.findResources({ deviceId, resourceType: 'none' }), undefined);
  await rejects(
    client.findResources({ resourceType: 'none', timeout: 300 }),
    'OcfResourceNotFound'
  );
});

test('devices and platforms read the same from every call', async () => {
  const [devices, platforms] = [[], []];
  await client.findDevices({ timeout: 3000 }, (device) => devices.push(device));
  equal(devices, []);
  await client.findPlatforms({ timeout: 3000 }, (platform) => platforms.push(platform));
  await sleep(3100);
  const device = await client.getDeviceInfo(deviceId);
  const platform = await client.getPlatformInfo(deviceId);
  equal(devices, [device, device]);
  equal(platforms, [platform, platform]);
  client.removeAllListeners();
  equal([device.uuid, device.url], [deviceId, `oic://${deviceId}`]);
  equal([device.name, device.coreSpecVersion, device.dataModels], ['Peer', '1.1.0', 'a.1,b.2']);
  equal(device.types, ['oic.wk.d', 'oic.d.test', 'x.test', 'x.echo', 'core.light']);
  equal([platform.model, platform.supportUrl], ['M1', 'http://example.org/']);
});

test('a handle resolves at once, splits dataModels and shares the objects', async () => {
  const handle = await ocf.start();
  const found = [];
  const options = { resourcePath: '/echo', timeout: 1000 };
  equal(await handle.findResources(options, (resource) => found.push(resource)), undefined);
  await until(() => found.length > 0);
  await sleep(2000);
  handle.removeAllListeners();
  ok(found.length === 1 && found[0] === (await client.retrieve(at('/echo'))));
  equal((await handle.getDeviceInfo(deviceId)).dataModels, ['a.1', 'b.2']);
  await takeLog();
});

test('there is one object for each query, in any order', async () => {
  const first = await client.retrieve(at('/echo'), { a: 1, b: 'x&y=%é' });
  ok(first === (await client.retrieve(at('/echo'), { b: 'x&y=%é', a: '1' })));
  ok(first !== (await client.retrieve(first, null)));
  equal(first.resourceTypes, ['x.test', 'x.echo']);
  const entry = (options) => ({
    type: 'retrieve',
    path: '/echo',
    target: '/echo',
    options,
    observe: 'absent'
  });
  const query = { a: '1', b: 'x&y=%é' };
  equal(await takeLog(), [entry(query), entry(query), entry({})]);
});

test('requests are serialised in the call, and settle in order', async () => {
  const properties = {};
  const settled = [];
  const numbers = Array.from({ length: 20 }, (_, index) => index);
  await Promise.all(
    numbers.map((n) => {
      properties.n = n;
      return client.update({ ...at('/echo'), properties }).then(() => settled.push(n));
    })
  );
  equal(settled, numbers);
  equal(
    (await takeLog()).map(({ data }) => data.n),
    numbers
  );
});

test('every JSON-like value round-trips', async () => {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const some = (make) => Array.from({ length: below(5) }, make);
  const text = () => some(() => ['a', '\0', 'é', '€', '😀', 'x'.repeat(150)][below(6)]).join('');
  const edges = [0, -0, 23, 24, -25, 2 ** 32, 2 ** 53, -(2 ** 53), 2 ** 64, 5e-324, NaN, -Infinity];
  const object = (depth) => Object.fromEntries(some(() => [text(), value(depth)]));
  function value(depth) {
    return [
      () => [null, true, false][below(3)],
      () => edges[below(edges.length)],
      () => below(2e9) - 1e9,
      () => (below(2e9) - 1e9) / 1e3,
      text,
      () => Buffer.from(some(() => below(256))),
      () => some(() => value(depth - 1)),
      () => object(depth - 1)
    ][below(depth > 0 ? 8 : 6)]();
  }
  const isSame = (a, b) =>
    a instanceof Object
      ? a.constructor === b.constructor &&
        Object.keys(a).join() === Object.keys(b).join() &&
        Object.keys(a).every((key) => isSame(a[key], b[key]))
      : Object.is(a, b);

  const cases = Array.from({ length: 150 }, () => object(4));
  cases.push(JSON.parse('{"__proto__": {"a": 1}, "floats": [1]}'), { long: 'é'.repeat(5000) });
  for (const properties of cases) {
    await client.update({ ...at('/echo'), properties });
    const back = (await client.retrieve(at('/echo'))).properties;
    ok(isSame(properties, back), `the round trip of ${JSON.stringify(properties)}`);
    await takeLog();
  }
});

test('what cannot be sent is skipped or refused', async () => {
  const send = (properties) => client.update({ ...at('/echo'), properties });
  await send({ a: undefined, b() {}, c: [undefined, 1], d: new Date(0), rt: ['x'] });
  const { properties } = await client.retrieve(at('/echo'), { if: 'oic.if.baseline' });
  equal(properties, { c: [1], d: '1970-01-01T00:00:00.000Z' });
  const cycle = {};
  cycle.cycle = cycle;
  await rejects(send(cycle), 'RangeError', 'cyclic');
  await rejects(send({ a: 'x'.repeat(40000) }), 'RangeError', 'CONFIG_GUST_OCF_MAX_BODY_SIZE');
  await rejects(send(7), 'TypeError');
  await rejects(client.retrieve(at('/x'.repeat(300))), 'RangeError', 'too long');
  await rejects(client.retrieve(), 'TypeError');
  await takeLog();
});

test('errors have their names, messages and statuses', async () => {
  const failure = async (promise) => {
    const { name, message, errorCode } = await promise.then(
      () => ({}),
      (error) => error
    );
    return `${name} ${errorCode} ${message}`;
  };
  const fail = (how) => failure(client.retrieve(at('/fail'), { how }));
  equal(await failure(client.retrieve('nobody')), 'OcfDeviceNotFound 0 Device not found');
  equal(await failure(client.retrieve(at('/none'))), 'OcfResourceNotFound 404 Access denied');
  equal(
    await failure(client.update({ ...at('/none'), properties: {} })),
    'OcfResourceNotFound 404 Access denied'
  );
  equal(
    await failure(client.delete(at('/fail'))),
    'OcfResourceError 405 delete: unexpected response'
  );
  equal(await fail('NotFoundError'), 'OcfResourceNotFound 404 Access denied');
  equal(await fail('SecurityError'), 'SecurityError 401 Access denied');
  equal(await fail('NotSupportedError'), 'OcfResourceError 405 retrieve: unexpected response');
  for (const how of [undefined, 'constructor', 'throw', 'reject']) {
    equal(await fail(how), 'OcfResourceError 500 retrieve: unexpected response');
  }
  equal((await client.retrieve(at('/fail'), { how: 'twice' })).properties, { late: true });
  equal(await takeLog(), ['thrown on purpose', 'rejected on purpose', 'OcfResourceError']);

  const error = await client.retrieve(at('/none')).catch((error) => error);
  ok(error instanceof global.OcfResourceNotFound && error instanceof Error);
  equal([error.deviceId, error.resourcePath], [deviceId, '/none']);
  const endpoint = { origin: 'coaps://127.0.0.1:5684' };
  await rejects(client.retrieve({ ...at('/echo'), endpoint }), 'NetworkError');
});

test('each endpoint can be chosen', async () => {
  const resource = await client.retrieve(at('/still'));
  for (resource.endpoint of resource.endpoints) {
    equal((await client.retrieve(resource)).properties, { still: true });
  }
  resource.endpoint = undefined;
  await takeLog();
});

test('a resource is observed exactly while it has listeners', async () => {
  const [first, second, any] = [[], [], []];
  const one = ({ properties }) => first.push(properties.count);
  const two = ({ properties }) => second.push(properties.count);
  client.on('update', (resource) => any.push(resource));
  const resource = await client.retrieve(at('/counter'), one);
  ok(resource === (await client.retrieve(resource, {}, two)));
  await client.retrieve(resource);
  await count(1, 1, 2);
  await until(() => second.length === 3);
  resource.removeListener('update', one);
  equal(await observeFlags(), [true, 'absent']);
  ok(resource === (await client.retrieve(resource, two, true)));
  await count(3);
  equal(await observeFlags(), [false]);
  equal(
    [first, second],
    [
      [0, 1, 1, 2],
      [1, 1, 2]
    ]
  );
  ok(any.length === 4 && any.every((it) => it === resource));
  client.removeAllListeners();
});

test('each query has its own observation, translated for it', async () => {
  const seen = { 1: [], 10: [] };
  const resources = [];
  for (const scale of [1, 10]) {
    const listener = ({ properties }) => seen[scale].push(properties.count);
    resources.push(await client.retrieve(at('/counter'), { scale }, listener));
  }
  await count(4);
  await until(() => seen[1].length + seen[10].length === 4);
  equal(seen, { 1: [3, 4], 10: [30, 40] });
  resources.forEach((resource) => resource.removeAllListeners());
  equal(await observeFlags(), [true, true, false, false]);
});

test('a listener that comes and goes at once still starts and ends one observation', async () => {
  const resource = await client.retrieve(at('/counter'));
  const listener = () => ok(false, 'staying silent');
  resource.on('update', listener).removeListener('update', listener);
  equal(await observeFlags(), ['absent', true, false]);
});

test('what is not observable is retrieved once', async () => {
  const listener = () => ok(false, 'staying silent');
  const resource = await client.retrieve(at('/still'), listener);
  ok(resource === (await client.retrieve(resource, listener, true)));
  equal(await observeFlags(), ['absent']);
});

test('a refused observation is an error of the resource, or else of the client', async () => {
  const errors = [];
  client.on('error', () => errors.push('client'));
  const observe = () => client.retrieve(at('/fail'), () => ok(false, 'staying silent'));
  await rejects(observe(), 'OcfObserveError', 'Server responded with error');
  const resource = await client.findResources({ deviceId, resourcePath: '/fail' });
  resource.on('error', (error) => errors.push(error.name));
  await rejects(observe(), 'OcfObserveError');
  equal(errors, ['client', 'OcfObserveError']);
  resource.removeAllListeners();
  client.removeAllListeners();
});

test('a zephyr.js program observes by device id, and its server is polled', async () => {
  const updates = [];
  await client.findResources({ deviceId, resourceType: 'core.light' });
  equal((await client.retrieve(deviceId)).properties, { observe: false, ticks: 0 });
  await client.update({ deviceId, properties: { state: true } });
  equal(await takeLog(), [{ state: true }]);
  client.on('update', ({ properties }) => updates.push(properties));
  await client.retrieve(deviceId, { observable: true });
  await until(() => updates.length >= 3);
  const { properties } = await client.retrieve(deviceId, { observable: false });
  const { length } = updates;
  await sleep(1500);
  equal(
    updates.slice(0, 3),
    [1, 2, 3].map((ticks) => ({ observe: true, ticks }))
  );
  equal([updates.length, properties.observe], [length, false]);
  client.removeAllListeners();
});

test('a collection lists its links, and reads them in a batch', async () => {
  const view = async (options) => (await client.retrieve(at('/box'), options)).properties;
  equal(await view(), [{ href: '/counter', rt: ['x.test'], if: ['oic.if.rw'] }]);
  equal(await view({ if: 'oic.if.b' }), [{ href: '/counter', rep: { count: 4 } }]);
});

test('create passes its init on, with or without a target', async () => {
  const init = {
    slow: true,
    resourceTypes: ['x.made'],
    interfaces: ['oic.if.a'],
    properties: { a: 1 }
  };
  const made = await client.create({ slow: true, ...at('/made'), ...init });
  equal(
    [made.resourcePath, made.resourceTypes, made.slow, made.properties],
    ['/made', ['x.made'], true, { a: 1 }]
  );
  ok(made === (await client.retrieve(at('/made'))));
  const entry = { type: 'create', path: '/made', target: 'none', options: {}, observe: 'absent' };
  equal((await takeLog())[0], { ...entry, data: { slow: true, resourcePath: '/made', ...init } });
  await rejects(
    client.create({ ...at('/made'), ...init }),
    'OcfResourceError',
    'create: unexpected response'
  );
  await rejects(client.create({ resourcePath: '/x', ...init }), 'TypeError');
  equal(await client.delete(made), undefined);
  await takeLog();

  for (const args of [
    [init, at('/box')],
    [at('/box'), init]
  ]) {
    const boxed = await client.create(...args);
    equal([boxed.resourcePath, (await takeLog())[0].target], ['/box/1', '/box']);
    await client.delete(boxed);
    await takeLog();
  }
});

test('a removed resource is reported once, whether observed, listed or neither', async () => {
  const deleted = [];
  const kinds = { resourceTypes: ['x.made'], interfaces: ['oic.if.a'] };
  const flags = {
    '/observed': { observable: true },
    '/listed': { discoverable: true },
    '/hidden': {}
  };
  const made = [];
  for (const path of Object.keys(flags)) {
    made.push(await client.create({ ...at(path), ...kinds, ...flags[path] }));
  }
  await client.retrieve(made[0], () => {});
  await pathsFound({});
  for (const resource of made) {
    resource.on('delete', (it) => deleted.push(it === resource && it.resourcePath));
    await client.delete(resource);
  }
  await until(() => deleted.length >= 3);
  await sleep(500);
  equal(deleted.sort(), ['/hidden', '/listed', '/observed']);
});

test('configure keeps its values, and leaves the name alone', async () => {
  const location = { latitude: 52, longitude: 4.5 };
  await client.configure(deviceId, { deviceName: 'Hall', location, region: 'NL' });
  equal((await client.retrieve(at('/oic/con'))).properties, { n: 'Hall', loc: [52, 4.5], r: 'NL' });
  equal((await client.getDeviceInfo(deviceId)).name, 'Peer');
  await rejects(client.configure(deviceId, {}), 'TypeError');
  await rejects(client.configure(deviceId, { deviceName: 'x', region: 7 }), 'OcfResourceError');
});

test('stop rejects what is pending, and ends observations', async () => {
  await client.retrieve(at('/counter'), () => {});
  await takeLog();
  const pending = [client.findResources({ resourceType: 'none' }), client.retrieve(at('/echo'))];
  ocf.stop();
  await Promise.all(pending.map((promise) => rejects(promise, 'OcfDeviceError')));
  await ocf.start('client');
  await rejects(ocf.client.retrieve(at('/log')), 'OcfDeviceNotFound');
  await ocf.client.findResources({ deviceId });
  const { properties } = await ocf.client.retrieve(at('/log'));
  equal(
    properties.log.map(({ observe }) => observe),
    [false]
  );
});
