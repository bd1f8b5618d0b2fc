// WebSocket clients and servers.

declare namespace Gust {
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

  interface WebSocketOptions extends TlsClientOptions {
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
    /** Shares the port of this server, and has none of its own. */
    server?: HttpServer;
    /** Has no port, and takes only what `handleUpgrade` is given. */
    noServer?: boolean;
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
    /** Takes the arguments of an HTTP server's `'upgrade'`. It emits no `'connection'`. */
    handleUpgrade(
      request: IncomingMessage,
      socket: TcpSocket,
      head: Buffer,
      onOpen: (socket: WebSocket, request: IncomingMessage) => void
    ): void;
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
