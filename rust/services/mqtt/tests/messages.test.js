// Publishing and subscribing.
const { test, ok, equal, throws, rejects, sleep, next } = require('../../../../tests/js/harness');
const { bytes, whenOnline, withClient } = require('./broker');

const V5 = { protocolVersion: 5 };
const codeOf = (promise) => promise.then(() => 'no error').catch((error) => error.code);

test(
  'each QoS is done with its last answer',
  whenOnline({}, async ({ client, peer }) => {
    const done = [];
    const note = (error, packet) => done.push([error, packet?.cmd, packet?.messageId]);
    ok(client.publish('t', 'é', note) === client);
    client.publish('t', new Uint8Array([9, 1]).subarray(1), { qos: 1, retain: true }, note);
    const last = client.publishAsync('t', undefined, { qos: 2 });
    equal([done, client.getLastMessageId(), client.queueLength], [[], 2, 2]);
    await peer.expect('30 05 000174 c3a9  33 06 000174 0001 01  34 05 000174 0002');
    peer.send('40 02 0001  50 02 0002');
    await peer.expect('62 02 0002');
    equal(done, [
      [undefined, undefined, undefined],
      [null, 'publish', 1]
    ]);
    peer.send('70 02 0002');
    const [packet] = await Promise.all([last, next(client, 'outgoingEmpty')]);
    equal([packet.topic, packet.qos, client.queueLength], ['t', 2, 0]);
  })
);

test(
  'a message comes after the callback of its subscription, and QoS 2 comes once',
  whenOnline({}, async ({ client, peer }) => {
    const subscribed = client.subscribeAsync({ 'a/+': { qos: 2 }, b: 1 });
    await peer.expect('82 0c 0001 0003612f2b 02 000162 01');
    peer.send('90 04 0001 0200  35 08 0003612f62 0007 78  3d 08 0003612f62 0007 78');
    equal(await subscribed, [
      { topic: 'a/+', qos: 2 },
      { topic: 'b', qos: 0 }
    ]);
    const messages = [];
    client.on('message', (...args) => messages.push(args));
    await peer.expect('50 02 0007  50 02 0007');
    const [[topic, message, packet], ...more] = messages;
    equal([topic, Buffer.isBuffer(message), `${message}`, more], ['a/b', true, 'x', []]);
    equal([packet.cmd, packet.qos, packet.retain, packet.dup], ['publish', 2, true, false]);
    peer.send('62 02 0007');
    await peer.expect('70 02 0007');
  })
);

test(
  'what is granted is renewed ahead of the queue, unless the broker has kept it',
  whenOnline({}, async ({ broker, client, peer }) => {
    const refused = client.subscribeAsync(['a', 'b', 'c'], { qos: 1 });
    await peer.packet();
    peer.send('90 05 0001 018001');
    equal((await rejects(refused, 'Error', 'Subscribe error')).packet.granted, [1, 128, 1]);
    equal(await client.subscribeAsync('a', { qos: 1 }), []);
    const gone = client.unsubscribeAsync('c');
    await peer.expect('a2 05 0002 000163');
    peer.send('b0 02 0002');
    await gone;

    client.publish('t', '', { qos: 1 });
    await peer.expect('32 05 000174 0003');
    // A renewal that has no answer is replaced, and does not pile up.
    for (const id of ['0004', '0005']) {
      peer.socket.destroy();
      peer = await broker.accept();
      await peer.expect(`82 06 ${id} 000161 01  3a 05 000174 0003`);
    }
    peer.send('90 03 0005 01');
    await next(client, 'packetreceive');
    peer.socket.destroy();
    await (await broker.accept('20 02 0100')).expect('3a 05 000174 0003');
  })
);

test(
  'resubscribe can be turned off',
  whenOnline({ resubscribe: false }, async ({ broker, client, peer }) => {
    const subscribed = client.subscribeAsync('a');
    peer.send('90 03 0001 00');
    await subscribed;
    client.publish('t', '', { qos: 1 });
    peer.socket.destroy();
    await (await broker.accept()).expect('3a 05 000174 0002');
  })
);

test(
  'the queue keeps the oldest, and reports all that it refuses',
  withClient({ maxQueueSize: 2 * (8 + 96) }, async ({ broker, client, log }) => {
    client.publish('t', '1', { qos: 1 }).publish('t', '2');
    equal(await codeOf(client.publishAsync('t', '3')), 'ENOBUFS');
    for (let count = 0; count < 3000; count++) {
      client.publish('t', 'more', { qos: 1 });
    }
    const [error] = await next(client, 'error');
    equal([error.count, error.message.includes('maxQueueSize'), log], [3000, true, ['ENOBUFS']]);
    await (await broker.accept()).expect('32 06 000174 0001 31  30 04 000174 32');
  })
);

test(
  'QoS 0 need not be queued, and a message can be taken back',
  withClient({ queueQoSZero: false }, async ({ broker, client }) => {
    equal(await codeOf(client.publishAsync('t', '0')), 'ENOTCONN');
    const removed = client.publishAsync('t', '1', { qos: 1 });
    client.removeOutgoingMessage(client.getLastMessageId()).publish('t', '2', { qos: 1 });
    await rejects(removed, 'Error', 'Message removed');
    await (await broker.accept()).expect('32 06 000174 0002 32');
  })
);

test(
  'QoS 2 that was on its way to a lost session is reported, and not sent again',
  whenOnline({}, async ({ broker, client, peer }) => {
    const inDoubt = codeOf(client.publishAsync('t', '', { qos: 2 }));
    client.publish('t', '', { qos: 1 });
    peer.socket.destroy();
    await (await broker.accept()).expect('3a 05 000174 0002');
    equal(await inDoubt, 'ERR_MQTT_SESSION_LOST');
  })
);

test(
  'a message that is too large is reported, answered and skipped',
  whenOnline({}, async ({ client, peer, log }) => {
    const reported = next(client, 'error');
    peer.send(Buffer.concat([bytes('32 878002 0003626967 0005'), Buffer.alloc(32768)]));
    peer.send('30 04 000174 78');
    equal((await next(client, 'message'))[0], 't');
    const [error] = await reported;
    equal([error.topic, error.size, log], ['big', 32779, ['EMSGSIZE']]);
    await peer.expect('40 02 0005');
    peer.send(Buffer.concat([bytes('30 fd3f 000174'), Buffer.alloc(8186, 7)]));
    ok((await next(client, 'message'))[1].equals(Buffer.alloc(8186, 7)), 'one just at the limit');
  })
);

test(
  'so is one that the heap has no room for',
  whenOnline({ maxPacketSize: 2 ** 29 }, async ({ client, peer }) => {
    peer.send('30 ffffff7f');
    const [error] = await next(client, 'error');
    equal([error.code, error.message.includes('heap'), client.connected], ['EMSGSIZE', true, true]);
  })
);

test(
  'version 5 has properties and reason codes',
  whenOnline(V5, async ({ client, peer }) => {
    const properties = {
      payloadFormatIndicator: true,
      messageExpiryInterval: 4294967295,
      contentType: 'a',
      responseTopic: 'r',
      correlationData: Buffer.from([1]),
      userProperties: { k: ['1', '2'], ['__proto__']: 'p' }
    };
    client.publish('t', 'x', { properties });
    const body = await peer.packet();
    peer.send(Buffer.concat([Buffer.from([0x30, body.length]), body]));
    equal((await next(client, 'message'))[2].properties, properties);

    const options = { qos: 1, nl: true, rap: true, rh: 2 };
    const subscribed = client.subscribeAsync('a', {
      ...options,
      properties: { subscriptionIdentifier: 200 }
    });
    await peer.expect('82 0a 0001 030bc801 000161 2d');
    peer.send('90 04 0001 00 01');
    equal(await subscribed, [{ topic: 'a', ...options }]);

    const [unheard, refused] = [1, 2].map((qos) => client.publishAsync('t', '', { qos }));
    peer.send('40 03 0002 10  50 09 0003 87 05 1f00026e6f');
    await unheard;
    equal((await rejects(refused, 'Error', 'Publish error: Not authorized: no')).code, 135);
  })
);

test(
  'a flood of properties is cut short',
  whenOnline(V5, async ({ client, peer }) => {
    peer.send(`30 8d27 000174 8827 ${'2600000000'.repeat(1000)}`);
    const { properties } = (await next(client, 'message'))[2];
    equal([properties.userProperties[''].length, properties.omitted], [64, 936]);
  })
);

test(
  "the broker's limits are kept to",
  whenOnline(
    V5,
    async ({ client, peer }) => {
      equal([client.keepalive, client.serverProperties.maximumQoS], [5, 1]);
      const attempts = [
        client.publishAsync('t', '', { qos: 2 }),
        client.publishAsync('t', '', { retain: true }),
        client.publishAsync('t', 'x'.repeat(40))
      ];
      equal(await Promise.all(attempts.map(codeOf)), [0x9b, 0x9a, 0x95]);
      client.publish('t', '', { qos: 1 }).publish('t', '', { qos: 1 });
      await peer.expect('32 06 000174 0002 00');
      await sleep(100);
      equal(peer.input.length, 0);
      peer.send('40 02 0002');
      await peer.expect('32 06 000174 0003 00');
    },
    '20 12 0000 0f 2401 2500 210001 130005 2700000020'
  )
);

test(
  'wrong arguments throw, and wrong topics go to the callback',
  withClient(V5, async ({ client }) => {
    throws(() => client.publish(5, 'x'), 'TypeError', 'topic');
    throws(() => client.publish('t', 5), 'TypeError', 'message');
    throws(() => client.publish('t', 'x', 5), 'TypeError', 'options');
    throws(() => client.publish('t', 'x', { qos: 3 }), 'RangeError', 'qos');
    throws(() => client.publish('t', '', { properties: { contentType: 1 } }), 'TypeError', 'Type');
    const identified = { properties: { subscriptionIdentifier: 0 } };
    throws(() => client.subscribe('t', identified), 'RangeError', 'subscriptionIdentifier');
    throws(() => client.publish.call({}, 't', 'x'), 'TypeError', 'wrong object');
    await rejects(client.subscribeAsync([5]), 'TypeError', 'topic');
    for (const topic of ['', 'a/#', 'a\n']) {
      await rejects(client.publishAsync(topic, 'x'), 'Error', `Invalid topic ${topic}`);
    }
    for (const filter of ['a/#/b', ['a', 'b+'], []]) {
      await rejects(client.subscribeAsync(filter), 'Error', 'Invalid topic');
      await rejects(client.unsubscribeAsync(filter), 'Error', 'Invalid topic');
    }
    equal(client.queueLength, 0);
  })
);
