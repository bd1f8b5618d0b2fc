// Lights the LED while the button is held.
const gpio = require('gpio');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
const button = gpio.open({ pin: 'sw0', mode: 'in', edge: 'any' });

led.write(button.read());
button.onchange = ({ value }) => {
  led.write(value);
  console.log(value ? 'pressed' : 'released');
};
