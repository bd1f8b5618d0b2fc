// Prints how far the board is tilted, twice a second.
const sensor = new Accelerometer({ frequency: 2 });

sensor.onchange = ({ reading: { x, y, z } }) => {
  const degrees = (Math.atan2(Math.hypot(x, y), z) * 180) / Math.PI;
  console.log(`tilted by ${degrees.toFixed(0)} degrees`);
};
sensor.onerror = ({ error }) => console.error(error);
sensor.start();
