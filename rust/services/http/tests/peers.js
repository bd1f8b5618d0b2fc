// What the tests of the server and of fetch share. Both ends are the script's own.
const { next, sleep } = require('../../../../tests/js/harness');
const net = require('net');

const HOST = '127.0.0.1';

/** Runs `action` with the URL of a server, which is closed afterwards. */
async function withServer(server, action) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket)).listen(0, HOST);
  try {
    return await action(`http://${HOST}:${server.address().port}`, server);
  } finally {
    sockets.forEach((socket) => socket.destroy());
    await new Promise((resolve) => server.close(resolve));
    // Zephyr's stack holds on to closed connections for a moment.
    await sleep(300);
  }
}

/** A plain connection, which gathers what it gets in `text`. */
async function connect(server) {
  const socket = net.connect(server.address().port, HOST).setEncoding('latin1');
  socket.text = '';
  socket.on('data', (text) => (socket.text += text)).on('error', () => {});
  socket.closed = next(socket, 'close').then(() => socket.text);
  socket.until = async (text) => {
    while (!socket.text.includes(text)) {
      await next(socket, 'data');
    }
    return socket.text;
  };
  await next(socket, 'connect');
  return socket;
}

/** All that a server answers to some text, until it closes. */
async function ask(server, text) {
  const socket = await connect(server);
  socket.write(text, 'latin1');
  return socket.closed;
}

const get = (path, more = '') =>
  `GET ${path} HTTP/1.1\r\nHost: a\r\n${more}Connection: close\r\n\r\n`;

/** Waits in every tenth round of a loop, for Zephyr's stack. */
const letClosedSocketsGo = (round) => round % 10 === 9 && sleep(300);

module.exports = { withServer, connect, ask, get, letClosedSocketsGo };
