// The Environmental Sensing service, from the board's thermometer. With no other, that is the chip's.
const peripheral = require('bluetooth-peripheral');

const ENVIRONMENTAL_SENSING = '181a';
const UNKNOWN = -0x8000;

const sensor = new TemperatureSensor({ frequency: 1 });

/** The temperature as Bluetooth gives it, in hundredths of a degree Celsius. */
function encoded() {
  const value = Buffer.alloc(2);
  value.writeInt16LE(sensor.celsius === null ? UNKNOWN : Math.round(sensor.celsius * 100), 0);
  return value;
}

const temperature = new peripheral.Characteristic({
  uuid: '2a6e',
  flags: ['read', 'notify'],
  descriptors: [{ uuid: '2901', value: 'Temperature', flags: ['read'] }]
});
temperature.onread((request) => request.respond(encoded().slice(request.offset)));
temperature.startNotifications();

let latest;
sensor.onreading = () => {
  if (sensor.celsius !== latest) {
    latest = sensor.celsius;
    temperature.notify();
  }
};
sensor.onerror = ({ error }) => console.error(error);
sensor.start();

peripheral.addService({
  uuid: ENVIRONMENTAL_SENSING,
  primary: true,
  characteristics: [temperature]
});
peripheral
  .startAdvertising({ uuids: [ENVIRONMENTAL_SENSING], scanResponse: { name: peripheral.name } })
  .then(() => console.log(`advertising as ${peripheral.address}`), console.error);
