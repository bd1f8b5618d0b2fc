// Runs the sample on the emulated board, in a hand that keeps turning it.
const sim = require('sim');

setInterval(() => {
  const seconds = process.uptime();
  const [roll, pitch] = [Math.sin(seconds * 1.7) * 0.9, Math.sin(seconds * 0.9 + 1) * 0.6];
  sim.setSensor('bmi160', {
    accelerationX: 9.81 * Math.sin(pitch),
    accelerationY: 9.81 * Math.cos(pitch) * Math.sin(roll),
    accelerationZ: 9.81 * Math.cos(pitch) * Math.cos(roll)
  });
}, 25);

require('./main');
