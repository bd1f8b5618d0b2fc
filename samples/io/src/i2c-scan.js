// Lists the devices on the first I2C bus.
const bus = require('i2c').open({ bus: 0 });

const found = [];
// The addresses outside this range are reserved.
for (let address = 0x08; address <= 0x77; address++) {
  try {
    bus.read(address, 1);
    found.push(`0x${address.toString(16)}`);
  } catch {
    // Nothing acknowledged.
  }
}
console.log(`I2C devices: ${found.join(' ') || 'none'}`);
