// The other globals from the web. They need CONFIG_GUST_WEB.

declare namespace Gust {
  interface AbortEvent {
    type: 'abort';
    target: AbortSignal;
    currentTarget: AbortSignal;
  }

  type AbortListener =
    ((this: AbortSignal, event: AbortEvent) => void) | { handleEvent(event: AbortEvent): void };
}

interface TextEncoder {
  readonly encoding: 'utf-8';
  encode(text?: string): Uint8Array<ArrayBuffer>;
  encodeInto(text: string, target: Uint8Array): { read: number; written: number };
}

declare var TextEncoder: Gust.Constructor<TextEncoder>;

interface TextDecoder {
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  decode(input?: ArrayBufferLike | ArrayBufferView, options?: { stream?: boolean }): string;
}

/** For `utf-8`, `utf-16le`, `utf-16be` and `latin1`. */
declare var TextDecoder: Gust.Constructor<
  TextDecoder,
  [label?: string, options?: { fatal?: boolean; ignoreBOM?: boolean }]
>;

declare function atob(base64: string): string;

declare function btoa(latin1: string): string;

declare function structuredClone<Value>(value: Value): Value;

interface DOMException extends Error {
  /** The old number for its name, or 0. */
  readonly code: number;
}

interface AbortSignal {
  readonly aborted: boolean;
  readonly reason: any;
  onabort: Gust.Handler<AbortSignal, [event: Gust.AbortEvent]>;
  throwIfAborted(): void;
  addEventListener(
    type: 'abort',
    listener: Gust.AbortListener,
    options?: { once?: boolean; signal?: AbortSignal }
  ): void;
  removeEventListener(type: 'abort', listener: Gust.AbortListener): void;
}

declare var DOMException: Gust.Constructor<
  DOMException,
  [message?: string, name?: string | { name?: string; cause?: unknown }]
>;

declare var AbortSignal: Function & {
  readonly prototype: AbortSignal;
  abort(reason?: unknown): AbortSignal;
  /** A host build does not wait for it. */
  timeout(delay: number): AbortSignal;
  any(signals: Iterable<AbortSignal>): AbortSignal;
};

interface AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}

declare var AbortController: Gust.Constructor<AbortController>;
