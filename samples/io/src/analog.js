// Prints the level on A0 whenever it changes.
const knob = require('aio').open({ pin: 'A0', precision: 8 });

const show = (level) => console.log(`A0 is at ${Math.round((level / 255) * 100)}%`);

knob.readAsync(show);
knob.on('change', show);
