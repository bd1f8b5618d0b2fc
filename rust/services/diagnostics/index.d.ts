// zephyr.js's modules for tests.

declare module 'test_promise' {
  export function create_promise(): Promise<any>;
  export function fulfill(promise: Promise<unknown>, value?: unknown): void;
  export function reject(promise: Promise<unknown>, reason?: unknown): void;
}

declare module 'test_callbacks' {
  /** Gives its id. */
  export function addCallback(callback: (...args: any[]) => void, thisValue?: unknown): number;
  export function signalCallback(id: number, ...args: unknown[]): void;
  export function removeCallback(id: number): void;
}

declare module 'test_memory' {
  /** Collects garbage, and gives the bytes in use. */
  export function scriptHeap(): number;
  export function nativeHeap(): number;
  export function handles(): number;
  export function droppedEvents(): number;
  /** An array whose buffer is detached. */
  export function detachedBytes(): Uint8Array;
}
