// npm's ws as a peer: `server HOST` echoes and prints its port, and `client URL` checks an echo.
import assert from 'node:assert/strict';
import console from 'node:console';
import { once } from 'node:events';
import { argv } from 'node:process';
import { WebSocket, WebSocketServer } from 'ws';

const [role, where] = argv.slice(2);

if (role === 'server') {
  const server = new WebSocketServer({ host: where, port: 0 });
  server.on('listening', () => console.log(server.address().port));
  server.on('connection', (socket) => {
    socket.on('message', (data, binary) => {
      // In two fragments, which may split a character, with a ping between them.
      socket.send(data.subarray(0, 1), { binary, fin: false });
      socket.ping('between');
      socket.send(data.subarray(1), { binary });
    });
  });
} else {
  const socket = new WebSocket(where, ['first', 'second']);
  await once(socket, 'open');
  assert.equal(socket.protocol, 'first');
  for (const [bytes, binary] of [
    [new Uint8Array([0xc3, 0xa9]), false],
    [new Uint8Array(4096).fill(0xff), true]
  ]) {
    socket.send(bytes.subarray(0, 1), { binary, fin: false });
    socket.ping('between');
    assert.equal(String((await once(socket, 'pong'))[0]), 'between');
    socket.send(bytes.subarray(1), { binary });
    const [echo, isBinary] = await once(socket, 'message');
    assert.deepEqual([new Uint8Array(echo), isBinary], [bytes, binary]);
  }
  socket.close(4001, 'done');
  const [code, reason] = await once(socket, 'close');
  console.log(code, String(reason));
}
