// A Bluetooth LE peripheral, in two styles. They need CONFIG_GUST_BLE.
// A UUID is 4, 8 or 32 hex digits. A request must be answered within 5 s.

declare namespace Gust.Ble {
  type State = 'unknown' | 'poweredOn' | 'poweredOff' | 'unsupported';
  type Results =
    Constants<`RESULT_${'SUCCESS' | 'INVALID_OFFSET' | 'ATTR_NOT_LONG' | 'INVALID_ATTRIBUTE_LENGTH' | 'UNLIKELY_ERROR'}`>;

  interface Descriptor {
    uuid: string;
    value: Data;
  }

  interface CharacteristicInit {
    uuid: string;
    properties?: readonly ('read' | 'write' | 'writeWithoutResponse' | 'notify' | 'indicate')[];
    descriptors?: readonly Descriptor[];
    /** The properties that need a paired, encrypted link. */
    secure?: readonly string[];
    /** What is read if there is no `onReadRequest`. */
    value?: Data | null;
    /** Answer with the value from `offset` on. */
    onReadRequest?(offset: number, answer: (result: number, data?: Data | null) => void): void;
    onWriteRequest?(
      data: Buffer,
      offset: number,
      withoutResponse: boolean,
      answer: (result: number) => void
    ): void;
    /** For the first peer to subscribe. `update` may be kept, sends to all of them, and gives `false` if it dropped the value. */
    onSubscribe?(maxValueSize: number, update: (data: Data) => boolean): void;
    /** For the last peer to leave. */
    onUnsubscribe?(): void;
    onNotify?(): void;
    onIndicate?(): void;
  }

  /** It is the object that was given, so a script may keep its own fields there. */
  interface Characteristic extends CharacteristicInit, Results {
    [field: string]: any;
  }

  type CharacteristicArguments = [
    init: CharacteristicInit & Record<string, any> & ThisType<Characteristic>
  ];

  interface PrimaryService {
    uuid: string;
    characteristics?: readonly Characteristic[];
  }

  interface Module extends EventEmitter<{
    stateChange: [state: State];
    advertisingStart: [error: Error | null];
    advertisingStop: [];
    servicesSet: [error: Error | undefined];
    accept: [address: string];
    disconnect: [address: string];
    rssiUpdate: [dBm: number];
  }> {
    readonly state: State;
    /** `'unknown'` at first. */
    readonly address: string;
    /** `url` adds an Eddystone frame. Advertising resumes whenever a connection is free. */
    startAdvertising(
      name: string,
      uuids?: readonly string[],
      callback?: (error: Error | null) => void
    ): void;
    startAdvertising(
      name: string,
      uuids?: readonly string[],
      url?: string,
      callback?: (error: Error | null) => void
    ): void;
    stopAdvertising(callback?: () => void): void;
    /** Replaces all that were set before. */
    setServices(services: readonly PrimaryService[], callback?: (error?: Error) => void): void;
    /** That peer, or all. */
    disconnect(address?: string): void;
    updateRssi(callback?: (error: Error | null, dBm: number) => void): void;
    PrimaryService: Constructor<PrimaryService, [init: PrimaryService]>;
    Characteristic: Constructor<Characteristic, CharacteristicArguments> & Results;
    Descriptor: Constructor<Descriptor, [init: Descriptor]>;
    newPrimaryService(init: PrimaryService): PrimaryService;
    newCharacteristic(...args: CharacteristicArguments): Characteristic;
    newDescriptor(init: Descriptor): Descriptor;
  }
}

declare namespace Gust.Bluetooth {
  interface Request {
    readonly type: 'read' | 'write' | 'notify' | 'subscribe' | 'unsubscribe';
    /** The peer's address, or `null` for `'notify'`. */
    readonly source: string | null;
    /** Only for a write. */
    readonly data: Buffer | null;
    readonly offset: number;
    readonly needsResponse: boolean;
    respond(data?: Data | null): void;
    /** Sends a numeric `error.code`, or else 0x0E. */
    respondWithError(error?: unknown): void;
    error: Request['respondWithError'];
  }

  interface Descriptor {
    uuid: string;
    value: Data;
    flags?: readonly ('read' | 'write')[];
  }

  interface CharacteristicInit {
    uuid: string;
    flags?: readonly ('read' | 'write' | 'notify')[];
    /** The flags that need a paired, encrypted link. */
    secure?: readonly string[];
    descriptors?: readonly Descriptor[];
  }

  /** Each `on…` method sets the one handler. */
  interface Characteristic extends Readonly<Required<CharacteristicInit>> {
    readonly notifying: boolean;
    onread(handler: (request: Request) => void): this;
    onwrite(handler: (request: Request & { data: Buffer }) => void): this;
    onsubscribe(handler: (request: Request) => void): this;
    onunsubscribe(handler: (request: Request) => void): this;
    onerror(handler: (error: Error) => void): this;
    /** Asks the read handler for the value, and sends it to the subscribers. */
    startNotifications(): void;
    stopNotifications(): void;
    /** While notifying, sends `data`, or asks the read handler again. `false` means it was dropped. */
    notify(data?: Data): boolean;
  }

  interface Service {
    uuid: string;
    primary?: boolean;
    characteristics?: readonly Characteristic[];
    includedServices?: readonly (string | Service)[];
  }

  /** With `data`, only it and `scanResponse` count. A field that does not fit is skipped. */
  interface Advertisement {
    data?: Bytes;
    uuids?: readonly string[];
    serviceData?: { uuid: string; data: Data };
    manufacturerData?: { manufacturerId: number; data: Data };
    deviceClass?: number;
    includeTxPower?: boolean;
    scanResponse?: { name?: string; data?: Bytes };
  }

  interface AdvertisingOptions {
    connectable: boolean;
    /** From 100 to 32000, in steps of 100. */
    minInterval: number;
    maxInterval: number;
  }

  interface Module extends EventEmitter<{
    statechange: [];
    connect: [address: string];
    disconnect: [address: string];
    error: [error: Error];
  }> {
    /** `undefined` until it is enabled. */
    readonly address: string | undefined;
    readonly addressType: 'public' | 'static-random' | 'private-resolvable' | 'private' | undefined;
    readonly name: string;
    readonly enabled: boolean;
    readonly services: Service[];
    readonly version: string;
    /** `'statechange'` follows. */
    enable(): void;
    disable(): void;
    /** Gives the options that are in effect. */
    startAdvertising(
      advertisement: Advertisement | Uint8Array,
      options?: Partial<AdvertisingOptions>
    ): Promise<AdvertisingOptions>;
    stopAdvertising(): void;
    /** Gives `false` if it is malformed, not primary, or already there. */
    addService(service: Service): boolean;
    removeService(service: Service | string, recursive?: boolean): boolean;
    onenabledchange?: Handler<this>;
    onconnect?: Handler<this, [address: string]>;
    ondisconnect?: Handler<this, [address: string]>;
    onerror?: Handler<this, [error: Error]>;
    Characteristic: Constructor<Characteristic, [init: CharacteristicInit]>;
    BluetoothCharacteristic: Module['Characteristic'];
  }
}

declare module 'ble' {
  const ble: Gust.Ble.Module;
  export = ble;
}

declare module 'bluetooth-peripheral' {
  const peripheral: Gust.Bluetooth.Module;
  export = peripheral;
}

declare module 'ble-peripheral' {
  import module = require('bluetooth-peripheral');
  export = module;
}
