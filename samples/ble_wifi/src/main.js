// Takes Wi-Fi credentials from a phone, over an encrypted link, and saves them once they work.
//
// Anyone in range can pair. So the device can be set up only while it has no network saved, and
// for two minutes after its button is pressed.
const ble = require('ble');
const gpio = require('gpio');
const wifi = require('wifi');

const uuid = (part) => `8f1c000${part}-52d7-4b0e-9a63-7c4e1f0b6d21`;
const SETUP_TIME = 120e3;
const WRITE_NOT_PERMITTED = 0x03;
const VALUE_NOT_ALLOWED = 0x13;
const ALREADY_IN_PROGRESS = 0xfe;

let isOpen = false;
let closing;
/** `idle`, `joining`, `joined`, or why it failed. Each fits the smallest notification. */
let progress = 'idle';
let notify = null;
let names = '';

function setProgress(word) {
  progress = word;
  console.log(`setup: ${word}`);
  notify?.(word);
}

async function open() {
  isOpen = true;
  clearTimeout(closing);
  closing = wifi.saved() ? setTimeout(close, SETUP_TIME) : undefined;
  ble.startAdvertising('Gust Wi-Fi', [uuid(0)]);
  // Fifteen names of 32 bytes fit the longest value.
  const networks = await wifi.scan().catch(() => []);
  const unique = new Set(networks.map(({ ssid }) => ssid).filter(Boolean));
  names = [...unique].slice(0, 15).join('\n');
}

function close() {
  isOpen = false;
  ble.stopAdvertising();
  ble.disconnect();
}

async function join({ ssid, password }) {
  setProgress('joining');
  try {
    await wifi.connect(ssid, password, { save: true });
    setProgress('joined');
    // The phone has a moment to hear of it.
    isOpen = false;
    clearTimeout(closing);
    closing = setTimeout(close, 5000);
  } catch (error) {
    setProgress(error.code || 'EINVAL');
  }
}

function parse(data) {
  try {
    const { ssid, password = '' } = JSON.parse(data.toString());
    return typeof ssid === 'string' && typeof password === 'string' ? { ssid, password } : null;
  } catch {
    return null;
  }
}

const reading = (text) => (offset, callback) => callback(0, Buffer.from(text()).slice(offset));

const characteristics = [
  // Takes {"ssid": "…", "password": "…"}.
  new ble.Characteristic({
    uuid: uuid(1),
    properties: ['write'],
    secure: ['write'],
    onWriteRequest(data, _offset, _withoutResponse, callback) {
      const credentials = parse(data);
      if (!isOpen) {
        callback(WRITE_NOT_PERMITTED);
      } else if (progress === 'joining') {
        callback(ALREADY_IN_PROGRESS);
      } else if (!credentials) {
        callback(VALUE_NOT_ALLOWED);
      } else {
        callback(this.RESULT_SUCCESS);
        join(credentials);
      }
    }
  }),
  new ble.Characteristic({
    uuid: uuid(2),
    properties: ['read', 'notify'],
    secure: ['read', 'notify'],
    onReadRequest: reading(() => progress),
    onSubscribe: (_maxValueSize, update) => (notify = update),
    onUnsubscribe: () => (notify = null)
  }),
  // The networks in range, strongest first, one on each line.
  new ble.Characteristic({
    uuid: uuid(3),
    properties: ['read'],
    secure: ['read'],
    onReadRequest: reading(() => names)
  })
];
ble.setServices([new ble.PrimaryService({ uuid: uuid(0), characteristics })]);

wifi.on('connect', ({ ssid }) => console.log(`on ${ssid} as ${wifi.status().address}`));
wifi.on('disconnect', ({ ssid, reason }) => console.log(`off ${ssid}: ${reason}`));

gpio.open({ pin: 'sw0', mode: 'in', edge: 'rising' }).onchange = open;
if (!wifi.saved()) {
  open();
}
