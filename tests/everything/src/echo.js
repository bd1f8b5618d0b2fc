// Mutual TLS with the credentials that main.c has put in Zephyr's store.
const tls = require('tls');

const host = '127.0.0.1';
const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

/** Runs `action` with as little stack as a script can have. */
function atTheDeepest(action) {
  try {
    return atTheDeepest(action);
  } catch (error) {
    if (!(error instanceof RangeError)) {
      throw error;
    }
    return action();
  }
}

function refusesRandomValues() {
  try {
    return !crypto.randomUUID();
  } catch (error) {
    return error.name === 'NotSupportedError';
  }
}

async function main() {
  const server = tls.createServer({ secTag: 1, requestCert: true }).listen(0, host);
  const client = tls.connect({ host, port: server.address().port, secTag: 2 });
  const [peer] = await Promise.all([
    next(server, 'secureConnection'),
    next(client, 'secureConnect')
  ]);
  peer.on('data', () => peer.write(peer.getPeerCertificate().subject.CN));
  atTheDeepest(() => client.write('who am I?'));
  const answer = `${await next(client, 'data')}`;
  atTheDeepest(() => client.destroy());
  // The board has no entropy driver.
  return answer === 'client' && refusesRandomValues() && crypto.hash('sha256', '').endsWith('b855');
}

process.on('uncaughtException', (error) => process.exit(console.log(error) ?? 1));
main().then((hasPassed) => process.exit(hasPassed ? 0 : 1));
