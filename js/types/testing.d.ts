// For tests: the world around the emulated board, test harnesses, and the diagnostic modules.

declare namespace Gust {
  /** A class, a pattern for the error's text, or the properties that it must have. */
  type ExpectedError = (new (...args: any[]) => unknown) | RegExp | object;
}

/** Only under `gust test`. */
declare module 'gust:test' {
  export const test: {
    /** Tests run in order. One fails if it throws or rejects, or if any error goes uncaught. */
    (name: string, body: () => unknown): void;
    skip(name: string, body?: () => unknown): void;
  };
  export const assert: {
    (value: unknown, message?: string): void;
    ok(value: unknown, message?: string): void;
    /** By `Object.is`. */
    equal(actual: unknown, expected: unknown, message?: string): void;
    notEqual(actual: unknown, unwanted: unknown, message?: string): void;
    /** By class and contents. */
    deepEqual(actual: unknown, expected: unknown, message?: string): void;
    throws(action: () => unknown, expected?: Gust.ExpectedError): void;
    rejects(promise: Promise<unknown>, expected?: Gust.ExpectedError): Promise<void>;
  };
  export function sleep(milliseconds?: number): Promise<void>;
}
