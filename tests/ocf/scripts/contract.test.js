// Shapes, identities and orders that programs rely on. contract_server.js is the only other device.
const { test, ok, equal, rejects, sleep, next, takeUncaught } = require('../../js/harness.js');
const ocf = require('ocf');

const { client } = ocf;
let deviceId;
let handle;

const at = (resourcePath) => ({ deviceId, resourcePath });
const read = async (path, options) => (await client.retrieve(at(path), options)).properties;
const takeNotes = async () => (await read('/notes')).notes;
const statusOf = (promise) =>
  promise.then(
    () => 'success',
    (error) => error.errorCode
  );

test('a discovered resource has its fields in order, on one object for every client', async () => {
  handle = await ocf.start();
  const order = [];
  const hear = (name) => (resource) => order.push(`${name} ${resource.resourcePath}`);
  const options = { resourceType: 'x.contract', timeout: 30000 };
  const first = await client.findResources(options, hear('classic'));
  order.push('resolved');
  await next(client, 'resourcefound');
  order.push('between');
  await next(client, 'resourcefound');
  client.removeAllListeners();
  equal(order, ['resolved', 'classic /first', 'between', 'classic /second']);
  deviceId = first.deviceId;
  equal(
    Object.keys(first).join(' '),
    'deviceId resourcePath resourceTypes interfaces mediaTypes discoverable observable secure ' +
      'slow endpoints properties resourceType'
  );
  equal(Object.keys(first.endpoints[0]), ['origin', 'priority']);
  ok(first === (await handle.retrieve({ deviceId, resourcePath: 'first' })));
  ok(first instanceof require('events'));
});

test('asking one device emits every match on every client, and then resolves', async () => {
  const order = [];
  client.on('resourcefound', ({ resourcePath }) => order.push(`classic ${resourcePath}`));
  const listener = ({ resourcePath }) => order.push(`handle ${resourcePath}`);
  order.push((await handle.findResources({ deviceId }, listener)).resourcePath);
  client.removeAllListeners();
  handle.removeAllListeners();
  equal(order, ['classic /first', 'handle /first', 'classic /second', 'handle /second', '/first']);
  equal((await client.retrieve(deviceId)).resourcePath, '/second');
});

test('a description is emitted before its promise, as the same object', async () => {
  const heard = [];
  client.once('devicefound', (device) => heard.push(device));
  client.once('platformfound', (platform) => heard.push(platform));
  const device = await client.getDeviceInfo(deviceId);
  ok(heard.length === 1 && heard[0] === device);
  equal(Object.keys(device), ['name', 'coreSpecVersion', 'dataModels', 'types', 'uuid', 'url']);
  const platform = await handle.getPlatformInfo(deviceId);
  ok(heard[1] !== platform);
  equal([heard[1], Object.keys(platform)], [platform, ['id', 'manufacturerName']]);
  await rejects(client.getDeviceInfo(7), 'TypeError', 'the deviceId must be a string');
  await rejects(client.findResources(7), 'TypeError', 'the options must be an object');
  await rejects(client.findDevices({}, 7), 'TypeError', 'the listener must be a function');
});

test('a resource that no listing shows takes its types from its first answer', async () => {
  const resource = await client.retrieve(at('/watched'), { if: 'oic.if.baseline' });
  equal([resource.resourceTypes, resource.resourceType], [['x.contract'], 'x.contract']);
  equal([resource.discoverable, resource.properties], [false, {}]);
  await takeNotes();
});

test("a resource's setter is given its new properties", async () => {
  const resource = await client.retrieve(at('/first'), { own: 'query' });
  const seen = [];
  Object.defineProperty(resource, 'properties', { set: seen.push.bind(seen) });
  await client.retrieve(resource, { own: 'query' });
  equal(seen, [{ first: true }]);
});

test('a request has its keys in order, and its handler gets the resource as this', async () => {
  const listener = () => {};
  await client.update({ ...at('/shape'), properties: {} });
  await client.retrieve(at('/shape'), listener);
  const keys = ['type', 'target', 'source', 'options', 'data'];
  const rest = [['respond', 'respondWithError'], ['deviceId', 'resourcePath'], 0];
  const truths = [true, true, true];
  equal(await takeNotes(), [[keys, ...rest], truths, [[...keys, 'observe'], ...rest], truths]);
  await client.retrieve(at('/shape'), listener, true);
  await takeNotes();
});

test('each way to answer has its result on both sides', async () => {
  equal(await read('/answer', { way: 'resource' }), { second: true });
  equal(await read('/answer', { way: 'copy' }), { second: true, copied: true });
  equal(await read('/answer', { way: 'server' }), { through: 'server' });
  equal(await statusOf(read('/answer', { way: 'refused' })), 401);
  equal(await read('/answer', { way: 'frozen' }), { own: true });
  equal(await read('/answer', { way: 'emptied' }), { own: true });
  equal(await read('/answer', { way: 'translated' }), { late: true });
  equal(await takeNotes(), Array(7).fill('undefined'));
  equal(await statusOf(read('/answer', { way: 'number' })), 500);
  equal(await statusOf(read('/answer', { way: 'getter' })), 500);
  equal(await statusOf(read('/answer', { way: 'twice' })), 'success');
  equal(await takeNotes(), [
    'TypeError: respond: the data must be an object at undefined',
    'RangeError: unreadable at undefined',
    'OcfResourceError: already answered at /answer'
  ]);
});

test('an open request outlasts its resource, and a failed translator is a rejection', async () => {
  equal(await read('/leaving'), { left: true });
  equal(await statusOf(read('/leaving')), 404);
  equal(await statusOf(read('/translated')), 500);
  equal(await takeNotes(), [['rejection', 'untranslatable']]);
});

test('the first update comes before the promise, and observers are served oldest first', async () => {
  const order = [];
  handle.on('update', ({ properties }) => order.push(`handle ${properties.n}`));
  client.on('update', ({ properties }) => order.push(`classic ${properties.n}`));
  const resources = [];
  for (const n of ['b', 'a']) {
    resources.push(await client.retrieve(at('/watched'), { n }, () => order.push(`own ${n}`)));
    order.push('resolved');
  }
  const heard = (n) => [`own ${n}`, `classic ${n}`, `handle ${n}`, 'resolved'];
  equal(order, [...heard('b'), ...heard('a')]);
  await client.update({ ...at('/watched'), properties: {} });
  const translations = ['b', 'a', 'b', 'a'].map((n) => [true, { n }]);
  equal(await takeNotes(), [...translations, 'undefined']);
  [client, handle, ...resources].forEach((emitter) => emitter.removeAllListeners());
  await takeNotes();
});

test("a request's listeners share a turn, and one that throws fails it for the rest", async () => {
  await client.update({ ...at('/heard'), properties: {} });
  await client.update({ ...at('/first'), properties: { a: 1, if: ['x'] } });
  equal(await takeNotes(), [[true, 0, ['a'], { a: 1 }], 'second listener', 'job']);
  equal(await statusOf(read('/first')), 500);
  equal(await takeNotes(), [
    ['uncaught', 'thrown by a listener'],
    [true, false],
    'OcfResourceError: already answered at /first'
  ]);
  equal(await read('/first'), { first: true });
  equal(await statusOf(client.update({ ...at('/first'), properties: {} })), 405);
});

test('a create that is answered with nothing describes the newest resource', async () => {
  const init = { resourceTypes: ['x.made'], mediaTypes: ['text/plain'], own: 1 };
  const made = await client.create({ ...at('/asked'), ...init });
  equal(
    [made.resourcePath, made.interfaces, made.mediaTypes, made.discoverable, made.observable],
    ['/elsewhere', ['oic.if.baseline'], ['text/plain'], true, true]
  );
  equal(await takeNotes(), [
    [
      ['type', 'source', 'options', 'data'],
      { mediaTypes: ['text/plain'], own: 1, resourcePath: '/asked', resourceTypes: ['x.made'] }
    ]
  ]);
});

test('a removal is told to the object of each query, and the path then gets new ones', async () => {
  const plain = await client.retrieve(at('/second'));
  const queried = await client.retrieve(at('/second'), { a: 1 });
  const order = [];
  queried.on('delete', (resource) => order.push(resource === queried && 'queried'));
  plain.on('delete', (resource) => order.push(resource === plain && 'plain'));
  await client.delete(plain);
  await next(queried, 'delete');
  equal(order, ['plain', 'queried']);
  equal(await takeNotes(), [[true, true]]);
  const errors = [];
  client.on('error', (error) => errors.push(error));
  const error = await client.retrieve(at('/second'), () => {}).catch((error) => error);
  ok(errors.length === 1 && errors[0] === error && plain.listenerCount('update') === 0);
  equal(Object.keys(error), ['deviceId', 'resourcePath', 'errorCode']);
  equal([error.name, error.resourcePath, error.errorCode], ['OcfObserveError', '/second', 404]);
  client.removeAllListeners();
});

test('an error of an observation that nobody hears is uncaught', async () => {
  await rejects(
    client.retrieve(at('/none'), () => {}),
    'OcfObserveError'
  );
  await sleep();
  equal(
    takeUncaught().map(({ name }) => name),
    ['OcfObserveError']
  );
});

test('a listener may stop the stack while a listing is being reported', async () => {
  const paths = [];
  const search = client.findResources({ deviceId }, ({ resourcePath }) => {
    paths.push(resourcePath);
    ocf.stop();
  });
  await rejects(search, 'OcfDeviceError', 'the stack is stopped');
  await sleep(50);
  equal(paths, ['/first']);
});
