// WebUSB.

declare namespace Gust {
  interface WebUsb extends EventEmitter<{ read: [packet: Buffer] }> {
    /** The page that browsers offer. */
    setURL(url: string): void;
    /** Throws a `RangeError`, and queues nothing, if too much would wait for the host. */
    write(data: Bytes): void;
  }
}

declare module 'webusb' {
  const webusb: Gust.WebUsb;
  export = webusb;
}
