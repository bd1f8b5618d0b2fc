// I2C buses.

declare namespace Gust {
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
}

declare module 'i2c' {
  export function open(options?: Gust.I2cOptions): Gust.I2cBus;
}
