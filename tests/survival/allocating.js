// Reaches the places where the engine carries on after a failed allocation, instead of giving up.

const attempts = [
  () =>
    Function(`
      class Base { #kept = 1; static make = async function* ({ a = [1], ...rest }) { yield* a; }; }
      outer: for (const [key] of [[\`\${1n}\\u0041\`]]) try { continue outer; } finally { /a+/u; }
      switch (0) { case 1: default: return (value) => value?.['a'] ?? new Base(); }`)()(),
  () => [new Array(20), [1, 2, 3].map(String), Array.from('abc').concat([1]).splice(1, 2)],
  () => [((...rest) => [...rest])(1, 2, 3), Object.entries({ a: 1 }), 'a,b'.split(',')],
  () => [JSON.parse('[[1, 2]]'), /(a)(b)/.exec('ab'), Promise.all([1]), new AggregateError([1])],
  () => [new Uint16Array(8).fill(1).slice(1).sort(), new DataView(new ArrayBuffer(8)).getInt8(0)],
  () => [Buffer.concat([Buffer('text'), Buffer(4)]).toString('hex'), Buffer([1]).readUInt8(0)],
  () => `${(BigInt('12345678901234567890') ** 3n / 98765432109876543n) << 70n}`,
  () => Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`key${index}`, index])).key3,
  () => setTimeout(() => {}, 1, 'argument')
];

for (const attempt of attempts) {
  try {
    attempt();
  } catch (error) {
    // The parser throws null when it has no memory.
    console.log(error === null ? 'parser' : error.name);
  }
}
console.log('done');
