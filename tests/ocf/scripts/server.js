// The peer of client.test.js. It records what its handlers see, and /log gives that out.
const ocf = require('ocf');

const { server } = ocf;
let log = [];

function record(request) {
  const { type, options, data, source } = request;
  const target = 'target' in request ? request.target.resourcePath : 'none';
  const observe = 'observe' in request ? request.observe : 'absent';
  log.push({ type, path: source.resourcePath, target, options, observe, data });
}

function add(resourcePath, more) {
  const flags = { discoverable: true, observable: true };
  const kinds = { resourceTypes: ['x.test'], interfaces: ['oic.if.rw'] };
  return server.register({ resourcePath, ...kinds, ...flags, ...more });
}

function serve(resource) {
  return resource
    .onretrieve((request) => {
      record(request);
      request.respond();
    })
    .onupdate((request) => {
      record(request);
      resource.properties = request.data;
      request.respond();
    })
    .ondelete((request) => {
      record(request);
      resource.unregister().then(() => request.respond());
    });
}

async function main() {
  ocf.device = { name: 'Peer', dataModels: ['a.1', 'b.2'], types: ['oic.d.test'] };
  ocf.platform = { model: 'M1', supportURL: 'http://example.org/' };

  (await add('/log', { discoverable: false })).onretrieve((request) => {
    request.respond({ log });
    log = [];
  });
  serve(await add('/echo', { resourceTypes: ['x.test', 'x.echo'] }));
  serve(await add('/still', { observable: false, properties: { still: true } }));

  const counter = serve(await add('/counter', { properties: { count: 0 } }));
  counter.ontranslate(function ({ scale = 1 }) {
    return { count: this.properties.count * scale };
  });
  counter.onupdate((request) => {
    for (const count of request.data.counts) {
      counter.properties.count = count;
      counter.notify();
    }
    request.respond();
  });

  (await add('/fail')).onretrieve((request) => {
    const { how } = request.options;
    if (how === 'throw') {
      throw new Error('thrown on purpose');
    }
    if (how === 'reject') {
      return Promise.reject(new Error('rejected on purpose'));
    }
    if (how === 'twice') {
      return setTimeout(async () => {
        await request.respond({ late: true });
        log.push(await request.respond().catch((error) => error.name));
      }, 700);
    }
    request.respondWithError(how ? Object.assign(new Error(how), { name: how }) : 'a string');
  });

  function create(request) {
    record(request);
    server.register({ resourcePath: '/box/1', ...request.data }).then(
      (made) => request.respond(serve(made)),
      (error) => request.respondWithError(error)
    );
  }
  server.oncreate(create);
  (await add('/box', { links: [counter], interfaces: ['oic.if.ll', 'oic.if.b'] })).oncreate(create);

  // As a program for zephyr.js does it. These hear only what no handler takes.
  let ticks = 0;
  await add('/a/zjs', { resourceTypes: ['core.light'], interfaces: ['/oic/if/rw'] });
  server.on('retrieve', (request, observe) =>
    request.respond(request.target.links ? undefined : { observe, ticks: ticks++ })
  );
  server.on('update', (request) => {
    log.push(request.data.properties);
    request.respond();
  });
  process.on('uncaughtException', (error) => log.push(error.message));
  console.log('ready');
}

main();
