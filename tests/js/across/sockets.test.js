// The objects of net, dgram, ws and netconfig, as a script can extend, inspect and override them.
const { test, ok, equal, throws, sleep, next } = require('../harness');
const EventEmitter = require('events');
const dgram = require('dgram');
const net = require('net');
const netconfig = require('netconfig');
const ws = require('ws');

const host = '127.0.0.1';

async function webSockets() {
  const server = new ws.Server({ host });
  const client = new ws(`ws://${host}:${server.address().port}`);
  const [[peer]] = await Promise.all([next(server, 'connection'), next(client, 'open')]);
  server.close();
  return { client, peer };
}

test('the modules list their members, and the objects none of their state', () => {
  equal(
    Object.keys(net).join(' '),
    'Server Socket createServer connect createConnection isIP isIPv4 isIPv6'
  );
  equal(Object.keys(dgram), ['Socket', 'createSocket']);
  equal(
    Object.keys(ws).join(' '),
    'CONNECTING OPEN CLOSING CLOSED WebSocket WebSocketServer Server'
  );
  ok(net.createServer === net.Server && net.createConnection === net.connect);
  ok(dgram.createSocket === dgram.Socket);
  const udp = dgram.Socket('udp4').close();
  const server = ws.Server({ host }).close();
  const all = [net.Socket(), net.Server(), udp, server, netconfig];
  equal(all.map(Object.keys), [[], ['maxConnections'], [], ['clients'], []]);
  equal(
    all.map((object) => object instanceof EventEmitter && object.constructor.name),
    ['Socket', 'Server', 'Socket', 'Server', 'EventEmitter']
  );
  equal([ws.name, Object.keys(ws.prototype), ws.prototype.CLOSING], ['WebSocket', [], 2]);
});

test('what is read-only cannot be assigned, and a prototype has no state', () => {
  const socket = net.Socket();
  for (const [object, name] of [
    [socket, 'bytesRead'],
    [socket, 'remotePort'],
    [net.Server(), 'listening'],
    [ws, 'OPEN'],
    [ws.prototype, 'OPEN']
  ]) {
    equal(Reflect.set(object, name, 9), false);
  }
  equal(
    [socket.address(), socket.localPort, socket.bufferSize, socket.bytesWritten, socket.connecting],
    [{}, undefined, 0, 0, false]
  );
  const { prototype } = net.Socket;
  equal([prototype.remoteAddress, prototype.bufferSize], [undefined, 0]);
  throws(() => prototype.write('x'), 'TypeError');
  throws(() => prototype.write.call(net.Server(), 'x'), 'TypeError');
});

test('a socket can be extended in any of the usual ways', async () => {
  class Modern extends net.Socket {}
  function Old() {
    net.Socket.call(this);
  }
  Old.prototype = Object.create(net.Socket.prototype);
  const server = net.createServer((peer) => peer.end('hello')).listen(0, host);
  for (const socket of [new Modern(), new Old(), Object.create(net.Socket())]) {
    const selves = [];
    const note = function () {
      selves.push(this === socket);
    };
    socket.on('data', note).connect(server.address().port, host, note).write('', note);
    await next(socket, 'close');
    equal([selves, socket.bytesRead], [[true, true, true], 5]);
  }
  await next(server.close(), 'close');
});

test('methods that a script overrides are the ones that others call', async () => {
  const calls = [];
  const spy = (object, name) => {
    const original = object[name];
    object[name] = function (...args) {
      calls.push(name);
      return original.apply(this, args);
    };
    return object;
  };
  spy(net.Socket(), 'write').end('x');
  const udp = spy(dgram.createSocket('udp4'), 'bind');
  udp.send('x', 9, host);
  udp.close();
  const server = new ws.Server({ host });
  const client = spy(spy(new ws(`ws://${host}:${server.address().port}`), 'terminate'), 'on');
  client.onopen = () => {};
  client.close();
  equal(calls, ['write', 'bind', 'on', 'terminate']);
  await next(server.close(), 'close');
});

test('wrong arguments are named', () => {
  const handles = require('test_memory').handles();
  const udp = dgram.createSocket('udp4');
  const url = `ws://${host}:9`;
  for (const [action, name, message] of [
    [() => net.connect(), 'TypeError', 'the port must be a number'],
    [() => net.connect(-1), 'RangeError', 'the port is out of range'],
    [() => net.connect(9, ''), 'TypeError', 'connect: the host must be a name or an address'],
    [() => net.connect({ port: 9, localAddress: 'a' }), 'TypeError', 'localAddress must be an IP'],
    [() => net.Server().listen(0, host, NaN), 'RangeError', 'the backlog is out of range'],
    [() => net.Server().listen({ host: 7 }), 'TypeError', 'listen: the host must be an IP address'],
    [() => net.Server().getConnections(), 'TypeError', 'the callback must be a function'],
    [() => net.Socket().setTimeout(Infinity), 'RangeError', 'the timeout is out of range'],
    [() => net.Socket().setEncoding('morse'), 'NotSupportedError', "the encoding 'morse'"],
    [() => net.Socket().write(), 'TypeError', 'the data must be a Buffer or an array'],
    [() => udp.address(), 'Error', 'the socket is not bound, and address'],
    [() => udp.addMembership('ff02::1'), 'TypeError', 'the address must be an IPv4 address'],
    [() => udp.send('x', 0, 2, 9, host), 'RangeError', 'the length is out of range'],
    [() => new ws(url, 7), 'TypeError', 'a subprotocol must be a string'],
    [() => new ws(url, { headers: { A: null } }), 'TypeError', 'A must be a string'],
    [() => new ws(url, { maxPayload: 2 ** 31 }), 'RangeError', 'maxPayload is out of range'],
    [() => new ws(`${url}/\ud800`), 'URIError', ''],
    [() => new ws.Server({ acceptHandler: 1 }), 'TypeError', 'acceptHandler must be a function']
  ]) {
    throws(action, name, message);
  }
  udp.close();
  equal(require('test_memory').handles(), handles);
});

test('a destroyed socket tells its writers, then its listeners, and keeps its counts', async () => {
  const server = net.createServer().listen(0, host);
  const socket = net.connect(server.address().port, host);
  const seen = [];
  throws(() => socket.connect(9), 'Error', 'the socket is in use');
  socket.on('error', (error) => seen.push(`error ${error}`)).on('close', (had) => seen.push(had));
  socket.write('abc', (error) => seen.push(`write ${error}`));
  socket.destroy('mine').destroy('again');
  equal([seen, socket.connecting, socket.bytesWritten], [[], false, 0]);
  await sleep(5);
  equal(seen, ['write mine', 'error mine', true]);
  server.close();

  const other = net.createServer().listen(0, host);
  const sender = net.connect(other.address().port, 'LOCALHOST').end('abc');
  await next(sender, 'close');
  await sleep(5);
  equal([sender.bytesWritten, sender.remoteAddress], [3, host]);
  await next(other.close(), 'close');
});

test('a socket can connect again before it has heard that it closed', async () => {
  const server = net.createServer((peer) => peer.on('error', () => {})).listen(0, '::1');
  const { port } = server.address();
  const seen = [];
  const socket = net.connect(9, '::1').on('close', () => seen.push(socket.connecting));
  await next(socket.destroy().connect(port, '0::1'), 'connect');
  equal([seen.length, socket.write('x'), socket.remoteAddress], [1, true, '0::1']);
  await next(socket.end(), 'close');
  await next(server.close(), 'close');
});

test('a server that is closed at once never says that it listens', async () => {
  const seen = [];
  for (const server of [net.Server().listen(0, host), new ws.Server({ host })]) {
    server.on('listening', () => seen.push('listening'));
    await next(
      server.close(() => seen.push('closed')),
      'close'
    );
    await new Promise((resolve) => server.close(resolve));
  }
  equal(seen, ['closed', 'closed']);
});

test('browser-style listeners are ordinary ones, in the order that they were set', async () => {
  const { client, peer } = await webSockets();
  const seen = [];
  const handler = { handleEvent: (event) => seen.push(Object.keys(event).join()) };
  const property = (event) => seen.push(event.data);
  equal([client.onmessage, client.binaryType, peer.url], [null, 'nodebuffer', '']);
  client.onmessage = property;
  client.addEventListener('message', handler);
  client.addEventListener('message', handler);
  client.addEventListener('ping', handler);
  client.binaryType = 'blob';
  equal([client.eventNames(), client.listenerCount('message')], [['message'], 2]);
  ok(client.onmessage === property && client.binaryType === 'nodebuffer');
  client.emit('message', 'made up');
  client.onmessage = 7;
  client.emit('message', 'again');
  equal(seen, ['made up', 'type,target,data', 'type,target,data']);
  throws(() => client.addEventListener('open', 7), 'TypeError');

  const closed = new Promise((resolve) => (client.onclose = resolve));
  peer.terminate();
  const { code, reason, wasClean } = await closed;
  equal([code, reason, wasClean], [1006, '', false]);
});

test('a request has its repeated headers joined, and frames may follow it at once', async () => {
  let offered;
  const acceptHandler = (protocols) => ((offered = protocols), 'other');
  const server = new ws.Server({ host, acceptHandler });
  const raw = net.connect(server.address().port, host);
  raw.write(
    'GET /x?y HTTP/1.1\r\nHost: a\r\nUpgrade: websocket\r\nConnection: upgrade\r\nX-A: 1\r\n' +
      'Sec-WebSocket-Protocol: a, ,b\r\nSec-WebSocket-Protocol: c\r\nx-a:  \xe9 \r\n' +
      'Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n' +
      '\x81\x81\0\0\0\0z',
    'latin1'
  );
  const message = new Promise((resolve) =>
    server.on('connection', (it) => it.on('message', resolve))
  );
  const [[peer, request], [answer]] = await Promise.all([
    next(server, 'connection'),
    next(raw, 'data')
  ]);
  equal([request.url, request.headers['x-a'], offered], ['/x?y', '1, é', ['a', 'b', 'c']]);
  equal([String(await message), peer.protocol], ['z', 'other']);
  equal(String(answer).includes('Protocol:'), false);
  raw.destroy();
  await next(server.close(), 'close');
});

test("a client's request has its own headers between the host and the protocol's", async () => {
  const server = net.createServer().listen(0, host);
  const authority = `${host}:${server.address().port}`;
  const headers = { 'X-A': 1, host: 'other', upgrade: 'no' };
  const client = new ws(`WS://${authority}?q`, ['a', 'b'], { headers, origin: 'é' });
  const [peer] = await next(server, 'connection');
  const lines = String((await next(peer, 'data'))[0]).split('\r\n');
  ok(lines.splice(7, 1)[0].startsWith('Sec-WebSocket-Key: '));
  equal(lines, [
    ...['GET /?q HTTP/1.1', 'host: other', 'X-A: 1', 'Upgrade: websocket', 'Origin: é'],
    ...['Connection: Upgrade', 'Sec-WebSocket-Version: 13', 'Sec-WebSocket-Protocol: a, b', '', '']
  ]);
  equal(client.url, `WS://${authority}?q`);
  peer.end('HTTP/1.1 404 Not Found\r\n\r\n');
  const [error] = await next(client, 'error');
  equal(error.message, 'the WebSocket handshake failed: the server answered 404');
  await next(server.close(), 'close');
});
