// Blinks the board's first LED. The first button, if there is one, pauses it while held.
const gpio = require('gpio');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
let isLit = false;
let isPaused = false;

setInterval(() => {
  if (!isPaused) {
    isLit = !isLit;
    led.write(isLit);
  }
}, 250);

try {
  const button = gpio.open({ pin: 'sw0', mode: 'in', edge: 'any' });
  button.onchange = (event) => {
    isPaused = event.value === 1;
  };
} catch (error) {
  console.log(`blinking without a button (${error})`);
}
