// Blinks the board's first LED.
const gpio = require('gpio');

const led = gpio.open('led0');
let isLit = false;

setInterval(() => {
  isLit = !isLit;
  led.write(isLit);
}, 500);

console.log('blinking led0');
