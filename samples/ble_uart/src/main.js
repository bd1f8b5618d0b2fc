// The Nordic UART Service, which Bluetooth terminal apps speak. It sends back what it receives.
const ble = require('ble');

const SERVICE = '6e400001-b5a3-f393-e0a9-e50e24dcca9e';
const MAX_BACKLOG = 2048;
const INSUFFICIENT_RESOURCES = 0x11;

let backlog = Buffer.alloc(0);
let link = null;

// One part at a time, each when the last has gone, so a slow link loses nothing.
function sendNext() {
  link.isBusy = backlog.length > 0;
  if (link.isBusy) {
    link.update(backlog.slice(0, link.maxValueSize));
    backlog = backlog.slice(link.maxValueSize);
  }
}

/** Queues bytes for the terminal, and says whether there was room. */
function send(data) {
  if (!link || backlog.length + data.length > MAX_BACKLOG) {
    return false;
  }
  backlog = Buffer.concat([backlog, data]);
  if (!link.isBusy) {
    sendNext();
  }
  return true;
}

const receiver = new ble.Characteristic({
  uuid: '6e400002-b5a3-f393-e0a9-e50e24dcca9e',
  properties: ['write', 'writeWithoutResponse'],
  onWriteRequest(data, _offset, _withoutResponse, callback) {
    const isQueued = send(data);
    console.log(`${data.length} bytes ${isQueued ? 'echoed' : 'could not be echoed'}`);
    callback(isQueued ? this.RESULT_SUCCESS : INSUFFICIENT_RESOURCES);
  }
});

const transmitter = new ble.Characteristic({
  uuid: '6e400003-b5a3-f393-e0a9-e50e24dcca9e',
  properties: ['notify'],
  onSubscribe(maxValueSize, update) {
    link = { maxValueSize, update, isBusy: false };
  },
  onUnsubscribe() {
    link = null;
    backlog = Buffer.alloc(0);
  },
  onNotify() {
    if (link) {
      sendNext();
    }
  }
});

ble.setServices([
  new ble.PrimaryService({ uuid: SERVICE, characteristics: [receiver, transmitter] })
]);
ble.startAdvertising('Gust UART', [SERVICE], (error) => console.log(error || 'advertising'));

// A serial line has one far end.
ble.on('accept', () => ble.stopAdvertising());
ble.on('disconnect', () => ble.startAdvertising('Gust UART', [SERVICE]));
