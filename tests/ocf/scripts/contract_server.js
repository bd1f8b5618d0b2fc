// The peer of contract.test.js. A retrieve of /notes gives what it has noted since the last one.
const ocf = require('ocf');

const { server } = ocf;
let notes = [];
const note = (...facts) => notes.push(facts.length > 1 ? facts : facts[0]);
const outcome = (promise) =>
  promise.then(String, (error) => `${error.name}: ${error.message} at ${error.resourcePath}`);

function add(resourcePath, more) {
  const kinds = { resourceTypes: ['x.contract'], interfaces: ['oic.if.rw'] };
  return server.register({ resourcePath, ...kinds, observable: true, ...more });
}

async function main() {
  process.on('uncaughtException', (error) => note('uncaught', error.message));
  process.on('unhandledRejection', (error) => note('rejection', error.message));
  (await add('/notes')).onretrieve((request) => {
    request.respond({ notes });
    notes = [];
  });
  await add('/first', { discoverable: true, properties: { first: true } });
  const second = await add('/second', { discoverable: true, properties: { second: true } });

  const shape = await add('/shape');
  function describe(request, ...rest) {
    const inherited = [];
    for (const key in Object.getPrototypeOf(request)) {
      inherited.push(key);
    }
    const { source, target } = request;
    note(Object.keys(request), inherited, Object.keys(source), rest.length);
    note(this === shape, target === shape, request.respond() instanceof Promise);
  }
  shape.onretrieve(describe).onupdate(describe);

  const ways = {
    number: (request) => request.respond(7),
    resource: (request) => request.respond(second),
    copy: (request) => request.respond({ ...second.properties, copied: true }),
    server: (request) => server.respond(request, null, { through: 'server' }),
    refused: (request) => server.respond(request, { name: 'SecurityError' }),
    twice: (request) => request.respond().then(() => request.respondWithError('late')),
    frozen: (request) => Promise.resolve(Object.freeze(request)).then(() => request.respond()),
    emptied: (request) => Promise.resolve(delete request.target).then(() => request.respond()),
    translated: (request) =>
      request.target.ontranslate(() => ({ late: true })) && request.respond(),
    getter: (request) =>
      request.respond({
        get broken() {
          throw new RangeError('unreadable');
        }
      })
  };
  (await add('/answer', { properties: { own: true } })).onretrieve((request) => {
    outcome(ways[request.options.way](request)).then(note);
  });

  const leaving = await add('/leaving', { properties: { left: false } });
  leaving.ontranslate(() => ({ left: !leaving.active }));
  leaving.onretrieve((request) => leaving.unregister().then(() => request.respond()));

  (await add('/translated')).ontranslate(() => {
    throw new Error('untranslatable');
  });

  const watched = await add('/watched');
  watched.ontranslate(function (options) {
    note(this === watched, options);
    return options;
  });
  watched.onupdate(async (request) => {
    note(await outcome(watched.notify()));
    request.respond();
  });

  // An update of /heard has the next update and the next retrieve of /first go to listeners.
  const handle = await ocf.start();
  (await add('/heard')).onupdate((request) => {
    handle.on('update', () => note('the event of the client'));
    server.once('update', function ({ data }, ...rest) {
      note(this === server, rest.length, Object.keys(data), data.properties);
      Promise.resolve().then(() => note('job'));
    });
    server.once('update', (heard) => {
      note('second listener');
      heard.respond();
    });
    server.once('retrieve', () => {
      throw new Error('thrown by a listener');
    });
    handle.once('retrieve', function (heard, observe) {
      note(this === handle, observe);
      outcome(heard.respond()).then(note);
    });
    request.respond();
  });
  handle.ondelete(function (request) {
    note(this === server, request.data === undefined);
    request.target.unregister().then(() => request.respond());
  });
  handle.oncreate(async (request) => {
    note(Object.keys(request), request.data);
    await handle.register({ ...request.data, resourcePath: '/elsewhere' });
    request.respond();
  });
  console.log('ready');
}

main();
