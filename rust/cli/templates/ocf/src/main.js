// Serves the board's first LED as an OCF switch. Try: gust ocf post /led '{"value": true}'
// Whoever can reach the device can switch it: the traffic is not secured.
const gpio = require('gpio');
const ocf = require('ocf');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
led.write(false);

async function serve() {
  const server = await ocf.start('server', { device: { name: 'LED' } });
  const resource = await server.register({
    resourcePath: '/led',
    resourceTypes: ['oic.r.switch.binary'],
    properties: { value: false }
  });

  resource.onupdate((request) => {
    if (typeof request.data.value !== 'boolean') {
      return request.respondWithError(new TypeError('value must be true or false'));
    }
    resource.properties.value = request.data.value;
    led.write(request.data.value);
    resource.notify();
    return request.respond();
  });
  console.log('serving /led');
  return resource;
}

// For the tests.
module.exports = serve();
