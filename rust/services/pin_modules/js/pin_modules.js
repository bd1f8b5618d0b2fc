// The pin modules of early zephyr.js, in which each name stands for itself.
'use strict';

/**
 * @param {Record<string, number>} series For each prefix, how many names it has.
 * @param {string[]} others
 */
function layout(series, others) {
  /** @type {Record<string, string>} */
  var pins = {};
  Object.keys(series).forEach(function (prefix) {
    for (var i = 0; i < series[prefix]; i++) {
      pins[prefix + i] = prefix + i;
    }
  });
  others.forEach(function (name) {
    pins[name] = name;
  });
  return pins;
}

exports.arduino101 = layout({ IO: 14, LED: 3, A: 6, AD: 6, PWM: 4 }, []);
exports.k64f = layout({ D: 16, LED: 3, A: 8, PWM: 12 }, ['LEDR', 'LEDG', 'LEDB', 'SW2', 'SW3']);
delete exports.k64f.PWM4;
