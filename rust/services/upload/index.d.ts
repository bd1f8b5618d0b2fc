// An uploaded script's say in its own trial.

/** Needs `CONFIG_GUST_UPLOAD`. In the simulator a script is never on trial. */
declare module 'upload' {
  /** Keeps this upload, without waiting for its trial to end. */
  export function confirm(): void;
  export function isOnTrial(): boolean;
  /** Why the latest upload was rolled back, if it was. */
  export function lastRollback(): string | undefined;
}
