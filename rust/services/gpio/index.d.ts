// Digital pins and ports.

declare namespace Gust {
  type Pull =
    'none' | 'high-impedance' | 'up' | 'pullup' | 'pull-up' | 'down' | 'pulldown' | 'pull-down';

  interface GpioSettings {
    /** By default, `'out'`. */
    mode?: 'in' | 'out';
    /** The same as `mode`. */
    direction?: 'in' | 'out';
    /** Inverts reads, writes and events. */
    activeLow?: boolean;
    /** The value at which an output starts, with no other in between. */
    initial?: number | boolean;
    /** The value that an output takes when the script ends, however it does. */
    onExit?: number | boolean;
    /** Which changes of an input's electrical level raise an event. */
    edge?: 'none' | 'rising' | 'falling' | 'any';
    state?: Pull;
    /** The same as `state`. */
    pull?: Pull;
    mapping?: 'board' | 'system';
  }

  type GpioOptions = NameOf<'gpio'> | (PinOptions<'gpio'> & GpioSettings);
  /** Up to 32 pins, the first being the top bit; or a whole controller. */
  type GpioPort = readonly NameOf<'gpio'>[] | NameOf<'gpioPort'>;

  interface GpioPin extends PinHandle, EventEmitter<{ data: [value: number] }> {
    /** 1 if active, else 0; or the bits of a port. */
    read(): number;
    write(value: number | boolean | null | undefined): void;
    /** `dropped` counts the edges before this one that were lost. */
    onchange?: Handler<this, [event: { value: number; dropped?: number }]>;
    ondata?: Handler<this, [value: number]>;
  }

  interface Gpio {
    open(pin: GpioOptions): GpioPin;
    port(pins: GpioPort, options?: GpioSettings): GpioPin;
    /** Only on the emulated board. */
    readonly mock?: true;
    /** Joins two lines for the rest of the run. Only on the emulated board. */
    wire(one: GpioPin | PwmPin | AioPin, other: GpioPin | PwmPin | AioPin): void;
  }
}

declare module 'gpio' {
  const gpio: Gust.Gpio;
  export = gpio;
}
