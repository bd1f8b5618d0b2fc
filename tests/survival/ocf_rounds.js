// What traffic.js and traffic_peer.js do to each other.
const ocf = require('ocf');
const { sleep } = require('./sampling');

/** Serves a resource whose updates are answered once `then` has seen them. */
exports.serve = async (resourcePath, then) => {
  const flags = { discoverable: true, observable: true };
  const kinds = { resourceTypes: ['x.soak'], interfaces: ['oic.if.rw'] };
  const served = await ocf.server.register({ resourcePath, ...flags, ...kinds });
  served.onupdate(async (request) => {
    served.properties = request.data;
    await then(request.data.round);
    await request.respond();
    await served.notify();
  });
};

exports.find = async (resourcePath) => {
  let found;
  while (!found) {
    ocf.client
      .findResources({ resourcePath, timeout: 1000 }, (each) => (found = each))
      .catch(() => {});
    await sleep(1200);
  }
  return { deviceId: found.deviceId, resourcePath };
};

/** Observes, updates, waits for the notification and reads back. Says whether all that agreed. */
exports.exchange = async (id, round) => {
  // The longer ones go in blocks.
  const properties = { round, text: 'x'.repeat(round * 60) };
  let listener;
  const notified = new Promise((resolve) => {
    listener = (remote) => remote.properties.round === round && resolve();
  });
  await ocf.client.retrieve(id, listener);
  await ocf.client.update({ ...id, properties });
  await notified;
  return (await ocf.client.retrieve(id, listener, true)).properties.text === properties.text;
};
