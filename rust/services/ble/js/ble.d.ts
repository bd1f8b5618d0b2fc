// What Rust gives the Bluetooth files as their `$native`, and the handlers that they set on it.

declare namespace Ble {
  type Done = (error: Error | undefined) => void;
  /** A service whose shape has been noted. Only Rust looks into it. */
  type Service = { readonly opaque: unique symbol };

  /** For ble_peripheral.js, from src/api/peripheral.rs. */
  interface Adapter {
    warn(text: string): void;
    /** Calls script code. An exception is reported, and goes no further. */
    invoke(action: () => void): void;
    /** The shortest way to write a UUID. Anything else throws. */
    uuid(value: unknown): string;
    /** A copy of an optional array. */
    list(value: unknown, name: string): any[];
    /** Refuses a request if what its handler returned is a promise that rejects. */
    watch(returned: unknown, answer: Request['answer']): void;
    /** Says whether there was room in the queue of each subscriber. */
    notify(owner: object, data: unknown): boolean;
    /** The last two are there once the radio has started. */
    status(): { name: string; isOn: boolean; address?: string; isRandom?: boolean };
    enable(done: Done): void;
    powerOff(): void;
    /** Checks and packs an advertisement, and gives its options. Later it enables, and advertises. */
    advertise(ad: unknown, options: unknown, enabled: Done, done: Done): object;
    /** Gives the error, if there is one. */
    stopAdvertising(): Error | undefined;
    describe(source: unknown, isPrimary: boolean, includes: string[]): Service;
    /** A copy of the table. */
    services(): Service[];
    /** The script's objects for its primary services. */
    sources(): object[];
    has(services: Service[], uuid: string): boolean;
    /** The services that stay, or `false` if that one is absent. */
    remove(services: Service[], uuid: string, isRecursive: unknown): Service[] | false;
    /** Makes these the table, which is published in a later turn. Throws if they are too large. */
    commit(services: Service[], done: Done): void;

    onpower(): void;
    onconnect(address: string): void;
    ondisconnect(address: string): void;
    onrequest(owner: any, type: string, request: Request): void;
    onsubscription(owner: any, isOn: boolean, address: string): void;
  }

  interface Request {
    source: string | null;
    offset: number;
    data: Uint8Array | null;
    needsResponse: boolean;
    /** Gives `false` if this is the first answer, and it came too late. */
    answer(result: unknown, data?: unknown): boolean;
  }

  /** For sim_ble.js, from src/api/centrals.rs. A `code` is an ATT error, or 0. */
  interface Air {
    errors: Record<string, ErrorConstructor>;
    uuid(value: unknown): string;
    /** A new Buffer with the bytes of a Buffer, an array or a string. */
    copy(data: unknown): Uint8Array;
    addressText(bytes: Uint8Array): string;
    advertisement(): { connectable: boolean } | null;
    connect(link: Link): void;
    disconnect(link: Link): void;
    /** What is published, in no order. */
    discover(): Attribute[];
    /** The code for using one of these properties. */
    checkAccess(link: Link, handle: number, properties: { anyOf: string[] }): number;
    checkLength(asked: Asked): number;
    /** Puts a request to the host, which takes the next only after `onresponse`. */
    request(link: Link, handle: number, asked: Asked): void;
    /** Writes the client configuration of a value. */
    configure(link: Link, handle: number, configuration: number): void;

    /** Called in a turn of its own, after an advertisement has begun. */
    onadvertising(): void;
    onresponse(code: number, data: Uint8Array): void;
  }

  interface Attribute {
    /** Is not used again once its service has been withdrawn. */
    handle: number;
    role: 'primary' | 'secondary' | 'include' | 'declaration' | 'value' | 'configuration';
    uuid: string;
    properties: string[];
  }

  interface Asked {
    operation: 'read' | 'write' | 'command';
    offset: number;
    data: Uint8Array | null;
  }

  /** A central's end of a connection. */
  interface Link {
    address: Uint8Array;
    mtu: number;
    rssi: number;
    isEncrypted: boolean;
    isOpen: boolean;
    onvalue(handle: number, data: Uint8Array): void;
    onclose(): void;
  }
}
