// Dies in the way that the test has chosen.

const ways = {
  memory() {
    for (let all = []; ;) all = [all, {}];
  },
  loop() {
    for (;;);
  },
  builtin() {
    [].includes.call({ length: 2 ** 50 }, 1);
  },
  error() {
    throw new Error('on purpose');
  },
  watchdog() {
    require('watchdog').start(100);
  }
};

ways[require('test').way()]();
