// The globals, and the modules that every build has. Times are in milliseconds.

declare namespace Gust {
  type Constants<Names extends string> = Readonly<Record<Names, number>>;

  /** Numbers are taken modulo 256. */
  type Bytes = Uint8Array | readonly number[];
  /** A string is sent as UTF-8. */
  type Data = Bytes | string;
  type Encoding =
    | 'utf8'
    | 'utf-8'
    | 'ascii'
    | 'hex'
    | 'base64'
    | 'base64url'
    | 'latin1'
    | 'binary'
    | 'utf16le'
    | 'utf-16le'
    | 'ucs2'
    | 'ucs-2';

  /** A property that holds one handler, which is looked up each time that it is due. */
  type Handler<This, Args extends unknown[] = []> = ((this: This, ...args: Args) => void) | null;

  /** A constructor that works with or without `new`. */
  interface Constructor<Instance, Args extends unknown[] = []> {
    new (...args: Args): Instance;
    (...args: Args): Instance;
    readonly prototype: Instance;
  }

  /** A failure of a file or a socket. */
  interface CodedError extends Error {
    /** The POSIX name, such as `'ENOENT'`. */
    code: string;
    /** Negative. */
    errno: number;
  }

  type AnyEvents = Record<string | symbol, any[]>;
  type Listener<This, Args> = (this: This, ...args: Args extends unknown[] ? Args : never) => void;

  /** `Events` has the arguments of each event. */
  interface EventEmitter<Events = AnyEvents> {
    on<Name extends keyof Events>(name: Name, listener: Listener<this, Events[Name]>): this;
    addListener<Name extends keyof Events>(
      name: Name,
      listener: Listener<this, Events[Name]>
    ): this;
    once<Name extends keyof Events>(name: Name, listener: Listener<this, Events[Name]>): this;
    prependListener<Name extends keyof Events>(
      name: Name,
      listener: Listener<this, Events[Name]>
    ): this;
    off<Name extends keyof Events>(name: Name, listener: Listener<this, Events[Name]>): this;
    removeListener<Name extends keyof Events>(
      name: Name,
      listener: Listener<this, Events[Name]>
    ): this;
    removeAllListeners(name?: keyof Events): this;
    /** Says whether there was a listener. It never throws what a listener did. */
    emit<Name extends keyof Events>(
      name: Name,
      ...args: Parameters<Listener<this, Events[Name]>>
    ): boolean;
    listeners<Name extends keyof Events>(name: Name): Listener<this, Events[Name]>[];
    listenerCount(name: keyof Events): number;
    eventNames(): (string | symbol)[];
    getMaxListeners(): number;
    /** Going over it only warns. 0 is no limit. */
    setMaxListeners(count: number): this;
  }

  interface Console {
    log(...values: unknown[]): void;
    info(...values: unknown[]): void;
    debug(...values: unknown[]): void;
    warn(...values: unknown[]): void;
    error(...values: unknown[]): void;
    /** Throws an `AssertionError` if `value` is falsy. */
    assert(value: unknown, ...message: unknown[]): void;
    time(label: string): void;
    timeEnd(label: string): void;
  }

  /** Its methods need `CONFIG_GUST_NODE_EXTRAS`. */
  interface Timer {
    /** Has a host build wait for it, as it does at first. */
    ref(): this;
    /** Lets a host build exit without waiting for it. */
    unref(): this;
    hasRef(): boolean;
    /** Starts its delay again, even if it has fired, unless it was cleared. */
    refresh(): this;
    /** Clears it. */
    close(): this;
  }

  interface Timers {
    setTimeout<Args extends unknown[]>(
      callback: (...args: Args) => void,
      delay?: number,
      ...args: Args
    ): Timer;
    setTimeout(callback: (nothing: any) => void, delay?: number): Timer;
    /** Keeps its phase, and drops the ticks that it missed. */
    setInterval<Args extends unknown[]>(
      callback: (...args: Args) => void,
      delay?: number,
      ...args: Args
    ): Timer;
    setImmediate<Args extends unknown[]>(callback: (...args: Args) => void, ...args: Args): Timer;
    setImmediate(callback: (nothing: any) => void): Timer;
    clearTimeout(timer?: Timer | null): void;
    clearInterval(timer?: Timer | null): void;
    clearImmediate(timer?: Timer | null): void;
    queueMicrotask(callback: () => void): void;
  }

  interface Process extends EventEmitter<{
    uncaughtException: [error: any];
    unhandledRejection: [reason: any, promise: Promise<unknown>];
  }> {
    /** `['gust', script]`, and on a PC the script's arguments. */
    argv: string[];
    readonly platform: 'zephyr';
    /** Gust's. */
    readonly version: string;
    /** Ends the script at once. No `finally` block runs. */
    exit(code?: number): never;
    /** In bytes, after collecting garbage. `external` is the native heap in use. */
    memoryUsage(): Record<'rss' | 'heapTotal' | 'heapUsed' | 'external' | 'arrayBuffers', number>;
    nextTick<Args extends unknown[]>(callback: (...args: Args) => void, ...args: Args): void;
    /** In seconds. */
    uptime(): number;
  }

  type NumberFormat =
    | `${'UInt' | 'Uint' | 'Int'}8`
    | `${`${'UInt' | 'Uint' | 'Int'}${16 | 32}` | 'Float' | 'Double'}${'LE' | 'BE'}`;

  type BufferNumbers = Record<`read${NumberFormat}`, (offset?: number) => number> &
    Record<`write${NumberFormat}`, (value: number, offset?: number) => number>;

  type SizedFormat = `${'UInt' | 'Uint' | 'Int'}${'LE' | 'BE'}`;
  type BigFormat = `Big${'UInt' | 'Uint' | 'Int'}64${'LE' | 'BE'}`;
  type Codec = 'ascii' | 'base64' | 'base64url' | 'hex' | 'latin1' | 'ucs2' | 'utf8';

  /** These need `CONFIG_GUST_NODE_EXTRAS`. A value that does not fit is a `RangeError`. */
  type BufferExtras = Record<`read${SizedFormat}`, (offset: number, width: number) => number> &
    Record<`write${SizedFormat}`, (value: number, offset: number, width: number) => number> &
    Record<`read${BigFormat}`, (offset?: number) => bigint> &
    Record<`write${BigFormat}`, (value: bigint, offset?: number) => number> &
    Record<`${Codec}Slice`, (start?: number, end?: number) => string> &
    Record<`${Codec}Write`, (text: string, offset?: number, length?: number) => number> &
    Record<`swap${16 | 32 | 64}`, () => Buffer> & {
      inspect(): string;
      readonly parent: ArrayBuffer;
      readonly offset: number;
    };

  interface BufferConstructor {
    /** Of zeros, or a copy. */
    new (sizeOrBytes: number | Bytes): Buffer;
    new (text: string, encoding?: Encoding): Buffer;
    (sizeOrBytes: number | Bytes): Buffer;
    (text: string, encoding?: Encoding): Buffer;
    readonly prototype: Buffer;
    from(data: Data | ArrayLike<number>, encoding?: Encoding): Buffer;
    /** Shares the memory. */
    from(memory: ArrayBuffer, offset?: number, length?: number): Buffer;
    alloc(size: number, fill?: number | Data, encoding?: Encoding): Buffer;
    allocUnsafe(size: number): Buffer;
    allocUnsafeSlow(size: number): Buffer;
    of(...bytes: number[]): Buffer;
    /** `offset` and `length` count elements. Needs `CONFIG_GUST_NODE_EXTRAS`. */
    copyBytesFrom(view: ArrayBufferView, offset?: number, length?: number): Buffer;
    compare(first: Uint8Array, second: Uint8Array): -1 | 0 | 1;
    isEncoding(name: unknown): name is Encoding;
    /** Has no effect, as there is no pool. */
    poolSize: number;
    concat(parts: readonly Uint8Array[], length?: number): Buffer;
    isBuffer(value: unknown): value is Buffer;
    byteLength(data: string | ArrayBufferView | ArrayBuffer, encoding?: Encoding): number;
  }

  type ErrorClass = Constructor<Error, [message?: string, options?: { cause?: unknown }]>;
}

interface Buffer extends Uint8Array<ArrayBuffer>, Gust.BufferNumbers, Gust.BufferExtras {
  /** `ascii` clears the top bit, and ends at the first 0. */
  toString(encoding?: Gust.Encoding, start?: number, end?: number): string;
  /** Gives the count of bytes written. */
  write(text: string, offset?: number, length?: number, encoding?: Gust.Encoding): number;
  write(text: string, offset: number, encoding: Gust.Encoding): number;
  write(text: string, encoding: Gust.Encoding): number;
  /** A number is repeated as four bytes, high first. */
  fill(value: number | Gust.Data, offset?: number, end?: number, encoding?: Gust.Encoding): this;
  /** Throws a `RangeError` if the range does not fit in the target. */
  copy(target: Uint8Array, targetStart?: number, sourceStart?: number, sourceEnd?: number): number;
  /** Shares the memory. */
  slice(start?: number, end?: number): Buffer;
  subarray(start?: number, end?: number): Buffer;
  equals(other: Uint8Array): boolean;
  indexOf(value: number | string | Uint8Array, from?: number, encoding?: Gust.Encoding): number;
  lastIndexOf(value: number | string | Uint8Array, from?: number, encoding?: Gust.Encoding): number;
  includes(value: number | string | Uint8Array, from?: number, encoding?: Gust.Encoding): boolean;
  compare(
    target: Uint8Array,
    targetStart?: number,
    targetEnd?: number,
    sourceStart?: number,
    sourceEnd?: number
  ): -1 | 0 | 1;
  /** The same as `toString`. */
  toLocaleString(encoding?: any, start?: any, end?: number): string;
  toJSON(): { type: 'Buffer'; data: number[] };
}

interface ImportMeta {
  url: string;
}

declare var global: typeof globalThis;
declare var module: { exports: any };
declare var exports: any;
declare function require(name: string): any;

declare var Buffer: Gust.BufferConstructor;
declare var console: Gust.Console;
declare var print: Gust.Console['log'];
declare var process: Gust.Process;
declare var performance: {
  /** Since boot, with a fraction. */
  now(): number;
};
declare var MathStubs: { random(): number };

declare var setTimeout: Gust.Timers['setTimeout'];
declare var setInterval: Gust.Timers['setInterval'];
declare var setImmediate: Gust.Timers['setImmediate'];
declare var clearTimeout: Gust.Timers['clearTimeout'];
declare var clearInterval: Gust.Timers['clearInterval'];
declare var clearImmediate: Gust.Timers['clearImmediate'];
declare var queueMicrotask: Gust.Timers['queueMicrotask'];

/** Ends the script after this turn, releasing all that it holds. */
declare function stopJS(): void;

declare var NetworkError: Gust.ErrorClass;
/** This build or board lacks the module or feature. */
declare var NotSupportedError: Gust.ErrorClass;
declare var SecurityError: Gust.ErrorClass;
/** A driver failed. */
declare var SystemError: Gust.ErrorClass;
declare var TimeoutError: Gust.ErrorClass;

declare module 'buffer' {
  const buffer: { Buffer: Gust.BufferConstructor };
  export = buffer;
}

declare module 'console' {
  export = globalThis.console;
}

declare module 'events' {
  interface EventEmitter<Events = Gust.AnyEvents> extends Gust.EventEmitter<Events> {}
  class EventEmitter<Events = Gust.AnyEvents> {}
  import Self = EventEmitter;
  namespace EventEmitter {
    export { Self as EventEmitter };
  }
  export = EventEmitter;
}

declare module 'mathstubs' {
  export = MathStubs;
}

declare module 'performance' {
  export = globalThis.performance;
}

declare module 'timers' {
  const timers: Gust.Timers;
  export = timers;
}
