// The OCF peer of traffic.js. For each round that it is asked for, it asks for one in return.
const { exchange, find, serve } = require('./ocf_rounds');

find('/device').then((device) => serve('/peer', (round) => exchange(device, round)));
