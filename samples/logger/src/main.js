// Logs the temperature to a CSV file. When that is full it becomes the old one, so the log never
// outgrows the volume. Each line is on flash before the next is taken.
const fs = require('fs');

const LOG = 'temperature.csv';
const OLD_LOG = 'temperature.old.csv';
const MAX_BYTES = 3000;
const SECONDS_BETWEEN = 60;

// There is no calendar, so a line is dated by the number of the boot and the time since.
const boot = Number(fs.readFileSync('boots', 'utf8') ?? 0) + 1;
fs.writeFileSync('boots', String(boot));

const sensor = new TemperatureSensor();

sensor.onreading = () => {
  const line = [boot, Math.round(process.uptime()), sensor.celsius?.toFixed(2)].join(',');
  sensor.stop();
  if ((fs.statSync(LOG)?.size ?? 0) >= MAX_BYTES) {
    fs.renameSync(LOG, OLD_LOG);
  }
  const heading = fs.statSync(LOG)?.size ? '' : 'boot,seconds,celsius\n';
  fs.appendFileSync(LOG, `${heading}${line}\n`);
  console.log(line);
};
sensor.onerror = ({ error }) => console.error(error);
sensor.start();
setInterval(() => sensor.start(), SECONDS_BETWEEN * 1000);
