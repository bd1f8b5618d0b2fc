// What one module takes of both heaps, in a script that has nothing else.

const { scriptHeap, nativeHeap } = require('test_memory');
const name = require('stopwatch').subject();

const before = scriptHeap() + nativeHeap();
require(name);
const taken = scriptHeap() + nativeHeap() - before;

console.log(`{"figure": "heap for ${name}", "value": ${taken}, "unit": "bytes"}`);
process.exit(0);
