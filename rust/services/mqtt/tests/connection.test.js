// Connecting, failing, trying again and ending.
const {
  test,
  ok,
  equal,
  throws,
  rejects,
  sleep,
  next,
  leavesNothing
} = require('../../../../tests/js/harness');
const { Broker, HOST, Peer, bytes, whenOnline, withClient } = require('./broker');
const mqtt = require('mqtt');
const ws = require('ws');

const flags = (it) => [it.connected, it.reconnecting, it.disconnecting, it.disconnected];

test('the URL and the options make the CONNECT', async () => {
  const broker = new Broker();
  const will = { topic: 'w', payload: 'x', qos: 1, retain: true };
  const url = `tcp://%75:p@${HOST}:${broker.port}`;
  const opened = mqtt.connectAsync(url, { clientId: 'c', clean: false, keepalive: 9, will });
  const peer = await broker.peer();
  await peer.expect('10 19 00044d515454 04 ec 0009 000163 000177 000178 000175 000170');
  peer.send('20 02 0100');
  const client = await opened;
  ok(client instanceof mqtt.MqttClient && client instanceof require('events'));
  equal([client.options.port, flags(client)], [broker.port, [true, false, false, false]]);
  await client.endAsync(true);
  broker.server.close();
});

test(
  'end waits for what is in flight, and the client can then be used again',
  whenOnline({ protocolVersion: 5 }, async ({ broker, client, peer, log }) => {
    client.publish('t', '', { qos: 1 });
    const ended = client.endAsync({ reasonCode: 4, properties: { sessionExpiryInterval: 1 } });
    await rejects(client.publishAsync('t', ''), 'Error', 'client disconnecting');
    await peer.expect('32 06 000174 0001 00');
    await sleep(100);
    equal([peer.input.length, flags(client)], [0, [true, false, true, false]]);
    peer.send('40 02 0001');
    await peer.expect('e0 07 04 05 1100000001');
    await Promise.all([ended, peer.closed]);
    await client.endAsync();
    equal(log, ['close', 'end']);
    equal(flags(client), [false, false, true, true]);
    client.reconnect().publish('t', '');
    await (await broker.accept()).expect('30 04 000174 00');
    equal(log.slice(2), ['reconnect', 'connect']);
  })
);

test(
  'end in a listener comes after the answer to its message',
  whenOnline({}, async ({ client, peer }) => {
    client.on('message', () => client.end());
    peer.send('32 05 000174 0001');
    await peer.expect('40 02 0001  e0 00');
  })
);

test(
  'end before the connection still sends the queue',
  withClient({}, async ({ broker, client }) => {
    client.publish('t', '').end();
    await (await broker.accept()).expect('30 03 000174  e0 00');
  })
);

test(
  'a forced end gives up what is in flight, and sends no DISCONNECT',
  whenOnline({}, async ({ client, peer, log }) => {
    const lost = rejects(client.publishAsync('t', '', { qos: 1 }), 'Error', 'Connection closed');
    client.publish('t', '', { qos: 1 });
    await peer.take(14);
    await Promise.all([client.endAsync(true), lost, peer.closed]);
    equal([log, peer.input.length], [['close', 'end'], 0]);
  })
);

test(
  'attempts back off with jitter, and an end while offline reports the queue',
  whenOnline({ reconnectPeriod: 1000, maxReconnectPeriod: 4000 }, async (parts) => {
    const { broker, client, peer, log } = parts;
    broker.server.close();
    peer.socket.end();
    const ratios = [];
    for (const period of [1000, 2000, 4000, 4000, 4000, 4000]) {
      await next(client, 'close');
      const start = performance.now();
      await next(client, 'reconnect');
      ratios.push(Math.round((100 * (performance.now() - start)) / period));
    }
    ok(Math.min(...ratios) >= 74 && Math.max(...ratios) <= 127 && new Set(ratios).size > 1, ratios);
    equal(log.slice(0, 6), ['offline', 'close', 'reconnect', 'ECONNREFUSED', 'close', 'reconnect']);
    await next(client, 'close');
    equal(flags(client), [false, true, false, false]);
    client.publish('t', '').publish('t', '').end();
    const [error] = await next(client, 'error');
    equal([error.code, error.count], ['ECONNABORTED', 2]);
  })
);

test(
  'a refusal is final, and the options can be mended',
  withClient({ username: 'u' }, async ({ broker, client, log }) => {
    broker.accept('20 02 0005');
    equal((await next(client, 'error'))[0].message, 'Connection refused: Not authorized');
    await sleep(1000);
    equal(log, [5, 'close']);
    client.options.password = Buffer.from([0]);
    client.reconnect();
    ok((await (await broker.peer()).packet()).toString('hex').endsWith('000175000100'));
  })
);

test(
  'options that have become wrong fail an attempt, and the next is still made',
  whenOnline({}, async ({ broker, client, peer }) => {
    client.options.will = { topic: '#' };
    peer.socket.end();
    equal((await next(client, 'error'))[0].name, 'TypeError');
    delete client.options.will;
    await Promise.all([broker.accept(), next(client, 'connect')]);
  })
);

test('connectAsync rejects, and leaves nothing running', async () => {
  const broker = new Broker();
  broker.accept('20 03 0086 00');
  const refused = mqtt.connectAsync(broker.url, { protocolVersion: 5 });
  equal((await rejects(refused, 'Error', 'Bad User Name or Password')).code, 134);
  broker.peer().then((peer) => peer.packet().then(() => peer.socket.end()));
  await rejects(mqtt.connectAsync({ host: HOST, port: broker.port }), 'Error', 'hung up');
  broker.server.close();
  equal((await rejects(mqtt.connectAsync(broker.url), 'Error')).code, 'ECONNREFUSED');
  await rejects(mqtt.connectAsync('nowhere'), 'TypeError', 'URL');
  await sleep(3000);
  equal(require('test_memory').handles(), 0);
});

test(
  'a silent broker is given up',
  withClient({ connectTimeout: 500, keepalive: 2 }, async ({ broker, client }) => {
    const first = await broker.peer();
    equal((await next(client, 'error'))[0].message, 'connack timeout');
    const peer = await broker.accept();
    await peer.expect('c0 00');
    peer.send('d0 00');
    await peer.expect('c0 00');
    equal((await next(client, 'error'))[0].message, 'Keepalive timeout');
    await Promise.all([first.closed, peer.closed]);
  })
);

test(
  'so is one that stops in mid-packet, even with no keep-alive',
  whenOnline({ keepalive: 0 }, async ({ client, peer }) => {
    peer.send('30 10 00');
    ok((await next(client, 'error'))[0].message.includes('mid-packet'));
  })
);

test(
  'a malformed packet drops the link, and the client connects again',
  whenOnline({}, async ({ broker, client, peer, log }) => {
    for (const packet of [
      '48545450',
      '30 ffffffff7f',
      '30 03 0009 74',
      '20 02 0000',
      '90 ffff7f'
    ]) {
      peer.send(packet);
      [peer] = await Promise.all([broker.accept(), next(client, 'connect')]);
    }
    equal(log.filter(Number), [0x81, 0x81, 0x81, 0x82, 0x95]);
  })
);

test(
  'a broker can name the client and dismiss it',
  whenOnline(
    { protocolVersion: 5, clientId: '' },
    async ({ broker, client, peer, log }) => {
      peer.send('e0 01 8b');
      equal((await next(client, 'disconnect'))[0].reasonCode, 0x8b);
      await (await broker.peer()).expect('10 0e 00044d515454 05 02 003c 00 00017a');
      equal(log, ['disconnect', 'offline', 'close', 'reconnect']);
    },
    '20 07 0000 04 1200017a'
  )
);

test(
  'packets can be watched, and a client can wait to be told to connect',
  withClient({ manualConnect: true }, async ({ broker, client }) => {
    const seen = [];
    client.on('packetsend', ({ cmd }) => seen.push(cmd));
    client.on('packetreceive', ({ cmd }) => seen.push(cmd));
    await sleep(100);
    equal(broker.waiting.length, 0);
    const subscribed = client.connect().subscribeAsync('a');
    const peer = await broker.accept();
    await peer.packet();
    peer.send('90 03 0001 00');
    await subscribed;
    equal(seen, ['connect', 'connack', 'subscribe', 'suback']);
  })
);

test('over WebSocket, packets and frames need not line up', async () => {
  const server = new ws.Server({ host: HOST, maxPayload: 20000 });
  const url = `ws://${HOST}:${server.address().port}/mqtt?a=b`;
  const client = mqtt.connect(url, { wsOptions: { headers: { 'X-Token': 'secret' } } });
  const [socket, request] = await next(server, 'connection');
  equal(
    [socket.protocol, request.url, request.headers['x-token']],
    ['mqtt', '/mqtt?a=b', 'secret']
  );
  const peer = new Peer(socket, 'message');
  await peer.packet();
  const reported = next(client, 'error');
  peer.send('20');
  socket.ping('there?');
  peer.send(
    Buffer.concat([bytes('02 0000  30 808001 000174'), Buffer.alloc(16381), bytes('30 04')])
  );
  peer.send('000174 78');
  const [[pong], [, message]] = await Promise.all([next(socket, 'pong'), next(client, 'message')]);
  equal([`${pong}`, `${message}`, (await reported)[0].code], ['there?', 'x', 'EMSGSIZE']);
  server.close();
  socket.send('text');
  equal((await next(client, 'error'))[0].code, 'EPROTO');
  await client.endAsync();
});

test('a wrong or endless answer to a WebSocket request is refused', async () => {
  const broker = new Broker();
  const endless = `HTTP/1.1 101 OK\r\nA: ${'a'.repeat(5000)}`;
  for (const [answer, words] of [
    ['HTTP/1.1 403 No\r\n\r\n', 'answered 403'],
    [endless, 'answered wrongly']
  ]) {
    broker.peer().then((peer) => peer.take(1).then(() => peer.send(Buffer.from(answer))));
    await rejects(mqtt.connectAsync(`ws://${HOST}:${broker.port}`), 'Error', words);
  }
  broker.server.close();
});

test('wrong options throw', () => {
  const refuse = (url, options, name, words) =>
    throws(() => mqtt.connect(url, options), name, words);
  const [url, wsUrl] = [`mqtt://${HOST}:1`, `ws://${HOST}:1`];
  for (const wrong of [5, HOST, `${url}\r\n`, `http://${HOST}`, `mqtt://${HOST}:65536`]) {
    refuse(wrong, {}, 'TypeError');
  }
  refuse(wsUrl, { path: '/a b' }, 'TypeError', 'path');
  refuse(wsUrl, { host: 'a\r\nb' }, 'TypeError', 'host');
  refuse(wsUrl, { wsOptions: { headers: { a: 'b\r\nc: d' } } }, 'TypeError', 'line break');
  refuse(wsUrl, { wsOptions: { headers: { 'a\n': 'b' } } }, 'TypeError', 'header');
  refuse(url, { protocolVersion: 3 }, 'RangeError', 'protocolVersion');
  refuse(url, { keepalive: 65536 }, 'RangeError', 'keepalive');
  refuse(url, { clean: false }, 'TypeError', 'clientId');
  refuse(url, { password: 'p' }, 'TypeError', 'username');
  refuse(url, { cert: 'c' }, 'TypeError', 'mqtts');
  refuse(url, { will: { topic: 'a/+' } }, 'TypeError', 'will');
});

test('clients leave nothing behind', async () => {
  const broker = new Broker();
  await leavesNothing(300, async () => {
    const [client, peer] = await Promise.all([mqtt.connectAsync(broker.url), broker.accept()]);
    client.subscribe('a').publish('t', '', { qos: 2 });
    peer.send('34 05 000174 0001  30 10');
    await peer.take(19);
    await Promise.all([client.endAsync(true), peer.closed]);
    await sleep(5);
  });
  broker.server.close();
});
