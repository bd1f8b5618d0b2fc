// fetch. All of this needs CONFIG_GUST_FETCH.

declare namespace Gust {
  type HeadersInit =
    Record<string, string | number> | Iterable<readonly [string, string]> | string[][];
  type BodyInit = string | ArrayBuffer | ArrayBufferView | URLSearchParams | null;

  interface RequestInit extends TlsClientOptions {
    method?: string;
    headers?: HeadersInit;
    /** An iterable is sent in chunks, unless `headers` has a `Content-Length`. */
    body?: BodyInit | AsyncIterable<Data>;
    redirect?: 'follow' | 'manual' | 'error';
    signal?: AbortSignal | null;
    /** In milliseconds, for each wait. By default, 30000. 0 is none. */
    timeout?: number;
    /** The most bytes that `text()` and the like take. 0 is no limit. */
    maxBodySize?: number;
    /** By default, 4096. */
    maxHeaderSize?: number;
    /** Another place for the options of TLS. */
    tls?: TlsClientOptions;
    /** Ignored. */
    duplex?: 'half';
  }

  interface ResponseInit {
    status?: number;
    statusText?: string;
    headers?: HeadersInit;
  }

  interface BodyReader extends AsyncIterable<Buffer> {
    read(): Promise<{ value: Buffer; done: false } | { value: undefined; done: true }>;
    next: BodyReader['read'];
    /** Closes the connection. */
    cancel(reason?: unknown): Promise<void>;
    /** Cancels, and releases the lock. */
    return(): Promise<{ value: undefined; done: true }>;
    releaseLock(): void;
  }

  interface BodyStream extends AsyncIterable<Buffer> {
    readonly locked: boolean;
    getReader(): BodyReader;
    values(): BodyReader;
    cancel(reason?: unknown): Promise<void>;
  }
}

interface Headers extends Iterable<[string, string]> {
  get(name: string): string | null;
  getSetCookie(): string[];
  has(name: string): boolean;
  set(name: string, value: string | number): void;
  append(name: string, value: string | number): void;
  delete(name: string): void;
  keys(): IterableIterator<string>;
  values(): IterableIterator<string>;
  entries(): IterableIterator<[string, string]>;
  forEach(visit: (value: string, name: string, headers: Headers) => void, thisArg?: unknown): void;
}

declare var Headers: Gust.Constructor<Headers, [init?: Gust.HeadersInit]>;

interface Response {
  readonly status: number;
  readonly statusText: string;
  readonly ok: boolean;
  readonly headers: Headers;
  readonly url: string;
  readonly redirected: boolean;
  /** The server is held back while nothing reads it. */
  readonly body: Gust.BodyStream | null;
  readonly bodyUsed: boolean;
  text(): Promise<string>;
  json(): Promise<any>;
  arrayBuffer(): Promise<ArrayBuffer>;
  bytes(): Promise<Buffer>;
}

declare var Response: Gust.Constructor<
  Response,
  [body?: Gust.BodyInit, init?: Gust.ResponseInit]
> & {
  json(value: unknown, init?: Gust.ResponseInit): Response;
};

/** A failure of the network is a `TypeError`, with the reason as its `cause`. */
declare function fetch(url: string | URL, init?: Gust.RequestInit): Promise<Response>;
