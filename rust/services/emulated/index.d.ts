// The world around the emulated board.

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
}

/** Only on the emulated board. */
declare module 'sim' {
  const sim: Gust.Sim;
  export = sim;
}
