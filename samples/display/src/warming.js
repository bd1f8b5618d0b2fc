// Runs the dashboard on the emulated board, in a room whose temperature changes.
const sim = require('sim');

let tick = 0;
function warm() {
  sim.setSensor('environment', { temperature: 20 + tick / 10 + Math.sin(tick * 0.4) });
  tick++;
}

// Halfway between the dashboard's readings.
setTimeout(() => setInterval(warm, 500), 250);
warm();

require('./main');
