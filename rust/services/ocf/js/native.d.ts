// What ocf.js and ocf_client.js share with src/calls.rs.

/** It is null if the script heap had no room for it. */
export type Body = Uint8Array | null | undefined;

/** The record of another device. It outlasts the device's being known. */
export interface Device {
  deviceId: string;
  /** Where it last answered a search from. */
  origin: string;
  /** Whether it speaks OCF, and not only OIC 1.1. */
  isOcf?: boolean;
  /** The path that was reported last. */
  latest?: string;
  /** The path of its configuration resource. */
  configuration?: string;
  /** Settles once its last request has. */
  queue?: Promise<unknown>;
}

export interface Observation {
  ticket: number;
  first?: Promise<unknown>;
}

/** The record of a ClientResource. */
export interface Remote {
  resource: any;
  device: Device;
  path: string;
  /** Empty, or encoded and starting with "?". */
  query: string;
  /** Remembers which properties were received as floats. */
  floats?: number[];
  /** Whether it is observed the zephyr.js way, with no listener. */
  isFlagged?: boolean;
  /** Whether it was to be observed, when that was last looked at. */
  isWanted?: boolean;
  observation?: Observation;
  /** Settles when its last observation has been cancelled. */
  ending?: Promise<unknown>;
}

export interface Answer {
  ticket: number;
  /** Such as 404, or 0 where nothing usable came. */
  status: number;
  isObserving?: boolean;
}

/** Makes of an answer the result of a promise. */
export type Take = (answer: Answer) => unknown;

/** Gives a ticket, 0 if there is nothing to ask after all, or nothing if the stack's table is full. */
export type Send = (subject?: object) => number | undefined;

export type Start = (resolve: (value?: any) => void, reject: (error: unknown) => void) => void;

/** It lasts until `stop()`. Rust calls the members from `later` on, but for `end`. */
export interface Session {
  native: Native;
  isOpen: boolean;
  /** The emitters that have the client API, and those that have the server's. */
  clients: any[];
  servers: any[];
  /** Each emitter, by mode. The classic ones end in "!". */
  emitters: Record<string, any>;
  clientApi?: object;
  serverApi?: object;
  later(action: Function): void;
  receive?: Take;
  get?(device: Device, path: string, query: string, take: Take): Promise<unknown>;
  promise?(start: Start): Promise<unknown>;
  emit?(event: string, value: unknown): void;
  onRemoved?(remote: Remote): void;
  end?(): void;
}

export interface Native {
  global: any;
  /** The key under which an object of the API has its record. */
  STATE: any;
  device: object;
  platform: object;
  fail(name: string, message: string, subject?: object, status?: number): Error;
  merge(device: unknown, platform: unknown): void;
  prepare(session: Session): void;
  open(isServer: boolean, isClient: boolean): void;
  listenersChanged(): void;
  release(): void;

  /** Only in a build with a server. It gives the server's methods. */
  startServer(): object;

  /** This and the rest are only in a build with a client. It gives the client's methods. */
  startClient(session: Session): object;
  /** Gives the methods of discovery. */
  startDiscovery(resourcePrototype: object): Record<string, Function>;
  report(error: unknown): void;
  known(deviceId: unknown): Device;
  remoteFor(device: Device, path: string, query: string): Remote;
  remotes(): Remote[];
  remove(device: Device, path: string): void;
  /** The origin at which a resource is served. */
  routeTo(remote: Remote): string;
  encode(value: unknown, floats?: number[], floatNames?: string[]): Body;
  encodeInit(init: object): Body;
  request(
    device: Device,
    origin: string,
    method: 'GET' | 'OBSERVE' | 'POST' | 'PUT' | 'DELETE',
    uri: string,
    body: Body,
    subject?: object
  ): number | undefined;
  /** Gives the ticket, or 0 if that observation is over. */
  stopObserving(ticket: number): number;
  noteAnswer(device: Device, answer: Answer): void;
  /** Throws the error for an answer that is no success. */
  check(method: string, subject: object, answer: Answer): void;
  takeProperties(remote: Remote, answer: Answer): object;
  takeListing: Take;
  /** The body that a create sent, with that of its answer over it. */
  readCreated(sent: Body, subject: object, answer: Answer): { href: unknown };
  takeCreated(remote: Remote, body: object): object;
}
