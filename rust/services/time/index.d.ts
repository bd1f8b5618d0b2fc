// The time of day, and the zone of Date.

declare namespace Gust {
  /** All in milliseconds. */
  interface TimeSync {
    /** What the clock was set to. */
    time: number;
    /** How far forward that moved it. */
    offset: number;
    roundTrip: number;
  }

  interface Time {
    /** Sets what `Date` reads, and the board's RTC. No timer moves. */
    set(time: number | Date): void;
    /** Whether a script, the RTC or the application's C code has set the clock since the reset. */
    readonly isSet: boolean;
    /** Sets the clock by SNTP, from `host`, `host:port` or `[address]:port`. */
    sync(server: string, options?: number | { port?: number; timeout?: number }): Promise<TimeSync>;
    /** Takes a POSIX TZ string, such as `'CET-1CEST,M3.5.0,M10.5.0/3'`. */
    setZone(zone: string): void;
  }

  interface Sim {
    readonly rtc: {
      /** In milliseconds, or `null` if it has no time or is broken. */
      read(): number | null;
      /** `null` is a flat battery. */
      set(time: number | Date | null): void;
      /** Makes its driver fail, or work again. */
      setBroken(isBroken: boolean): void;
      /** Does to the clock what a reset does: it is unset, and then read from the RTC. */
      boot(): void;
    };
  }
}

declare module 'time' {
  const time: Gust.Time;
  export = time;
}

declare module 'node:time' {
  import module = require('time');
  export = module;
}
