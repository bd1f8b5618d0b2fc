// The types that the Bluetooth files share.

declare namespace Ble {
  /** Their `$native`. */
  interface Shared {
    name: string;
    maxAttributes: number;
    maxQueued: number;
    warn(text: string): void;
    /** A new Buffer with the bytes of a Buffer, an array or a string. */
    copy(data: unknown): Uint8Array;
    /** Calls script code. An exception is reported, and goes no further. */
    invoke(action: () => void): void;
    radio: Radio;
    gatt: Gatt;
    ads: Ads;
    stack: Stack;
  }

  /** The `Ble` trait of rust/services/ble/src/driver.rs, which says what each means. Failures throw. */
  interface Radio {
    start(): Uint8Array;
    isRandom?: boolean;
    advertise(
      data: Uint8Array,
      response: Uint8Array,
      isConnectable: boolean,
      min: number,
      max: number
    ): boolean;
    stopAdvertising(): void;
    txPower(): number | undefined;
    define(index: number, kind: number, uuid: Uint8Array, detail: number): void;
    publish(first: number, count: number): void;
    withdraw(first: number): void;
    answer(request: number, error: number, data?: Uint8Array): boolean;
    send(peer: number, attribute: number, isIndication: boolean, data: Uint8Array): boolean;
    mtu(peer: number): number;
    rssi(peer: number): number | undefined;
    disconnect(peer: number): void;
    onevent(
      kind: number,
      peer: number,
      attribute: number,
      value: number,
      request: number,
      data?: Uint8Array
    ): void;
  }

  interface Gatt {
    services: Service[];
    digits(uuid: unknown): string;
    shortest(uuid: unknown): string;
    bytesOf(digits: string): Uint8Array;
    list(value: unknown, name: string): any[];
    describe(source: unknown, dialect: Dialect): Service;
    find(services: Service[], uuid: string): Service | undefined;
    set(services: Service[]): void;
    commit(): void;
    rowAt(index: number | undefined): Row | undefined;
  }

  interface Ads {
    MAX_SIZE: number;
    structure(type: number, head: ArrayLike<number>, tail?: ArrayLike<number>): number[];
    FLAGS: number[];
    uuidLists(uuids: unknown): number[][];
    name(name: string, room: number): number[];
    eddystone(url: string): number[] | undefined;
    isValid(bytes: Uint8Array): boolean;
  }

  type Done = (error: Error | undefined) => void;

  interface Stack {
    state: string;
    /** Set once the radio has started. */
    address?: string;
    modules: Record<'changed' | 'connected' | 'disconnected', (address?: string) => void>[];
    peers: Peer[];
    attempt(action: () => void): Error | undefined;
    /** Passes news on to both modules. */
    tell(news: 'changed'): void;
    formatAddress(bytes: Uint8Array): string;
    enable(done: Done): void;
    commit(done: Done): void;
    advertise(ad: Advertisement, done: Done): void;
    stopAdvertising(): void;
    /** Says whether there was room in the queue of each subscriber. */
    notify(owner: object, data: unknown): boolean;
    maxValueSize(peer: Peer): number;
    /** Answers a read from the `value` of a characteristic or descriptor. */
    serveValue(owner: any, request: Request): void;
    /** Refuses a request if what its handler returned is a promise that rejects. */
    watch(returned: unknown, request?: Request): void;
  }

  interface Advertisement {
    data: Uint8Array;
    response: Uint8Array;
    /** The last byte of `data` is for the radio's power. */
    endsWithPower?: boolean;
    isConnectable: boolean;
    min: number;
    max: number;
  }

  interface Service {
    /** The script's object. */
    source: any;
    uuid: string;
    isPrimary: boolean;
    includes: string[];
    rows: Row[];
    /** Its place in the radio's table. */
    first: number;
  }

  interface Row {
    kind: number;
    uuid: string;
    detail: number;
    /** The script's characteristic or descriptor. */
    owner: any;
    handlers: Handlers;
    index?: number;
  }

  /** How one module's objects are served. */
  interface Dialect {
    characteristic: Handlers;
    descriptor: Handlers;
  }

  interface Handlers {
    properties(owner: any): string[];
    read(owner: any, request: Request): void;
    write(owner: any, request: Request): void;
    subscribed(owner: any, isOn: boolean, subscribers: number, peer: Peer): void;
    sent(owner: any, isNotified: unknown, isIndicated: unknown): void;
  }

  interface Request {
    source: string | null;
    offset: number;
    data: Uint8Array | null;
    needsResponse: boolean;
    /** Gives `false` if this is the first answer, and it came too late. */
    answer(result: unknown, data?: unknown): boolean;
  }

  interface Subscription {
    row: Row;
    mode: number;
  }

  interface Queued {
    subscription: Subscription;
    /** Shared by the `peers` that have yet to get it. `modes` says how the others did. */
    message: { data: Uint8Array; peers: number; modes: number };
  }

  interface Peer {
    number: number;
    address: string;
    subscriptions: Subscription[];
    queue: Queued[];
    queuedBytes: number;
    isSending?: boolean;
  }
}
