// For tests: the world around the emulated board, test harnesses, and the diagnostic modules.

declare namespace Gust {
  /** The first byte written selects a register. On SPI, bit 7 of that byte means a read. */
  type RegisterMap = Record<number, number>;

  interface Attached {
    detach(): void;
  }

  interface I2cDevice {
    /** Returning `false` refuses the message. */
    write?(bytes: Buffer): unknown;
    read?(size: number): Bytes;
  }

  interface SpiDevice {
    /** Gives what the device sends meanwhile. */
    transfer(bytes: Buffer): Bytes | void;
  }

  interface RegisterDevice extends Attached, Required<I2cDevice>, SpiDevice {
    readonly registers: Buffer;
  }

  /** A characteristic's UUID, or the way to it or to one of its descriptors. */
  type GattTarget = string | { service?: string; characteristic: string; descriptor?: string };

  interface Central extends EventEmitter<{ disconnect: [] }> {
    readonly address: string;
    readonly mtu: number;
    readonly connected: boolean;
    services(): {
      uuid: string;
      primary: boolean;
      includedServices: string[];
      characteristics: { uuid: string; properties: string[]; descriptors: string[] }[];
    }[];
    /** A refusal rejects with an error whose `code` is ATT's. */
    read(target: GattTarget, options?: { offset?: number }): Promise<Buffer>;
    write(
      target: GattTarget,
      data: Data,
      options?: { offset?: number; withoutResponse?: boolean }
    ): Promise<void>;
    subscribe(
      target: GattTarget,
      listener: (data: Buffer) => void,
      options?: { indicate?: boolean }
    ): Promise<void>;
    unsubscribe(target: GattTarget): Promise<void>;
    pair(): Promise<void>;
    disconnect(): Promise<void>;
  }

  interface SimBle {
    /** What is being advertised. */
    advertisement(): {
      address: string;
      data: Buffer;
      scanResponse: Buffer;
      connectable: boolean;
      minInterval: number;
      maxInterval: number;
    } | null;
    /** Waits up to 5 s for something connectable. */
    connect(options?: { address?: string; mtu?: number; rssi?: number }): Promise<Central>;
  }

  interface Sim {
    /** Bluetooth centrals, in memory. */
    readonly ble: SimBle;
    /** Holds a line at a level from outside, raising its edges. `null` lets go. */
    drive(pin: string | number, level: 0 | 1 | boolean | null): void;
    /** A line's electrical level. */
    level(pin: string | number): 0 | 1;
    /** From 0 to 4095. */
    setAnalog(pin: string | number, value: number): void;
    /** What the driver was last told, in milliseconds. */
    pwm(pin: string | number): { period: number; pulseWidth: number; reversePolarity: boolean };
    /** An error makes its driver give that until it is set again. `null` is `'EIO'`. */
    setSensor(
      name: 'bmi160' | 'akm09918c' | 'environment' | 'light' | 'proximity',
      values: Channels | 'EIO' | 'EBUSY' | 'EAGAIN' | 'ENODATA' | null
    ): void;
    attachI2c<Device extends I2cDevice>(address: number, device: Device): Device & Attached;
    attachI2c(address: number, registers?: RegisterMap): RegisterDevice;
    attachSpi<Device extends SpiDevice>(
      bus: number,
      target: number,
      device: Device
    ): Device & Attached;
    attachSpi(bus: number, target: number, registers?: RegisterMap): RegisterDevice;
    /** The far end of `tty0`. */
    readonly uart: EventEmitter<{ data: [data: Buffer] }> & {
      /** Gives the count of bytes that flow control let through. */
      send(data: Data): number;
    };
    readonly lcd: {
      readonly lines: string[];
      readonly color: { red: number; green: number; blue: number };
      readonly cursor: { col: number; row: number; isShown: boolean; blinks: boolean };
    };
    /** A copy of a display's memory. */
    screen(name?: 'screen' | 'oled'): Buffer;
    /** The host of `webusb`. */
    readonly usb: { send(data: Data): void; receive(): Buffer; url(): string };
  }

  /** A class, a pattern for the error's text, or the properties that it must have. */
  type ExpectedError = (new (...args: any[]) => unknown) | RegExp | object;
}

/** Only on the emulated board. */
declare module 'sim' {
  const sim: Gust.Sim;
  export = sim;
}

/** Only under `gust test`. */
declare module 'gust:test' {
  export const test: {
    /** Tests run in order. One fails if it throws or rejects, or if any error goes uncaught. */
    (name: string, body: () => unknown): void;
    skip(name: string, body?: () => unknown): void;
  };
  export const assert: {
    (value: unknown, message?: string): void;
    ok(value: unknown, message?: string): void;
    /** By `Object.is`. */
    equal(actual: unknown, expected: unknown, message?: string): void;
    notEqual(actual: unknown, unwanted: unknown, message?: string): void;
    /** By class and contents. */
    deepEqual(actual: unknown, expected: unknown, message?: string): void;
    throws(action: () => unknown, expected?: Gust.ExpectedError): void;
    rejects(promise: Promise<unknown>, expected?: Gust.ExpectedError): Promise<void>;
  };
  export function sleep(milliseconds?: number): Promise<void>;
}

/** Prints `PASS` or `FAIL` for each check, and never throws. */
declare module 'Assert.js' {
  const assert: {
    (value: unknown, description?: string): void;
    equal(one: unknown, other: unknown, description?: string): void;
    throws(action: () => unknown, description?: string): void;
    /** Prints the totals. */
    result(): void;
    pass: number;
    total: number;
  };
  export = assert;
}

declare module 'test_promise' {
  export function create_promise(): Promise<any>;
  export function fulfill(promise: Promise<unknown>, value?: unknown): void;
  export function reject(promise: Promise<unknown>, reason?: unknown): void;
}

declare module 'test_callbacks' {
  /** Gives its id. */
  export function addCallback(callback: (...args: any[]) => void, thisValue?: unknown): number;
  export function signalCallback(id: number, ...args: unknown[]): void;
  export function removeCallback(id: number): void;
}

declare module 'test_memory' {
  /** Collects garbage, and gives the bytes in use. */
  export function scriptHeap(): number;
  export function nativeHeap(): number;
  export function handles(): number;
  export function droppedEvents(): number;
  /** An array whose buffer is detached. */
  export function detachedBytes(): Uint8Array;
}
