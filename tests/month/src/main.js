// A sensor node that logs and reports once a minute. It says what it has stored, for test_month.py.

const gpio = require('gpio');
const memory = require('test_memory');
const net = require('net');
const { lastExit } = require('system');
const watchdog = require('watchdog');
const { setLink, sockets } = require('sim').net;
const log = require('./log');
const { deathAt, linkAt } = require('./mishaps');

const PORT = 4000;
const say = (...values) => console.log(JSON.stringify(values));

const wasPumping = gpio.open('D4').read();
const pump = gpio.open({ pin: 'D4', initial: 0, onExit: 0 });
localStorage.name ??= 'node 7';
const [first, last] = log.check();
say('start', { first, last, wasPumping, exit: lastExit()?.reason, ...localStorage });

net
  .createServer((peer) => {
    peer.on('data', (data) => peer.end(data)).on('error', () => {});
    peer.setTimeout(5000, () => peer.destroy());
  })
  .listen(PORT, '127.0.0.1');

// It gives up after 5 s, in whatever state the connection is by then.
function report(minute) {
  const socket = net.connect(PORT, '127.0.0.1');
  const patience = setTimeout(() => socket.destroy(), 5000);
  socket.on('data', (data) => say('reported', Number(String(data))));
  socket.on('error', ({ code }) => say('error', code)).on('close', () => clearTimeout(patience));
  socket.write(String(minute));
}

let minute = last;
watchdog.start(90000);
setInterval(() => {
  watchdog.feed();
  minute++;
  if (minute % 60 === 0) {
    say('hour', minute, memory.scriptHeap(), memory.nativeHeap(), memory.handles(), sockets());
  }
  log.add(minute);
  say('logged', minute);
  if (minute % 20 === 0) {
    localStorage.threshold = minute;
    say('set', minute);
  }
  setLink(linkAt(minute));
  report(minute);
  pump.write(1);
  // Before, during or after the exchange.
  setTimeout(deathAt(minute) ?? (() => pump.write(0)), [0, 1, 3000][minute % 3]);
}, 60000);
