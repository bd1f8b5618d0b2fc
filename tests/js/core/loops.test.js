const { test, equal } = require('../harness');

/** Runs a loop that is given a list to put closures in, and gives what they then return. */
function captured(loop) {
  const readers = [];
  loop((read) => readers.push(read));
  return readers.map((read) => read()).join();
}

test('each turn has its own variable after continue', () => {
  const turns = captured((keep) => {
    for (let i = 0; i < 4; i++) {
      keep(() => i);
      if (i === 1) continue;
      if (i === 2) break;
    }
  });
  equal(turns, '0,1,2');
});

test('with no step, a switch or a finally', () => {
  const turns = captured((keep) => {
    for (let i = 0; i++ < 3;) {
      try {
        switch (i) {
          case 1:
            continue;
        }
      } finally {
        keep(() => i);
      }
    }
  });
  equal(turns, '1,2,3');
});

test('with labels', () => {
  const turns = captured((keep) => {
    _a: for (let i = 0; i < 3; i++)
      _b: for (let j = 0; j < 3; j++) {
        keep(() => `${i}${j}`);
        if (j === 0) continue _b;
        for (const k of [i]) if (k < 2) continue _a;
        break _a;
      }
  });
  equal(turns, '00,01,10,11,20,21');
});

test('for closures in the head, in a class and in other loops', () => {
  const inHead = captured((keep) => {
    for (let i = 0; keep(() => i), i < 2; i++) continue;
  });
  const inClass = captured((keep) => {
    for (let i = 0; i < 2; i++) {
      class Holder {
        value = i;
      }
      keep(() => new Holder().value);
      continue;
    }
  });
  const inOthers = captured((keep) => {
    for (let value of [0, 1]) {
      keep(() => value);
      continue;
    }
    for (let key in [0, 1]) {
      keep(() => key);
      continue;
    }
  });
  equal([inHead, inClass, inOthers], ['0,1,2', '0,1', '0,1,0,1']);
});

test('across await', async () => {
  const readers = [];
  for (let i = 0; i < 2; i++) {
    readers.push(() => i);
    if (await true) continue;
  }
  equal([readers[0](), readers[1]()], [0, 1]);
});
