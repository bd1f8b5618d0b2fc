// What misuse.js passes to functions. Every address is loopback's.

const { detachedBytes } = require('test_memory');

/** What the traps below throw. Anything else that a call throws must be an Error. */
const TRAP = { isTrap: true };

/** These groups hand arrays to the language's own functions, which would fill the heap. */
const HOLES = /drivers|websockets|fetch|ocf|bluetooth|ble/.test(process.argv[2])
  ? 300
  : 2 ** 32 - 1;

const host = '127.0.0.1';
const port = 40404;
const nothing = () => {};
const bytes = () => Buffer.from('some bytes');
const color = () => [0xf8, 0];
const characteristic = () => ({ uuid: 'fc01', properties: ['read'], flags: ['read'], value: 'a' });
const service = () => ({ uuid: 'fc00', primary: true, characteristics: [characteristic()] });
const neuron = () => ({ category: 1, context: 1, AIF: 9, minIF: 2, vector: [1, 2] });
const resource = () => ({
  resourcePath: '/misused',
  resourceTypes: ['misused'],
  interfaces: ['oic.if.baseline'],
  observable: true,
  discoverable: true,
  properties: { list: [1.5, { nested: 'text' }], bytes: bytes() }
});
const remote = () => ({ ...resource(), deviceId: require('ocf').device?.uuid });
let file;
const descriptor = () => {
  const fs = require('fs');
  try {
    fs.closeSync(file);
  } catch {
    // It was closed by the last call, or this is the first.
  }
  return (file = fs.openSync('misused', 'w+'));
};

/** Lists of arguments that some function accepts. Spoiling those reaches further than noise does. */
const PLAUSIBLE = [
  () => [1, 1, 4, 4, color(), 1],
  () => [1, 1, 'a', color(), 1],
  () => [1, 1, 4, color(), 1],
  () => [1, 1, color()],
  () => [8, 8, nothing, nothing, true, {}],
  () => [0, 0, 1, 1, Buffer(2)],
  () => [bytes(), 0, 2, port, host, nothing],
  () => [bytes(), port, host, nothing],
  () => [bytes(), 0, 1, 2],
  () => [bytes(), { binary: true }, nothing],
  () => [[bytes(), bytes()], 12],
  () => [[1, 2], 1],
  () => [[2, 3], { mode: 'in', edge: 'any' }],
  () => [[neuron()]],
  () => [[service()], nothing],
  () => [descriptor(), bytes(), 0, 2, 0, nothing],
  () => [descriptor(), nothing],
  () => ['misused', 'w+', { encoding: 'utf8', flag: 'w' }, nothing],
  () => ['misused', { encoding: 'utf8', recursive: true }, nothing],
  () => ['misused', 'r', nothing],
  () => ['misused', 0, 2, 'utf8'],
  () => ['data', nothing],
  () => ['change', nothing],
  () => ['hex', 0, 2],
  () => ['name', ['fc00'], 'http://a.test', nothing],
  () => ['fc01', bytes()],
  () => ['sw0', 1],
  () => ['home', 'password', { security: 'wpa2', channel: 1, timeout: 1, address: '10.0.0.1' }],
  () => ['environment', { humidity: 60 }],
  () => ['udp4', nothing],
  () => ['client-server', { device: { name: 'a' }, platform: { model: 'a' } }],
  () => [`ws://${host}:${port}`, ['a'], { headers: { a: 'b' }, maxPayload: 64 }],
  () => [`http://${host}:${port}`, { method: 'PUT', headers: { a: 'b' }, body: 'c', timeout: 9 }],
  () => [200, 'reason', { a: ['b'] }],
  () => [`mqtt://${host}:${port}`, { username: 'a', will: { topic: 'a' }, reconnectPeriod: 0 }],
  () => ['a', bytes(), { qos: 1, properties: { userProperties: { a: 'b' } } }, nothing],
  () => [0x3e, bytes(), 1],
  () => [0x3e, 2, 1],
  () => [0x40, { read: () => [1], write: nothing }],
  () => [0, bytes(), 'read-write'],
  () => [0, 1, { transfer: nothing }],
  () => [port, host, nothing],
  () => [1000, 'reason'],
  () => [1, 0, 0, 2, 100],
  () => [2, 1],
  () => [nothing, 1, 'argument'],
  () => [{ pin: 2, mode: 'in', edge: 'any', activeLow: true, state: 'up', mapping: 'board' }],
  () => [{ pin: 1, period: 2, dutyCycle: 50, reversePolarity: true, precision: 10 }],
  () => [{ bus: 0, speed: 100000, bits: 8, polarity: 0, phase: 0, topology: 'full-duplex' }],
  () => [{ port: 'tty0', baud: 9600, dataBits: 8, stopBits: 1, parity: 'none' }],
  () => [{ port, host, address: host, family: 4, maxPayload: 64 }, nothing],
  () => [{ controller: 'environment', frequency: 5, red: 1, green: 2, blue: 3 }],
  () => [{ uuids: ['fc00'], serviceData: { uuid: 'fc00', data: bytes() } }, { connectable: true }],
  () => [characteristic()],
  () => [service(), true],
  () => [remote(), { query: 1 }, nothing],
  () => [resource(), null, { a: 1 }],
  () => []
];

function detachedBuffer() {
  return Object.setPrototypeOf(detachedBytes(), Buffer.prototype);
}

function revoked() {
  const { proxy, revoke } = Proxy.revocable(nothing, {});
  revoke();
  return proxy;
}

function cycle() {
  const array = [];
  array.push({ array });
  return array;
}

/** Values that hardly any function wants. */
const WRONG = [
  ...[undefined, null, true, -1, 0.5, NaN, Infinity, 2 ** 31, -(2 ** 31), 2 ** 32 - 1, 2 ** 53]
    .concat(['', '\0', '\ud800', 'x'.repeat(300), Symbol('wrong'), BigInt(1)])
    .map((value) => () => value),
  () => ({}),
  () => Object.create(null),
  () => [],
  () => [null, {}, 'a'],
  () => Object.assign([], { length: HOLES, toString: () => 'holes' }),
  () => new Float64Array(1),
  () => new ArrayBuffer(1),
  () => Object.create(Buffer.prototype),
  () => () => {
    throw TRAP;
  },
  detachedBytes,
  detachedBuffer,
  () => detachedBytes().buffer,
  revoked,
  cycle
];

/** A value like `value`, which calls `spring` whenever it is converted, called or looked into. */
function trapped(value, spring) {
  const giving = (result) => () => (spring(), result);
  if (typeof value === 'function') {
    return giving();
  }
  if (value === null) {
    return value;
  }
  if (typeof value !== 'object') {
    return { valueOf: giving(value), toString: giving(value) };
  }
  if (value instanceof Uint8Array) {
    return Object.defineProperty(value, 'length', { get: giving(value.length) });
  }
  for (const [key, member] of Object.entries(value)) {
    const inner = typeof member === 'object' ? trapped(member, spring) : member;
    Object.defineProperty(value, key, { get: giving(inner) });
  }
  return value;
}

module.exports = { TRAP, PLAUSIBLE, WRONG, trapped, host };
