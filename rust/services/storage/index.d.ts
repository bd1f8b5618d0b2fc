// Settings that outlast a reset. They need CONFIG_GUST_STORAGE.

interface Storage {
  readonly length: number;
  getItem(key: string): string | null;
  /** Stores the value as a string, durably. Throws a `QuotaExceededError` if there is no room. */
  setItem(key: string, value: unknown): void;
  removeItem(key: string): void;
  clear(): void;
  /** The keys are in the order in which they were added. */
  key(index: number): string | null;
  /** Items are properties too, except in a lean build. */
  [key: string]: any;
}

declare var localStorage: Storage;
