// What main.js runs at the bottom of the stack.

const DEPTH = 400;

function nest(wrap, value, depth = DEPTH) {
  for (let level = 0; level < depth; level++) {
    value = wrap(value);
  }
  return value;
}

function collecting(wrap) {
  const structure = nest(wrap, {});
  return () => require('test_memory').scriptHeap() && structure;
}

function onProxies(use) {
  const proxy = nest(
    (target) => new Proxy(target, {}),
    function () {}
  );
  return () => use(proxy);
}

const parsing = (open, middle, close) => {
  const source = open.repeat(DEPTH / 2) + middle + close.repeat(DEPTH / 2);
  return () => eval(source);
};

const using = (value, use) => () => use(value);

/** Each prepares something that is nested deeply, and gives the action that goes down it. */
exports.deep = {
  'collecting a list': () => collecting((next) => ({ next })),
  'collecting arrays': () => collecting((inner) => [inner]),
  'collecting closures': () => collecting((inner) => () => inner),
  'collecting prototypes': () => collecting(Object.create),
  'collecting maps': () => collecting((inner) => new Map([[0, inner]])),
  'collecting promises': () => collecting((inner) => Promise.resolve([inner])),
  'freeing weak maps': () => {
    const map = new WeakMap();
    nest((value) => ((key) => (map.set(key, value), key))({}), {});
    return () => require('test_memory').scriptHeap() && map;
  },
  'JSON.stringify': () =>
    using(
      nest((inner) => [{ inner }], 0),
      JSON.stringify
    ),
  'JSON.parse': () => using('[{"a":'.repeat(DEPTH), JSON.parse),
  'a reviver that deepens': () => {
    const cycle = [];
    cycle[0] = cycle;
    return () =>
      JSON.parse('[0, 0]', function () {
        this[1] = cycle;
      });
  },
  'nested groups': () => using('(?:('.repeat(100) + '))'.repeat(100), RegExp),
  backtracking: () => using('ab'.repeat(DEPTH), (text) => /^(?:(a|b)(?=.*?))*$/i.exec(text)),
  'joining arrays': () =>
    using(
      nest((inner) => [inner], 0),
      String
    ),
  'flattening arrays': () =>
    using(
      nest((inner) => [inner], 0),
      (array) => array.flat(DEPTH)
    ),
  'delegating generators': () => {
    function* delegate(inner) {
      yield* inner;
    }
    return using(nest(delegate, [], DEPTH / 2), (outermost) => outermost.next());
  },
  'derived classes': () =>
    using(
      nest((Base) => class extends Base {}, Object, DEPTH / 2),
      (Class) => new Class()
    ),
  'calling call': () =>
    using(Array(200).fill(Function.call), (calls) => Function.call.call(...calls, Object)),
  'applying apply': () => {
    const args = [Function.apply];
    args.push(args);
    return () => Function.apply.apply(Function.apply, args);
  },
  'proxies: get': () => onProxies((proxy) => proxy.a),
  'proxies: set': () => onProxies((proxy) => (proxy.a = 1)),
  'proxies: has': () => onProxies((proxy) => 'a' in proxy),
  'proxies: delete': () => onProxies((proxy) => delete proxy.a),
  'proxies: call': () => onProxies((proxy) => proxy()),
  'proxies: new': () => onProxies((Class) => new Class()),
  'proxies: keys': () => onProxies(Object.keys),
  'proxies: define': () => onProxies((proxy) => Object.defineProperty(proxy, 'a', {})),
  'proxies: describe': () => onProxies((proxy) => Object.getOwnPropertyDescriptor(proxy, 'a')),
  'proxies: prototype': () =>
    onProxies((proxy) => Object.setPrototypeOf(proxy, Object.getPrototypeOf(proxy))),
  'proxies: extensible': () => onProxies((proxy) => Object.isExtensible(proxy)),
  'proxies: seal': () => onProxies(Object.preventExtensions),
  'proxies: isArray': () => onProxies(Array.isArray),
  'parsing brackets': () => parsing('([', '0', '])'),
  'parsing blocks': () => parsing('if (1) {', '', '}'),
  'parsing objects': () => parsing('({a:', '0', '})'),
  'parsing functions': () => parsing('function a() {', '', '}'),
  'parsing arrows': () => parsing('a => ', '0', ''),
  'parsing classes': () => parsing('(class extends ', 'Object', '{})'),
  'parsing templates': () => parsing('`${', '0', '}`'),
  'parsing patterns': () => parsing('[', 'a = 0', '] = []'),
  'parsing declarations': () => using(`var ${'[{a:'.repeat(200)}a${'}]'.repeat(200)} = []`, eval),
  'printing an object': () =>
    using(
      nest((inner) => ({ inner }), 0),
      console.log
    )
};

/** Work that native code does in one call. */
exports.shallow = {
  "an application's function": () => require('stack').useOneKibibyte(),
  numbers: () => [(0.1 + 1e300).toString(), (1 / 3).toString(3), (1 / 3).toFixed(20), +'1.5e-300'],
  mathematics: () => [Math.sin(1e300), Math.pow(1.1, 2.2), BigInt('9'.repeat(40)) ** BigInt(3)],
  dates: () => new Date(Date.parse('2020-02-02T02:02Z')).toString(),
  sorting: () => Array.from({ length: 1000 }, (_, index) => -index).sort(),
  'regular expressions': () => 'a1'.replace(new RegExp('([a-z])\\d', 'iu'), '$1'),
  parsing: () => eval('(function (a = 1.5, [b] = []) { return /a/.test(`${a}${b}`); })()'),
  errors: () => new SystemError('text').stack,
  console: () => console.log('%d', 1.5, [Buffer('ab', 'hex')]),
  timers: () => clearTimeout(setTimeout(() => {}, 1)),
  gpio: () => require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' }).close(),
  i2c: () => require('i2c').open({ bus: 'test_i2c' }).close(),
  pme: () => require('pme').learn(Array(128).fill(1), 1),
  gfx: () => {
    const context = require('gfx').init(32, 32, Object, Object);
    context.drawString(0, 0, 'a', [1, 2], 2);
    context.flush();
  }
};

/** Likewise, for files and the network. */
exports.connected = async () => {
  const host = '127.0.0.1';
  const next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));
  const fs = require('fs');
  const udp = require('dgram').createSocket('udp4').bind(0, host);
  const server = new WebSocket.Server({ host });
  const client = new WebSocket(`ws://${host}:${server.address().port}`);
  await next(client, 'open');
  const ocf = await require('ocf').start();
  const properties = { list: [1.5, { text: 'a' }] };
  const init = { resourcePath: '/a', resourceTypes: ['a'], observable: true, properties };
  const resource = await ocf.register(init);
  let count = 0;

  return {
    // Enough writes that littlefs has to compact the folder's metadata.
    files: () => {
      fs.mkdirSync('a/b', { recursive: true });
      for (let round = 0; round < 40; round++) {
        fs.writeFileSync('a/b/c', Buffer(round * 20));
        fs.renameSync('a/b/c', 'a/d');
      }
      return [fs.readFileSync('a/d'), fs.readdirSync('a'), fs.rmdirSync('a/b')];
    },
    'requiring a file': () => {
      fs.writeFileSync(`m${++count}.js`, 'exports.a = /a/.test(1.5);');
      return require(`m${count}.js`);
    },
    udp: () => udp.send(Buffer(500), udp.address().port, host),
    tcp: () => require('net').connect(server.address().port, host).on('error', Object).destroy(),
    websocket: () => client.send(Buffer(600)),
    ocf: () => [resource.notify(), ocf.findResources({ timeout: 1 }).catch(Object)]
  };
};
