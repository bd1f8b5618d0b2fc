const { mark } = require('stopwatch');

// The second call times a call, so that the first one's own cost can be taken off.
require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' }).onchange = () => {
  mark();
  mark();
};
