// The most that the two heaps hold for a download of 1 MiB, and for serving a file of that size.
// The peer is a plain socket of this same script, and what it holds is counted too.
const fs = require('fs');
const net = require('net');
const memory = require('test_memory');

const SIZE = 1 << 20;
const HOST = '127.0.0.1';

const next = (emitter, name) => new Promise((resolve) => emitter.once(name, resolve));
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const inUse = () => memory.scriptHeap() + memory.nativeHeap();

/** Runs a transfer twice, since the first also makes the classes and methods that it uses. */
async function measure(figure, transfer) {
  const peaks = [];
  while (peaks.length < 2) {
    await sleep(500);
    let peak = 0;
    const before = inUse();
    const count = await transfer(() => (peak = Math.max(peak, inUse() - before)));
    if (count !== SIZE) {
      throw new Error(`${figure}: ${count} bytes came`);
    }
    peaks.push(peak);
  }
  console.log(JSON.stringify({ figure, bytesAtFirst: peaks[0], bytes: peaks[1] }));
}

async function download() {
  const piece = Buffer.alloc(1024, 'x');
  const server = net.createServer((socket) => {
    let left = SIZE / piece.length;
    const send = () => (left-- > 0 ? socket.write(piece, send) : socket.end());
    socket.once('data', () => {
      socket.write(`HTTP/1.1 200 OK\r\nContent-Length: ${SIZE}\r\n\r\n`, send);
    });
  });
  const url = `http://${HOST}:${server.listen(0, HOST).address().port}/firmware.bin`;
  await measure('download of 1 MiB', async (sample) => {
    let count = 0;
    for await (const chunk of (await fetch(url)).body) {
      count += chunk.length;
      sample();
    }
    return count;
  });
  server.close();
}

async function serve() {
  const [file, piece] = [fs.openSync('large.bin', 'a'), Buffer.alloc(4096, 'x')];
  for (let written = 0; written < SIZE; written += piece.length) {
    fs.writeSync(file, piece);
  }
  fs.closeSync(file);
  const http = require('http');
  const server = http.createServer(http.serveFiles('/')).listen(0, HOST);
  await measure('served file of 1 MiB', async (sample) => {
    let count;
    const socket = net.connect(server.address().port, HOST).on('data', (chunk) => {
      count = (count ?? -chunk.indexOf('\r\n\r\n') - 4) + chunk.length;
      sample();
    });
    socket.write('GET /large.bin HTTP/1.1\r\nHost: device\r\nConnection: close\r\n\r\n');
    await next(socket, 'close');
    return count;
  });
  server.close();
}

module.exports = () => download().then(serve);
