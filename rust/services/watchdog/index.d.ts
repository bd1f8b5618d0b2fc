// The hardware watchdog.

declare namespace Gust {
  interface Sim {
    /** Needs `CONFIG_GUST_WATCHDOG`. */
    readonly watchdog: {
      /** The milliseconds within which it must be fed, or `undefined` if it is not started. */
      timeLeft(): number | undefined;
    };
  }
}

/** Needs `CONFIG_GUST_WATCHDOG`. */
declare module 'watchdog' {
  /** Resets the board if `feed` is ever not called for this long, until the script ends. */
  export function start(milliseconds: number): void;
  export function feed(): void;
}
