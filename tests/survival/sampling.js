const memory = require('test_memory');

/** Prints a line of JSON with what is in use, and the counts of the work done so far. */
exports.sample = (counts) => {
  const use = { script: memory.scriptHeap(), native: memory.nativeHeap() };
  console.log(JSON.stringify({ ...use, handles: memory.handles(), ...counts }));
};

exports.sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

exports.next = (emitter, event) => new Promise((resolve) => emitter.once(event, resolve));

/** Runs `main`. Any error at all ends the script with status 1. */
exports.run = (main) => {
  const fail = (error) => {
    console.error(error);
    process.exit(1);
  };
  process.on('uncaughtException', fail).on('unhandledRejection', fail);
  main().then(() => process.exit(0), fail);
};
