const stopwatch = require('stopwatch');

process.on('uncaughtException', (error) => {
  console.error(error);
  process.exit(1);
});
stopwatch.installPlainBinding();

exports.plain = global.plain;

/** Reports and returns the cost of each of the `rounds` that `action` makes. */
exports.measure = (figure, rounds, action) => {
  stopwatch.start();
  action(rounds);
  stopwatch.stop();
  return stopwatch.report(figure, rounds);
};

exports.reportRatio = (figure, ratio) => {
  console.log(`{"figure": "${figure}", "value": ${ratio.toFixed(2)}, "unit": "times"}`);
};
