// Blinks the board's first LED.
const gpio = require('gpio');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
let isLit = false;

setInterval(() => {
  isLit = !isLit;
  led.write(isLit);
}, 500);

console.log('blinking led0');
