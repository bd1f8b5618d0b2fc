// Against the emulated board's USB host. tests/webusb runs the module on Zephyr's USB stack.
const { test, equal, throws, sleep } = require('../../../../tests/js/harness');
const { usb } = require('sim');

test('there is no device until the module is required', () => {
  throws(() => usb.send([1]), 'InvalidAccessError');
});

test('the landing page', () => {
  const webusb = require('webusb');
  webusb.setURL('é'.repeat(126));
  throws(() => webusb.setURL('x'.repeat(253)), 'RangeError');
  throws(() => webusb.setURL(), 'TypeError');
  equal(usb.url(), 'é'.repeat(126));
});

test('a write that does not fit queues nothing', () => {
  const webusb = require('webusb');
  webusb.write(Buffer(510));
  throws(() => webusb.write([1, 2]), 'RangeError', 'CONFIG_GUST_WEBUSB_BUFFER_SIZE');
  webusb.write([3]);
  throws(() => webusb.write('text'), 'TypeError');
  const received = usb.receive();
  equal([received.length, received[510], usb.receive().length], [511, 3, 0]);
});

test('each packet is one event', async () => {
  const sizes = [];
  usb.send(Buffer(130));
  require('webusb').on('read', (packet) => sizes.push(packet.length));
  usb.send('a');
  await sleep(1);
  equal(sizes, [64, 64, 2, 1]);
});
