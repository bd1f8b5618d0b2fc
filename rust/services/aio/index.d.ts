// Analog inputs.

declare namespace Gust {
  type AioOptions =
    NameOf<'aio'> | (PinOptions<'aio'> & { /** In bits; by default, 12. */ precision?: number });

  interface AioEvents {
    change: [value: number];
  }

  /** While `'change'` has listeners, the pin is read every 100 ms. */
  interface AioPin extends PinHandle, EventEmitter<AioEvents> {
    readonly precision: number;
    /** From 0 to 2^precision − 1. */
    read(): number;
    readAsync(callback: (value: number) => void): void;
    /** `null` removes every listener. */
    on<Name extends 'change'>(name: Name, listener: Listener<this, AioEvents[Name]> | null): this;
  }
}

declare module 'aio' {
  export function open(pin: Gust.AioOptions): Gust.AioPin;
}
