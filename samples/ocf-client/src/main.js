// Toggles every OCF light on the network each two seconds, as they come and until they go.
const ocf = require('ocf');

function blink(client, light) {
  const timer = setInterval(() => {
    const { deviceId, resourcePath, properties } = light;
    client
      .update({ deviceId, resourcePath, properties: { value: !properties.value } })
      .catch((error) => console.error(`cannot toggle ${resourcePath}: ${error.message}`));
  }, 2000);

  // Listening keeps `light.properties` up to date, whoever switches it.
  light.on('update', () => console.log(`the light is ${light.properties.value ? 'on' : 'off'}`));
  light.on('delete', () => {
    clearInterval(timer);
    console.log('the light has gone');
  });
}

ocf.start('client').then((client) =>
  client.findResources({ resourceType: 'oic.r.switch.binary' }, (light) => {
    console.log(`found ocf://${light.deviceId}${light.resourcePath}`);
    blink(client, light);
  })
);
