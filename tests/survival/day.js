// 24 hours of timers, pins, a sensor and files, with a sample for each hour.
const fs = require('fs');
const gpio = require('gpio');
const sim = require('sim');
const { run, sample, sleep } = require('./sampling');

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const counts = { ticks: 0, edges: 0, readings: 0, lines: 0 };

const led = gpio.open('led0');
let watchdog;
setInterval(() => {
  led.write(++counts.ticks & 1);
  clearTimeout(watchdog);
  watchdog = setTimeout(() => console.assert(false, 'a tick is missing'), 2 * SECOND);
}, SECOND);

let button;
let sensor;

/** Handles come and go too. */
function reopen() {
  button?.close();
  button = gpio.open({ pin: 'sw0', mode: 'in', edge: 'any' });
  button.onchange = () => counts.edges++;
  sensor?.stop();
  sensor = new Sensor({ controller: 'environment', frequency: 1 });
  sensor.onreading = () => counts.readings++;
  sensor.start();
}

function log(minute) {
  if (minute === 0) {
    if (fs.existsSync('log')) {
      fs.renameSync('log', 'log.old');
      counts.lines += fs.readFileSync('log.old', 'utf8').split('\n').length - 1;
    }
  }
  const line = `${JSON.stringify({ at: performance.now(), humidity: sensor.humidity })}\n`;
  return new Promise((resolve, reject) => {
    fs.appendFile('log', line, (error) => (error ? reject(error) : resolve()));
  });
}

run(async () => {
  // Between the ticks, so that each sample finds the same things waiting.
  const start = performance.now() + SECOND / 2;
  for (let minute = 0; minute <= 24 * 60; minute++) {
    reopen();
    sim.setSensor('environment', { humidity: minute % 100 });
    sim.drive('sw0', ~minute & 1);
    await log(minute % 60);
    await sleep(start + minute * MINUTE - performance.now());
    if (minute % 60 === 0) {
      sample(counts);
    }
  }
});
