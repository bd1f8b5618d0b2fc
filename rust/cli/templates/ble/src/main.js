// Offers the board's first LED over Bluetooth LE: write 1 or 0 to switch it.
// Whoever is in range can switch it: there is no pairing.
const ble = require('ble');
const gpio = require('gpio');

const SERVICE = '6d0f0001-5c3a-4b1e-9a57-2f8e1c7d4b90';
const SWITCH = '6d0f0002-5c3a-4b1e-9a57-2f8e1c7d4b90';
const { RESULT_SUCCESS, RESULT_INVALID_ATTRIBUTE_LENGTH } = ble.Characteristic;

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
led.write(false);

const ledSwitch = new ble.Characteristic({
  uuid: SWITCH,
  properties: ['read', 'write'],
  onReadRequest(offset, answer) {
    answer(RESULT_SUCCESS, [led.read()].slice(offset));
  },
  onWriteRequest(data, offset, _withoutResponse, answer) {
    if (offset !== 0 || data.length !== 1) {
      return answer(RESULT_INVALID_ATTRIBUTE_LENGTH);
    }
    led.write(data[0]);
    answer(RESULT_SUCCESS);
  }
});

ble.on('stateChange', (state) => {
  if (state === 'poweredOn') {
    ble.setServices([new ble.PrimaryService({ uuid: SERVICE, characteristics: [ledSwitch] })]);
    ble.startAdvertising('Gust LED', [SERVICE]);
  } else {
    console.warn(`Bluetooth is ${state}`);
  }
});
ble.on('advertisingStart', (error) => console.log(error ?? 'advertising as Gust LED'));

// For the tests.
module.exports = { SWITCH };
