// Switches the board's first LED when a WebSocket client sends "on" or "off".
// Whoever can reach the port can switch it: there is no login.
const gpio = require('gpio');
const { Server } = require('ws');

const led = gpio.open({ pin: 'led0', initial: 0, onExit: 0 });
led.write(false);
const state = () => (led.read() ? 'on' : 'off');

// On a PC, an argument can name another port.
const port = Number(process.argv[2] ?? 8080);
const server = new Server({ port, maxPayload: 64 }, () => {
  console.log(`listening on port ${server.address()?.port}`);
});

server.on('connection', (socket) => {
  socket.send(state());
  socket.on('error', (error) => console.warn(error.message));
  socket.on('message', (message) => {
    const command = message.toString();
    if (command !== 'on' && command !== 'off') {
      return socket.send('send "on" or "off"');
    }
    led.write(command === 'on');
    server.clients.forEach((client) => client.send(state()));
  });
});

// For the tests.
module.exports = server;
