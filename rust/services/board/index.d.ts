// The board, and what its pins and buses share. Using a closed handle throws an `InvalidAccessError`.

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
}

declare var Board: Gust.Constructor<Gust.Board>;

declare module 'board' {
  const board: Gust.Board;
  export = board;
}
