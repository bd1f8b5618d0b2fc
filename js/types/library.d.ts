// What the library has, and TypeScript's own `lib` files do not declare.

interface ErrorConstructor {
  /**
   * Gives `target` a `stack`. If `callee` is running, its latest call and those inside it are left
   * out.
   */
  captureStackTrace(target: object, callee?: Function): void;
}

interface RegExpConstructor {
  /** A pattern that matches exactly this text. */
  escape(text: string): string;
}

interface Base64DecodingOptions {
  alphabet?: 'base64' | 'base64url';
  lastChunkHandling?: 'loose' | 'strict' | 'stop-before-partial';
}

interface Uint8ArrayConstructor {
  fromHex(text: string): Uint8Array<ArrayBuffer>;
  fromBase64(text: string, options?: Base64DecodingOptions): Uint8Array<ArrayBuffer>;
}

interface Uint8Array<TArrayBuffer extends ArrayBufferLike = ArrayBufferLike> {
  toHex(): string;
  toBase64(options?: { alphabet?: 'base64' | 'base64url'; omitPadding?: boolean }): string;
  /** Decodes as much as fits. */
  setFromHex(text: string): { read: number; written: number };
  setFromBase64(text: string, options?: Base64DecodingOptions): { read: number; written: number };
}

interface IteratorObject<T, TReturn, TNext> {
  /** Lists of `size` values. The last may be shorter. */
  chunks(size: number): IteratorObject<T[], undefined, unknown>;
  /** Each run of `size` values in a row. */
  windows(
    size: number,
    undersized?: 'only-full' | 'allow-partial'
  ): IteratorObject<T[], undefined, unknown>;
  includes(value: T, skipped?: number): boolean;
  join(separator?: string): string;
}

/** A list or a record, with a value of each iterable in its place. */
type Zipped<T> = { [Key in keyof T]: T[Key] extends Iterable<infer Value> ? Value : never };

interface ZipOptions<Padding> {
  /** Which iterable decides where it ends. With `'strict'`, all must end together. */
  mode?: 'shortest' | 'longest' | 'strict';
  /** With `'longest'`, the values for those that have ended. */
  padding?: Padding;
}

interface IteratorConstructor {
  concat<T>(...iterables: Iterable<T>[]): IteratorObject<T, undefined, unknown>;
  zip<T extends Iterable<unknown>[] | []>(
    iterables: T,
    options?: ZipOptions<Iterable<unknown>>
  ): IteratorObject<Zipped<T>, undefined, unknown>;
  zipKeyed<T extends Record<PropertyKey, Iterable<unknown>>>(
    iterables: T,
    options?: ZipOptions<Partial<Zipped<T>>>
  ): IteratorObject<Zipped<T>, undefined, unknown>;
}
