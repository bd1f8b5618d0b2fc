// testcase.yaml expects an error from line 9.
import { Counter } from './counter';
import { limit } from './settings.json';

const counter = new Counter(limit);
counter.next();
console.log(`counted to ${counter.next()}`);

counter.next();
