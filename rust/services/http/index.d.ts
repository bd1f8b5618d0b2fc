// HTTP servers.

declare namespace Gust {
  type HeaderValue = string | number | readonly string[];
  type OutgoingHeaders = Record<string, HeaderValue> | readonly string[] | readonly string[][];

  interface IncomingMessage
    extends
      AsyncIterable<Buffer>,
      EventEmitter<{
        /** A string after `setEncoding`. */
        data: [data: Buffer];
        end: [];
        aborted: [];
        timeout: [socket: TcpSocket];
        error: [error: CodedError];
        close: [];
      }> {
    method: string;
    url: string;
    httpVersion: string;
    /** By their names in lower case. */
    headers: Record<string, string | undefined> & { 'set-cookie'?: string[] };
    /** Names and values by turns, as they came. */
    readonly rawHeaders: string[];
    readonly socket: TcpSocket;
    readonly complete: boolean;
    readonly aborted: boolean;
    readonly destroyed: boolean;
    setEncoding(encoding: Encoding): this;
    /** Holds the client back. */
    pause(): this;
    resume(): this;
    pipe<To extends { write(data: Buffer): unknown }>(to: To, options?: { end?: boolean }): To;
    setTimeout(milliseconds: number, onTimeout?: () => void): this;
    /** Closes the connection. */
    destroy(error?: Error): this;
  }

  interface ServerResponse extends EventEmitter<{
    drain: [];
    finish: [];
    timeout: [socket: TcpSocket];
    error: [error: CodedError];
    close: [];
  }> {
    statusCode: number;
    statusMessage?: string;
    readonly req: IncomingMessage;
    readonly socket: TcpSocket;
    readonly headersSent: boolean;
    readonly finished: boolean;
    readonly writableEnded: boolean;
    readonly writableFinished: boolean;
    readonly writableNeedDrain: boolean;
    readonly writableLength: number;
    readonly destroyed: boolean;
    setHeader(name: string, value: HeaderValue): this;
    appendHeader(name: string, value: HeaderValue): this;
    removeHeader(name: string): this;
    getHeader(name: string): HeaderValue | undefined;
    hasHeader(name: string): boolean;
    getHeaders(): Record<string, HeaderValue | undefined>;
    getHeaderNames(): string[];
    writeHead(status: number, headers?: OutgoingHeaders): this;
    writeHead(status: number, reason?: string, headers?: OutgoingHeaders): this;
    flushHeaders(): void;
    writeContinue(): void;
    /** `false` means wait for `'drain'`. */
    write(data: Data, onSent?: Sent): boolean;
    write(data: Data, encoding?: Encoding, onSent?: Sent): boolean;
    end(onFinish?: () => void): this;
    end(data?: Data, onFinish?: () => void): this;
    end(data: Data, encoding?: Encoding, onFinish?: () => void): this;
    setTimeout(milliseconds: number, onTimeout?: () => void): this;
    /** Closes the connection. */
    destroy(error?: Error): this;
  }

  /** Times are in milliseconds, and for them 0 is no limit. */
  interface HttpLimits {
    /** For a whole head, and for each 256 bytes of a body. By default, 10000. */
    headersTimeout: number;
    /** For a whole body. By default, 300000. */
    requestTimeout: number;
    /** By default, 5000. */
    keepAliveTimeout: number;
    /** For silence, both ways. By default, 0. */
    timeout: number;
    /** By default, 4096. */
    maxHeaderSize: number;
    /** By default 0, which is no limit. */
    maxBodySize: number;
    /** By default, two thirds of the sockets. */
    maxConnections: number;
  }

  type RequestListener = (request: IncomingMessage, response: ServerResponse) => void;

  interface HttpServer
    extends
      HttpLimits,
      TcpServer<{
        request: Parameters<RequestListener>;
        checkContinue: Parameters<RequestListener>;
        upgrade: [request: IncomingMessage, socket: TcpSocket, head: Buffer];
        clientError: [error: CodedError, socket: TcpSocket];
        tlsClientError: [error: CodedError, socket: TcpSocket];
        timeout: [socket: TcpSocket];
      }> {
    /** Closes the port and the idle connections. `'close'` follows the last response. */
    close(onClose?: () => void): this;
    closeIdleConnections(): void;
    closeAllConnections(): void;
    setTimeout(milliseconds: number, onTimeout?: (socket: TcpSocket) => void): this;
  }

  type HttpServerArguments =
    [onRequest?: RequestListener] | [options: Partial<HttpLimits>, onRequest?: RequestListener];
  type HttpsServerArguments = [
    options: Partial<HttpLimits> & TlsServerOptions,
    onRequest?: RequestListener
  ];
}

declare module 'http' {
  export type Server = Gust.HttpServer;
  export type IncomingMessage = Gust.IncomingMessage;
  export type ServerResponse = Gust.ServerResponse;
  export const Server: Gust.Constructor<Server, Gust.HttpServerArguments>;
  export const IncomingMessage: abstract new () => IncomingMessage;
  export const ServerResponse: abstract new () => ServerResponse;
  export const STATUS_CODES: Record<number, string | undefined>;
  export function createServer(...args: Gust.HttpServerArguments): Server;
  /** Serves a folder of the volume. With `next`, a request for no file of it goes there. */
  export function serveFiles(
    folder: string
  ): (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
}

declare module 'https' {
  export type Server = Gust.HttpServer;
  export const Server: Gust.Constructor<Server, Gust.HttpsServerArguments>;
  export function createServer(...args: Gust.HttpsServerArguments): Server;
}

declare module 'node:http' {
  import module = require('http');
  export = module;
}

declare module 'node:https' {
  import module = require('https');
  export = module;
}
