// Fades an LED on PWM0, which is the header's D3, up and down once every two seconds.
const led = require('pwm').open('PWM0');

setInterval(() => {
  const brightness = Math.sin((Math.PI * performance.now()) / 2000) ** 2;
  led.write({ period: 2, dutyCycle: 100 * brightness });
}, 20);
