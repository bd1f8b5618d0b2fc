// A temperature sensor that notifies when its reading changes. Try: gust ocf observe /temperature
const ocf = require('ocf');

const sensor = new TemperatureSensor({ frequency: 1 });

async function main() {
  const device = { name: 'Thermometer', types: ['oic.d.sensor'] };
  const server = await ocf.start('server', { device });
  const resource = await server.register({
    resourcePath: '/temperature',
    resourceTypes: ['oic.r.temperature'],
    interfaces: ['oic.if.s'],
    properties: { units: 'C' },
    // Other stacks expect 21.0 here, and would ignore 21.
    floatProperties: ['temperature']
  });

  sensor.onchange = ({ reading: { celsius } }) => {
    const temperature = Math.round(celsius * 10) / 10;
    if (temperature !== resource.properties.temperature) {
      resource.properties.temperature = temperature;
      console.log(`${temperature} C`);
      resource.notify();
    }
  };
  sensor.onerror = ({ error }) => console.error(error);
  sensor.start();
}

main();
