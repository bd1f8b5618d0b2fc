// The Heart Rate service, with a made-up pulse. Any fitness app can show it.
const ble = require('ble');

const HEART_RATE = '180d';
const SKIN_CONTACT = 0x06;
const CHEST = 1;

let pulse = 60;
let timer;

const measurement = new ble.Characteristic({
  uuid: '2a37',
  properties: ['notify'],
  onSubscribe(_maxValueSize, update) {
    timer = setInterval(() => {
      pulse = pulse < 120 ? pulse + 1 : 60;
      update([SKIN_CONTACT, pulse]);
    }, 1000);
  },
  onUnsubscribe() {
    clearInterval(timer);
  }
});

const location = new ble.Characteristic({ uuid: '2a38', properties: ['read'], value: [CHEST] });

ble.on('stateChange', (state) => {
  if (state === 'poweredOn') {
    ble.setServices([
      new ble.PrimaryService({ uuid: HEART_RATE, characteristics: [measurement, location] })
    ]);
    ble.startAdvertising('Gust Heart Rate', [HEART_RATE]);
  }
});
ble.on('advertisingStart', (error) => console.log(error || `advertising as ${ble.address}`));
ble.on('accept', (address) => console.log(`${address} connected`));
ble.on('disconnect', (address) => console.log(`${address} left`));
