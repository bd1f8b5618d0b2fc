// TCP.

declare namespace Gust {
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

  interface TcpSocket<More extends Record<string, unknown[]> = {}> extends EventEmitter<
    More & {
      connect: [];
      /** A string after `setEncoding`. */
      data: [data: Buffer];
      drain: [];
      timeout: [];
      end: [];
      error: [error: CodedError];
      close: [hadError: boolean];
    }
  > {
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

  interface TcpServer<More extends Record<string, unknown[]> = {}> extends EventEmitter<
    More & {
      listening: [];
      connection: [socket: TcpSocket];
      close: [];
      error: [error: CodedError];
    }
  > {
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

declare module 'node:net' {
  import module = require('net');
  export = module;
}
