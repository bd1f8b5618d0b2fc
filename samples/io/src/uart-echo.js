// Sends back whatever comes in on the console's serial port.
const port = require('uart').open('tty0');

port.setReadRange(1, 64);
port.on('data', (data) => port.write(data));
