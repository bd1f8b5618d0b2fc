const stopwatch = require('stopwatch');
const { endLapSinceTick } = require('./measure').plain;

const ROUNDS = 1000;
let fired = 0;

setInterval(() => {
  endLapSinceTick();
  if (++fired === ROUNDS) {
    stopwatch.report('timer tick to its handler', ROUNDS);
    process.exit(0);
  }
}, 1);
