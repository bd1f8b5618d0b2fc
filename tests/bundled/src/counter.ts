// testcase.yaml expects an error from line 11.
export class Counter {
  #count = 0;

  constructor(private limit: number) {}

  next(): number {
    if (this.#count === this.limit) {
      // The bundle has neither this comment nor these braces, so its lines differ.

      throw new RangeError('over the limit');
    }
    return ++this.#count;
  }
}

export const unused = () => 'left out';
