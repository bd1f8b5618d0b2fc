// One of each thing that a script can wait for, none of which comes.
const ignore = () => {};

require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' }).onchange = ignore;
require('net').createServer(ignore).listen(8000);
require('dgram').createSocket('udp4').on('message', ignore).bind(8000);
setTimeout(ignore, 3600 * 1000);
