// Each loop is run on Gust's object, and then on the plain C binding's.
const { measure, plain, reportRatio } = require('./measure');

const ROUNDS = 2000;
const pin = require('gpio').open('led0');
const bus = require('i2c').open({ bus: 'test_i2c' });

function compare(figure, loopOn, ours, theirs) {
  const cost = measure(figure, ROUNDS, loopOn(ours));
  const plainCost = measure(`${figure}, C binding`, ROUNDS, loopOn(theirs));
  reportRatio(`${figure}, against the C binding`, cost / plainCost);
}

// As in most scripts, the object is a variable outside the function that loops.
const idle = (rounds) => {
  for (var i = 0; i < rounds; i++);
};
const callNothing = (object) => (rounds) => {
  for (var i = 0; i < rounds; i++) object.nothing(i & 1);
};
const write = (pin) => (rounds) => {
  for (var i = 0; i < rounds; i++) pin.write(i & 1);
};
const read = (pin) => (rounds) => {
  for (var i = 0; i < rounds; i++) pin.read();
};
const readRegister = (bus) => (rounds) => {
  for (var i = 0; i < rounds; i++) bus.burstRead(0x76, 2, 0x10);
};
const readNumber = (buffer) => (rounds) => {
  for (var i = 0; i < rounds; i++) buffer.readUInt16LE(i & 7);
};

const buffers = [bus, plain.bus].map((each) => each.burstRead(0x76, 16, 0x10));
console.assert(buffers.every((buffer) => buffer.readUInt16LE(2) === 0x1312));

measure('empty loop', ROUNDS, idle);
measure('a C function that does nothing', ROUNDS, callNothing(plain));
compare('pin.write', write, pin, plain.pin);
compare('pin.read', read, pin, plain.pin);
compare('I2C register read', readRegister, bus, plain.bus);
compare('readUInt16LE', readNumber, buffers[0], buffers[1]);
process.exit(0);
