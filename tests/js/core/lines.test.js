// Each case's failing statement is as many lines below its first as the case says.
const { test, equal } = require('../harness');

const lineOf = (error) => Number(/lines\.test\.js:(\d+)/.exec(error.stack)[1]);

function failsBelow(distance, start, action) {
  try {
    action();
  } catch (error) {
    return equal(lineOf(error) - lineOf(start), distance);
  }
  throw new Error('nothing was thrown');
}

test('an error that no call raised has its own line', () => {
  failsBelow(3, new Error(), (list) => {
    const unit = String(2);
    // Nothing on the next line is a call.
    const size = list.length;
    return size * unit;
  });
  failsBelow(1, new Error(), (target) => {
    target.level = 1;
    String(target);
  });
  failsBelow(2, new Error(), () => {
    String(1);
    return notDeclared; // eslint-disable-line no-undef
  });
});

test('a statement with no code does not take the next one', () => {
  failsBelow(3, new Error(), (none) => {
    var unused;
    do {
      none.length;
    } while (unused);
  });
});

test('the head of a loop is not its body', () => {
  failsBelow(1, new Error(), (node = {}) => {
    while (node.next !== null) {
      node = node.next;
    }
  });
  failsBelow(1, new Error(), (node) => {
    for (; ; node = node.next) {
      String(node);
    }
  });
  failsBelow(3, new Error(), (node) => {
    do {
      String(node);
    } while (node.next);
  });
});

test('so it is after a pause, and in a catch', () => {
  function* steps(none) {
    yield 1;
    none.length;
  }
  failsBelow(-2, new Error(), () => [...steps()]);
  failsBelow(4, new Error(), (none) => {
    try {
      JSON.parse('{');
    } catch {
      none.length;
    }
  });
});
