// The board's LED as an OCF light. Try: gust ocf post /light '{"value": true}'
const gpio = require('gpio');
const ocf = require('ocf');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });

async function main() {
  const server = await ocf.start('server', { device: { name: 'Light', types: ['oic.d.light'] } });
  const light = await server.register({
    resourcePath: '/light',
    resourceTypes: ['oic.r.switch.binary'],
    interfaces: ['oic.if.a'],
    properties: { value: false }
  });

  light.onupdate((request) => {
    const { value } = request.data;
    if (typeof value !== 'boolean') {
      return request.respondWithError(new TypeError('value must be true or false'));
    }
    led.write(value ? 1 : 0);
    light.properties.value = value;
    console.log(value ? 'on' : 'off');
    light.notify();
    return request.respond(light.properties);
  });
  console.log(`the light is ocf://${server.device.uuid}/light`);
}

main();
