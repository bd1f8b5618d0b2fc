// Random values, SHA-256 and HMAC. They need CONFIG_GUST_CRYPTO.

declare namespace Gust {
  type BinaryLike = string | ArrayBuffer | ArrayBufferView;

  type HashAlgorithm = 'sha256' | 'SHA256' | 'sha-256' | 'SHA-256';

  interface Hash {
    update(data: BinaryLike, encoding?: Encoding): this;
    /** It can be called once. */
    digest(): Buffer;
    digest(encoding: Encoding): string;
    copy(): Hash;
  }

  /** Whatever gives random values throws a `NotSupportedError` on a board with no entropy driver. */
  interface Crypto {
    /** Fills a typed array of integers, of at most 65,536 bytes. */
    getRandomValues<Values extends ArrayBufferView>(array: Values): Values;
    randomUUID(): string;
    randomBytes(size: number): Buffer;
    randomBytes(size: number, callback: (error: null, bytes: Buffer) => void): void;
    randomFillSync<Values extends ArrayBuffer | ArrayBufferView>(
      array: Values,
      offset?: number,
      size?: number
    ): Values;
    /** From `min`, or 0, to just below `max`. */
    randomInt(...bounds: [max: number] | [min: number, max: number]): number;
    randomInt(max: number, callback: (error: null, value: number) => void): void;
    randomInt(min: number, max: number, callback: (error: null, value: number) => void): void;
    createHash(algorithm: HashAlgorithm): Hash;
    createHmac(algorithm: HashAlgorithm, key: BinaryLike, options?: { encoding?: Encoding }): Hash;
    /** By default, in hex. */
    hash(algorithm: HashAlgorithm, data: BinaryLike, encoding?: Encoding): string;
    hash(algorithm: HashAlgorithm, data: BinaryLike, encoding: 'buffer'): Buffer;
    getHashes(): string[];
    /** The two must have the same length. */
    timingSafeEqual(
      first: ArrayBuffer | ArrayBufferView,
      second: ArrayBuffer | ArrayBufferView
    ): boolean;
    readonly webcrypto: Crypto;
  }
}

declare var crypto: Gust.Crypto;

declare module 'crypto' {
  export = crypto;
}

declare module 'node:crypto' {
  export = crypto;
}
