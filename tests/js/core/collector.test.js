const { test, equal, leavesNothing } = require('../harness');
const { scriptHeap } = require('test_memory');

test('a class inside a function is freed', () =>
  leavesNothing(300, () => {
    scriptHeap();
    class Base {
      at = 0;
    }
    class Cursor extends Base {
      static #count = 1;
      step() {
        return super.constructor && Cursor.#count;
      }
    }
    new Cursor().step();
  }));

test('a class lives as long as its methods need it', () => {
  const instance = new (class {
    #value = 7;
    read() {
      return this.#value;
    }
  })();
  Object.getPrototypeOf(instance).constructor = Object;
  const { greet } = class extends class {
    greet() {
      return 'hello';
    }
  } {
    greet() {
      return super.greet();
    }
  }.prototype;
  for (let round = 0; round < 3; round++) {
    scriptHeap();
    Array.from({ length: 60 }, (_, index) => [`s${index}`, { index }, () => index]);
  }
  equal([instance.read(), greet()], [7, 'hello']);
});

test('an object can be referred to thousands of times from outside the heap', () =>
  leavesNothing(200, (round) => {
    if (round >= 2) {
      return;
    }
    const count = (...all) => (scriptHeap(), all.length);
    equal(count(...new Array(2100).fill({ only: 'these refer to it' })), 2100);
  }));
