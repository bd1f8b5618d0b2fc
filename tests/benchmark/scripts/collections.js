// The cost of an operation on a collection of 100 entries, and on one of 10,000.
const { measure, reportRatio } = require('./measure');

// Enough for the large table to be rebuilt several times as its entries are replaced.
const ROUNDS = 20000;

const OPERATIONS = {
  'find one': (table, key) => table.has(key),
  'delete one and add it': (table, key) => table.delete(key) && add(table, key),
  'add one and delete it': (table, key, absent) => add(table, absent).delete(absent)
};

const add = (table, key) => (table.add ? table.add(key) : table.set(key, 1));

function costs(Collection, makeKey, count) {
  const keys = Array.from({ length: count }, (_, index) => makeKey(index));
  const table = keys.reduce(add, new Collection());
  const absent = makeKey(count);
  return Object.entries(OPERATIONS).map(([name, operate]) =>
    measure(`${Collection.name}: ${name}, ${count} entries`, ROUNDS, () => {
      for (let round = 0; round < ROUNDS; round++) {
        operate(table, keys[(round * 7919) % count], absent);
      }
    })
  );
}

for (const [Collection, makeKey] of [
  [Map, (index) => `k${index}`],
  [Set, (index) => index],
  [WeakMap, () => ({})],
  [WeakSet, () => ({})]
]) {
  const few = costs(Collection, makeKey, 100);
  const many = costs(Collection, makeKey, 10000);
  Object.keys(OPERATIONS).forEach((name, index) =>
    reportRatio(`${Collection.name}: ${name}, 10000 against 100`, many[index] / few[index])
  );
}
process.exit(0);
