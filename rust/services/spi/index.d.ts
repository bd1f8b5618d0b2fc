// SPI buses.

declare namespace Gust {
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
}

declare module 'spi' {
  export function open(options?: Gust.SpiOptions): Gust.SpiBus;
}
