// 'boiler' is the module that main.c registers.
const boiler = require('boiler');

let isHeating = false;

boiler.on('temperature', (celsius) => {
  const shouldHeat = celsius < (isHeating ? 60 : 55);
  if (shouldHeat !== isHeating) {
    isHeating = shouldHeat;
    console.log(`JS: ${celsius} degrees`);
    boiler.setHeater(isHeating);
  }
});
