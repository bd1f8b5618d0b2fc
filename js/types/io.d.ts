// The board, its pins and its buses. Using a closed handle throws an `InvalidAccessError`.

declare namespace Gust {
  /** A firmware build fills this in, as `gust/board.d.ts` in its folder. Until then any name will do. */
  interface BoardNames {}

  type NameOf<Kind extends string> =
    BoardNames extends Record<Kind, infer Names> ? Names : string | number;

  interface PinOptions<Kind extends string> {
    pin: NameOf<Kind>;
    /** Rules out the other kind of name. */
    mapping?: 'board' | 'system';
  }

  interface PinHandle {
    /** As it was given, which for a port may be an array. */
    readonly pin: string | number | readonly (string | number)[];
    readonly mapping: 'board' | 'system';
    close(): void;
  }

  type Pull =
    'none' | 'high-impedance' | 'up' | 'pullup' | 'pull-up' | 'down' | 'pulldown' | 'pull-down';

  interface GpioSettings {
    /** By default, `'out'`. */
    mode?: 'in' | 'out';
    /** The same as `mode`. */
    direction?: 'in' | 'out';
    /** Inverts reads, writes and events. */
    activeLow?: boolean;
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

  /** Any two give the third. */
  interface PwmTiming {
    /** In milliseconds. */
    period?: number;
    /** In milliseconds. */
    pulseWidth?: number;
    /** In percent. */
    dutyCycle?: number;
  }

  type PwmOptions =
    | NameOf<'pwm'>
    | ((PinOptions<'pwm'> | { channel: NameOf<'pwm'> }) &
        PwmTiming & { reversePolarity?: boolean });

  interface PwmPin extends PinHandle, Readonly<PwmTiming> {
    readonly reversePolarity: boolean;
    write(timing: PwmTiming): void;
    setMilliseconds(period: number, pulseWidth: number): void;
    /** In cycles of the controller's clock. */
    setCycles(period: number, pulseWidth: number): void;
    stop(): void;
  }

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

  interface I2cOptions {
    /** A position, with the Arduino header's first, or a node label. */
    bus?: NameOf<'i2c'>;
    /** In kbit/s. */
    speed?: number;
  }

  interface I2cBus {
    readonly bus: string | number;
    readonly speed: number;
    /**
     * A `register` other than 0 replaces the first byte. Gives 0 or a negative error number, except
     * that a handle from `board.i2c()` throws instead.
     */
    write(address: number, data: Data, register?: number): number;
    /** With a `register` other than 0, the same as `burstRead`. */
    read(address: number, size: number, register?: number): Buffer;
    /** Writes the register, and reads after a repeated start. */
    burstRead(address: number, size: number, register?: number): Buffer;
    /** Does nothing. */
    abort(): void;
    close(): void;
  }

  interface SpiSettings {
    /** In Hz from 1000 up, and otherwise in MHz. */
    speed: number;
    /** In each word. */
    bits: number;
    /** 0 or 2. */
    polarity: number;
    /** 0 or 1. */
    phase: number;
    msbFirst: boolean;
    topology:
      | 'full-duplex'
      | 'multiplexed'
      | 'daisy-chain'
      | 'read'
      | 'single-read'
      | 'write'
      | 'single-write';
    /** Accepted, and not applied. */
    frameGap?: number;
  }

  type SpiOptions = Partial<SpiSettings> & { bus?: NameOf<'spi'>; frame_gap?: number };

  interface SpiBus extends Readonly<SpiSettings> {
    readonly bus: string | number;
    /** `polarity + phase`. */
    readonly mode: number;
    /** `target` is an entry of the controller's `cs-gpios`. To read, `data` is a count of bytes. */
    transceive(
      target: number,
      data?: Data | number | null,
      direction?: 'read-write' | 'read' | 'write'
    ): Buffer | null;
    transfer: SpiBus['transceive'];
    close(): true;
  }

  interface UartSettings {
    baud: number;
    /** The same as `baud`. */
    speed: number;
    dataBits: 5 | 6 | 7 | 8;
    stopBits: 1 | 2;
    parity: 'none' | 'even' | 'odd';
    /** RTS and CTS. */
    flowControl: boolean;
  }

  /** By default, `'tty0'`, which is the console. */
  type UartOptions = NameOf<'uart'> | (Partial<UartSettings> & { port?: NameOf<'uart'> });

  interface Uart
    extends Readonly<UartSettings>, EventEmitter<{ read: [data: Buffer]; data: [data: Buffer] }> {
    readonly port: string | number;
    /** Waits until the port has taken them all, and gives the count. */
    write(data: Bytes): number;
    /** How many bytes each event has: at first, from 1 to 16. */
    setReadRange(min: number, max: number): void;
    onread?: Handler<this, [data: Buffer]>;
    ondata?: Handler<this, [data: Buffer]>;
    close(): void;
  }

  interface Board extends EventEmitter<{ error: [error: Error & { lost?: number }] }> {
    /** Zephyr's name for it. */
    readonly name: string;
    readonly os: string;
    readonly version: string;
    readonly apiVersion: string;
    gpio(
      options: GpioOptions | readonly NameOf<'gpio'>[] | ({ port: GpioPort } & GpioSettings)
    ): Promise<GpioPin>;
    aio(options: AioOptions): Promise<AioPin>;
    pwm(options: PwmOptions): Promise<PwmPin>;
    i2c(options?: I2cOptions): Promise<I2cBus>;
    spi(options?: SpiOptions): Promise<SpiBus>;
    uart(options?: UartOptions): Promise<Uart>;
  }

  type Below<Count extends number, Found extends number[] = []> = Found['length'] extends Count
    ? Found[number]
    : Below<Count, [...Found, Found['length']]>;

  /** Each name stands for itself. */
  type PinModule<Names extends string> = { readonly [Name in Names]: Name };
}

declare var Board: Gust.Constructor<Gust.Board>;

declare module 'board' {
  const board: Gust.Board;
  export = board;
}

declare module 'gpio' {
  const gpio: Gust.Gpio;
  export = gpio;
}

declare module 'pwm' {
  /** Nothing is driven until there is a timing. */
  export function open(pin: Gust.PwmOptions): Gust.PwmPin;
}

declare module 'aio' {
  export function open(pin: Gust.AioOptions): Gust.AioPin;
}

declare module 'i2c' {
  export function open(options?: Gust.I2cOptions): Gust.I2cBus;
}

declare module 'spi' {
  export function open(options?: Gust.SpiOptions): Gust.SpiBus;
}

declare module 'uart' {
  export function open(port?: Gust.UartOptions): Gust.Uart;
  /** Returns its error instead of throwing it. */
  export function init(port?: Gust.UartOptions): Gust.Uart | Error;
}

declare module 'arduino101_pins' {
  const pins: Gust.PinModule<
    | `IO${Gust.Below<14>}`
    | `LED${0 | 1 | 2}`
    | `${'A' | 'AD'}${Gust.Below<6>}`
    | `PWM${Gust.Below<4>}`
  >;
  export = pins;
}

declare module 'k64f_pins' {
  const pins: Gust.PinModule<
    | `D${Gust.Below<16>}`
    | `LED${0 | 1 | 2 | 'R' | 'G' | 'B'}`
    | `SW${2 | 3}`
    | `A${Gust.Below<8>}`
    | `PWM${Exclude<Gust.Below<12>, 4>}`
  >;
  export = pins;
}
