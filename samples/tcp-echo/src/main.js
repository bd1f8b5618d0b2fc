// Sends back whatever it is sent. Try it with `nc ADDRESS 4242`.
const net = require('net');
const netconfig = require('netconfig');

const server = net.createServer((socket) => {
  // Stop reading while the peer is slow to take the echo.
  socket.on('data', (data) => socket.write(data) || socket.pause());
  socket.on('drain', () => socket.resume());
  socket.on('error', (error) => console.error(`${socket.remoteAddress}: ${error.message}`));
});

server.listen(Number(process.argv[2] || 4242));

netconfig.on('netup', () => {
  const bound = server.address();
  console.log(`echoing on ${bound?.address} port ${bound?.port}`);
});
