// Resets, power, and how earlier scripts ended.

declare namespace Gust {
  type ResetReason =
    | 'power-on'
    | 'watchdog'
    | 'wake'
    | 'brownout'
    | 'lockup'
    | 'software'
    | 'debug'
    | 'pin'
    | 'unknown';

  /** How a script ended, once or several times in a row. */
  interface Exit {
    reason: 'out-of-memory' | 'crashed' | 'hung' | 'watchdog' | 'failed' | 'exited';
    /** What `process.exit` was given, or else 1. */
    status: number;
    script: string;
    /** The first line of the error. It may be empty, as may the stack. */
    message: string;
    stack: string;
    /** For how many seconds the script had run, the latest time. */
    uptime: number;
    count: number;
  }

  /** An input that wakes the board by being active. */
  type WakePin =
    NameOf<'gpio'> | { pin: NameOf<'gpio'>; activeLow?: boolean; pull?: 'none' | 'up' | 'down' };

  interface Sim {
    /** Needs `CONFIG_GUST_SYSTEM`. */
    readonly system: {
      /** Resets the board at once, as if for this reason. The default is `'pin'`. */
      reset(reason?: Exclude<ResetReason, 'unknown'>): never;
      /** Has a pin driven to a level, so long after the board is next turned off. */
      driveWhileOff(pin: NameOf<'gpio'>, level: 0 | 1 | boolean, milliseconds?: number): void;
    };
  }
}

/** Needs `CONFIG_GUST_SYSTEM`. */
declare module 'system' {
  export const resetReason: Gust.ResetReason;
  /** In hexadecimal, if the part has one. */
  export const deviceId: string | undefined;
  /** The latest ending, or the one that came `age` (up to 3) before it. */
  export function lastExit(age?: number): Gust.Exit | undefined;
  /** Ends the script, and resets the board. */
  export function reboot(): never;
  /** Ends the script, and turns the board off until a pin or `after` milliseconds reset it. */
  export function powerOff(options?: {
    wakeOn?: Gust.WakePin | Gust.WakePin[];
    after?: number;
  }): never;
}
