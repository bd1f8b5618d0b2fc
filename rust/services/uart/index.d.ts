// Serial ports.

declare namespace Gust {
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
}

declare module 'uart' {
  export function open(port?: Gust.UartOptions): Gust.Uart;
  /** Returns its error instead of throwing it. */
  export function init(port?: Gust.UartOptions): Gust.Uart | Error;
}
