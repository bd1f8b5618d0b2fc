// A log of numbers in two files. The older is dropped when the newer is full.

const fs = require('fs');

const WIDTH = 16;
const LINES = 200;
const line = (number) => `minute ${String(number).padStart(WIDTH - 8)}\n`;

exports.add = (number) => {
  if (fs.statSync('log')?.size >= LINES * WIDTH) {
    fs.renameSync('log', 'log.old');
  }
  fs.appendFileSync('log', line(number));
};

/** The first and last numbers. It throws unless each between them is there, whole. */
exports.check = () => {
  let first = 0;
  let last = 0;
  const room = Buffer.alloc(WIDTH);
  for (const name of ['log.old', 'log'].filter((name) => fs.existsSync(name))) {
    const file = fs.openSync(name, 'r');
    for (let at = 0, count; (count = fs.readSync(file, room, 0, WIDTH, at)); at += WIDTH) {
      const text = room.toString('utf8', 0, count);
      last = first ? last + 1 : (first = Number(text.slice(7)));
      console.assert(text === line(last), `${name} has ${text} for ${last}`);
    }
    fs.closeSync(file);
  }
  return [first, last];
};
