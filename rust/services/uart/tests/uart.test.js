const { test, ok, equal, throws, sleep, leavesNothing } = require('../../../../tests/js/harness');
const uart = require('uart');
const sim = require('sim');
const board = require('board');

const MEBIBYTE = 1 << 20;

function listening(options) {
  const port = uart.open(options);
  const chunks = [];
  port.on('read', (data) => chunks.push(data.toString()));
  return [port, chunks];
}

test('settings read back, and an invalid one falls back', () => {
  const defaults = {
    port: 'tty0',
    baud: 115200,
    speed: 115200,
    dataBits: 8,
    stopBits: 1,
    parity: 'none',
    flowControl: false
  };
  equal(uart.open(), defaults);
  equal(
    uart.init({ baud: -1, dataBits: 9, stopBits: '2', parity: 'mark', flowControl: 1 }),
    defaults
  );
  const given = {
    port: 0,
    baud: 9600,
    speed: 9600,
    dataBits: 7,
    stopBits: 2,
    parity: 'odd',
    flowControl: true
  };
  equal(uart.open({ ...given, baud: undefined }), given);
  equal(uart.open('uart0').port, 'uart0');
});

test('open throws, where init returns an error', () => {
  throws(() => uart.open('tty9'), 'SystemError', 'tty0');
  const error = uart.init({ port: 'tty9' });
  equal(
    [error instanceof Error, error.name, typeof error.write],
    [true, 'NotFoundError', 'undefined']
  );
  throws(() => uart.open({ port: {} }), 'TypeError');
  throws(() => uart.init('tty0'), 'TypeError');
});

test('write', async () => {
  const received = [];
  sim.uart.on('data', (data) => received.push(data));
  const port = uart.open();
  const long = Buffer(1000).fill('0123456789');
  equal([port.write([0x61, 0]), port.write(long), port.write([])], [2, 1000, 0]);
  throws(() => port.write('text'), 'TypeError');
  await sleep();
  equal(Buffer.concat(received).toString(), `a\0${long}`);
  port.close();
  throws(() => port.write([1]), 'InvalidAccessError');
});

test('the read range, which keeps shorter input until more comes', async () => {
  const [port, chunks] = listening();
  sim.uart.send('x'.repeat(20));
  await sleep();
  port.setReadRange(3, 4);
  sim.uart.send('abcdef');
  await sleep();
  sim.uart.send('gh');
  await sleep();
  sim.uart.send('i');
  await sleep();
  port.setReadRange(1, 1);
  await sleep();
  equal(chunks, ['x'.repeat(16), 'xxxx', 'abcd', 'efgh', 'i']);
  [
    [0, 1],
    [2, 1],
    [257, 300]
  ].forEach((range) => throws(() => port.setReadRange(...range), 'RangeError'));
  throws(() => port.setReadRange(1), 'TypeError');
});

test('every alias hears the data', async () => {
  const [port, chunks] = listening();
  port.onread = port.ondata = (data) => chunks.push(`${data}`);
  port.on('data', port.onread);
  sim.uart.send('a');
  await sleep();
  equal(chunks, ['a', 'a', 'a', 'a']);
});

test('a new handle takes over reception, and a closed one gets nothing', async () => {
  const [old, before] = listening();
  const [port, after] = listening();
  sim.uart.send('new');
  await sleep();
  sim.uart.send('queued');
  port.close();
  await sleep();
  equal([before, after, old.write([1])], [[], ['new'], 1]);
});

// The handler takes 40 ms for each event, in which a line at 115200 baud brings 460 bytes.
async function receiveMebibyte(flowControl) {
  const port = uart.open({ flowControl });
  const burst = Buffer(460).map((_, index) => index % 230);
  let [sent, received, lost, isInOrder] = [0, 0, 0, true];
  port.setReadRange(1, 256);
  port.onread = (data) => {
    isInOrder = isInOrder && data[0] === received % 230;
    received += data.length;
  };
  board.on('error', (error) => {
    equal(error.name, 'BoardIOError');
    lost += error.lost;
  });
  while (sent < MEBIBYTE) {
    sent += sim.uart.send(burst.slice(sent % 230, (sent % 230) + Math.min(MEBIBYTE - sent, 460)));
    await sleep(40);
  }
  board.removeAllListeners();
  port.close();
  return { received, lost, isInOrder };
}

test('with flow control, 1 MiB arrives whole at a slow handler', async () => {
  equal(await receiveMebibyte(true), { received: MEBIBYTE, lost: 0, isInOrder: true });
});

test('without it, every byte that is lost is reported', async () => {
  const { received, lost } = await receiveMebibyte(false);
  ok(lost > 0);
  equal(received + lost, MEBIBYTE);
});

test('10,000 ports leave nothing behind', () =>
  leavesNothing(10000, () => uart.open().on('data', ok).close()));
