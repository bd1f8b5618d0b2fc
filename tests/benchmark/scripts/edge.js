const { endLap } = require('./measure').plain;

require('gpio').open({ pin: 'sw0', mode: 'in', edge: 'any' }).onchange = () => {
  endLap();
};
