// What the Bluetooth tests share.
const { equal, rejects, sleep } = require('../../../../tests/js/harness');
const sim = require('sim');

const hex = (bytes) => bytes.toString('hex');
const pattern = (length) => Buffer(Array.from({ length }, (_, index) => index % 251));
const settle = () => sleep(20);

/** Publishes characteristics in one service, and gives a new central that is the only one. */
async function serve(characteristics, options) {
  const ble = require('ble');
  ble.disconnect();
  await settle();
  const error = await new Promise((done) =>
    ble.setServices([{ uuid: 'fc00', characteristics }], done)
  );
  equal(error, undefined);
  ble.startAdvertising('test');
  return sim.ble.connect(options);
}

async function refused(promise, code) {
  equal((await rejects(promise, 'NetworkError')).code, code);
}

module.exports = { hex, pattern, settle, serve, refused };
