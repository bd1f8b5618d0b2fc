// What the types must accept, and what they must refuse.
import gpio, { open } from 'gpio';
import EventEmitter, { EventEmitter as Named } from 'events';
import * as fs from 'node:fs';
import ocf from 'ocf';
import WebSocketClient from 'ws';

class Counter extends Named<{ tick: [count: number] }> {}
new Counter().on('tick', (count) => count.toFixed()).emit('tick', 1);
new EventEmitter().on('anything', (one, two) => [one, two]).emit('anything', 1, 2);
// @ts-expect-error: the wrong argument
new Counter().emit('tick', 'one');

open('led0').write(true);
// @ts-expect-error: no such mode
gpio.open({ pin: 4, mode: 'input' });
// @ts-expect-error: no such event
open(4).on('change', () => {});
// @ts-expect-error: a serial port takes no strings
(({}) as Gust.Uart).write('text');

Buffer.from('00ff', 'hex').readUInt16BE(0).toFixed();
// @ts-expect-error: no such encoding
Buffer.alloc(1).toString('utf32');
new Promise<void>((resolve) => setTimeout(resolve, 1));
new Promise((resolve) => setTimeout(resolve, 1));

fs.readFile('a', 'utf8', (error, text) => error?.code ?? text.trim());
fs.mkdir('a', (error) => error?.code);
fs.read(3, Buffer(1), 0, 1, null, (_error, count) => count.toFixed());
// @ts-expect-error: a missing file gives undefined
fs.readFileSync('a').length;

// @ts-expect-error: there is no value before the first reading
new Accelerometer().x.toFixed();
new WebSocketClient.Server({ port: 80 }).on('connection', (socket) => socket.send('hello'));
// @ts-expect-error: a client serves nothing
ocf.start('client').then((client) => client.register);
// @ts-expect-error: firmware lacks it
new ArrayBuffer(1).transfer();
Object.groupBy([1].toSorted().values().map(String), RegExp.escape);
