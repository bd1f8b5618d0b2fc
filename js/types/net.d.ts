// TCP, UDP, WebSocket, and the network interface.

declare namespace Gust {
  type Family = 'IPv4' | 'IPv6';

  interface SocketAddress {
    address: string;
    family: Family;
    port: number;
  }

  interface NetConfig extends EventEmitter<{ netup: []; netdown: [] }> {
    /** Takes the place of that family's default address. Gives `false` if the stack refuses. */
    setStaticIP(address: string): boolean;
    /** Keeps trying, and calls back once there is a lease. */
    dhcp(callback: (address: string, subnet: string, gateway: string) => void): void;
    /** Works only in the main script's first turn. */
    setBleAddress(address: string): void;
  }

  interface ConnectOptions {
    port: number;
    host?: string;
    family?: 4 | 6;
    localAddress?: string;
    localPort?: number;
  }

  interface Connect<Result> {
    (options: ConnectOptions, onConnect?: () => void): Result;
    (port: number, onConnect?: () => void): Result;
    (port: number, host?: string, onConnect?: () => void): Result;
  }

  type Sent = (error?: CodedError | null) => void;

  interface TcpSocket extends EventEmitter<{
    connect: [];
    /** A string after `setEncoding`. */
    data: [data: Buffer];
    drain: [];
    timeout: [];
    end: [];
    error: [error: CodedError];
    close: [hadError: boolean];
  }> {
    readonly localAddress: string | undefined;
    readonly localPort: number | undefined;
    readonly remoteAddress: string | undefined;
    readonly remotePort: number | undefined;
    readonly remoteFamily: Family | undefined;
    readonly family: Family | undefined;
    readonly bytesRead: number;
    readonly bytesWritten: number;
    /** The bytes that wait to be sent. */
    readonly bufferSize: number;
    readonly connecting: boolean;
    /** After a failure, the same socket can connect again. */
    connect: Connect<this>;
    /** `false` means wait for `'drain'`. Nothing is dropped. */
    write(data: Data, onSent?: Sent): boolean;
    write(data: Data, encoding?: Encoding, onSent?: Sent): boolean;
    /** Closes once all has been sent. */
    end(onEnded?: () => void): this;
    end(data?: Data, onEnded?: () => void): this;
    destroy(error?: Error): this;
    /** Holds the peer back, so nothing is lost. */
    pause(): this;
    resume(): this;
    /** One `'timeout'` after this long with no traffic. The socket stays open. */
    setTimeout(milliseconds: number, onTimeout?: () => void): this;
    setEncoding(encoding: Encoding): this;
    setNoDelay(isOn?: boolean): this;
    setKeepAlive(isOn?: boolean): this;
    address(): SocketAddress;
  }

  interface TcpServer extends EventEmitter<{
    listening: [];
    connection: [socket: TcpSocket];
    close: [];
    error: [error: CodedError];
  }> {
    readonly listening: boolean;
    /** Connections beyond it are closed at once. By default, 5. */
    maxConnections: number;
    /** Binds during the call. A failure is thrown unless `'error'` has a listener. */
    listen(
      options?: { port?: number; host?: string; family?: 4 | 6; backlog?: number },
      onListening?: () => void
    ): this;
    listen(port: number, onListening?: () => void): this;
    listen(port: number, host?: string, onListening?: () => void): this;
    listen(port: number, host?: string, backlog?: number, onListening?: () => void): this;
    address(): SocketAddress | null;
    /** Connections stay, and `'close'` follows when the last has gone. */
    close(onClose?: () => void): this;
    getConnections(callback: (error: null, count: number) => void): this;
  }

  type ServerArguments =
    | [onConnection?: (socket: TcpSocket) => void]
    | [options: object, onConnection?: (socket: TcpSocket) => void];

  interface Sender extends SocketAddress {
    /** The same as `address`. */
    ip_addr: string;
    size: number;
  }

  interface UdpEvents {
    message: [data: Buffer, sender: Sender];
    listening: [];
    error: [error: Error];
    close: [];
  }

  type DatagramSent = (error: Error | null, size?: number) => void;

  interface UdpSocket extends EventEmitter<UdpEvents> {
    /** `null` removes every listener. */
    on<Name extends keyof UdpEvents>(
      name: Name,
      listener: Listener<this, UdpEvents[Name]> | null
    ): this;
    /** Binds during the call, and throws if it cannot. */
    bind(onListening?: () => void): this;
    bind(port: number | { port?: number; address?: string }, onListening?: () => void): this;
    bind(port?: number, address?: string, onListening?: () => void): this;
    send(data: Data, port: number, address: string, onSent?: DatagramSent): void;
    send(
      data: Data,
      offset: number,
      length: number,
      port: number,
      address: string,
      onSent?: DatagramSent
    ): void;
    close(onClose?: () => void): this;
    address(): SocketAddress;
    setBroadcast(isOn: boolean): void;
    addMembership(group: string): void;
    dropMembership(group: string): void;
  }

  interface WebSocketStates {
    readonly CONNECTING: 0;
    readonly OPEN: 1;
    readonly CLOSING: 2;
    readonly CLOSED: 3;
  }

  /** What `onmessage` and the like get, where `on` gets Node's arguments. */
  interface WebSocketEvents {
    open: {};
    /** A string for text, and otherwise as `binaryType` says. */
    message: { data: string | Buffer | ArrayBuffer };
    error: { error: Error; message: string };
    close: { code: number; reason: string; wasClean: boolean };
  }

  type WebSocketEvent<Type extends keyof WebSocketEvents> = {
    type: Type;
    target: WebSocket;
  } & WebSocketEvents[Type];

  interface WebSocketOptions {
    headers?: Record<string, string>;
    origin?: string;
    /** By default, 10000. */
    handshakeTimeout?: number;
    maxPayload?: number;
  }

  interface WebSocketRequest {
    url: string;
    headers: Record<string, string | undefined>;
  }

  interface WebSocketServerOptions {
    port?: number;
    host?: string;
    backlog?: number;
    /** Whether to keep `clients`. */
    clientTracking?: boolean;
    /** The most bytes in a message, either way. 0 is the build's limit. */
    maxPayload?: number;
    path?: string;
    /** Returning a string accepts the client, with that subprotocol. Anything else refuses it. */
    acceptHandler?(protocols: string[]): unknown;
    handleProtocols?(protocols: Set<string>, request: WebSocketRequest): string | false | undefined;
  }

  interface WebSocketServer extends EventEmitter<{
    listening: [];
    connection: [socket: WebSocket, request: WebSocketRequest];
    error: [error: Error];
    close: [];
  }> {
    readonly clients: WebSocket[] & { readonly size: number };
    address(): SocketAddress | null;
    close(onClose?: () => void): void;
  }

  /** It starts listening at once, and throws if it cannot. */
  type WebSocketServerClass = Constructor<
    WebSocketServer,
    [options: WebSocketServerOptions, onListening?: () => void]
  >;

  interface WebSocketClass
    extends
      WebSocketStates,
      Constructor<
        WebSocket,
        | [url: string, protocols?: string | readonly string[], options?: WebSocketOptions]
        | [url: string, options: WebSocketOptions]
      > {
    Server: WebSocketServerClass;
    WebSocketServer: WebSocketServerClass;
    WebSocket: WebSocketClass;
  }
}

interface WebSocket
  extends
    Gust.WebSocketStates,
    Gust.EventEmitter<{
      open: [];
      /** A Buffer for text too. */
      message: [data: Buffer, isBinary: boolean];
      ping: [data: Buffer];
      pong: [data: Buffer];
      error: [error: Error];
      close: [code: number, reason: string];
    }> {
  readonly readyState: 0 | 1 | 2 | 3;
  readonly protocol: string;
  readonly url: string | undefined;
  readonly bufferedAmount: number;
  readonly extensions: string;
  binaryType: 'nodebuffer' | 'arraybuffer';
  /** A server sends bytes as text if they are valid UTF-8, unless `binary` is set. */
  send(data: Gust.Data | ArrayBuffer, onSent?: (error?: Error | null) => void): void;
  send(
    data: Gust.Data | ArrayBuffer,
    options?: boolean | { binary?: boolean },
    onSent?: (error?: Error | null) => void
  ): void;
  /** At most 125 bytes. `mask` is ignored. */
  ping(data?: Gust.Data, mask?: boolean, onSent?: (error?: Error | null) => void): void;
  pong: WebSocket['ping'];
  close(code?: number, reason?: string): void;
  /** Drops the connection at once. */
  terminate(): void;
  onopen: Gust.Handler<this, [event: Gust.WebSocketEvent<'open'>]>;
  onmessage: Gust.Handler<this, [event: Gust.WebSocketEvent<'message'>]>;
  onerror: Gust.Handler<this, [event: Gust.WebSocketEvent<'error'>]>;
  onclose: Gust.Handler<this, [event: Gust.WebSocketEvent<'close'>]>;
  addEventListener<Type extends keyof Gust.WebSocketEvents>(
    type: Type,
    listener: (event: Gust.WebSocketEvent<Type>) => void
  ): void;
  removeEventListener: WebSocket['addEventListener'];
}

/** Needs `CONFIG_GUST_WS`. */
declare var WebSocket: Gust.WebSocketClass;

declare module 'ws' {
  export = WebSocket;
}

declare module 'net' {
  export type Socket = Gust.TcpSocket;
  export type Server = Gust.TcpServer;
  export const Socket: Gust.Constructor<Socket>;
  export const Server: Gust.Constructor<Server, Gust.ServerArguments>;
  export function createServer(...args: Gust.ServerArguments): Server;
  export const connect: Gust.Connect<Socket>;
  export const createConnection: Gust.Connect<Socket>;
  export function isIP(value: unknown): 0 | 4 | 6;
  export function isIPv4(value: unknown): boolean;
  export function isIPv6(value: unknown): boolean;
}

declare module 'dgram' {
  export type Socket = Gust.UdpSocket;
  export const Socket: Gust.Constructor<Socket, Parameters<typeof createSocket>>;
  export function createSocket(
    type: 'udp4' | 'udp6' | { type: 'udp4' | 'udp6'; reuseAddr?: boolean },
    onMessage?: (data: Buffer, sender: Gust.Sender) => void
  ): Gust.UdpSocket;
}

declare module 'netconfig' {
  const netconfig: Gust.NetConfig;
  export = netconfig;
}
