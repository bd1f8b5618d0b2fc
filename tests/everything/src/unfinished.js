// main.c stops this in the middle of its handshake.
const tls = require('tls');

const host = '127.0.0.1';
const server = tls.createServer({ secTag: 1, requestCert: true }).listen(0, host);
tls.connect({ host, port: server.address().port, secTag: 2 });
