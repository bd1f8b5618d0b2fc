// TLS. It needs CONFIG_GUST_TLS.

declare namespace Gust {
  /** The contents of a file in PEM or DER. */
  type CredentialFile = string | ArrayBuffer | ArrayBufferView;

  interface SecureContextOptions {
    /** The authorities to trust, in the place of the image's. */
    ca?: CredentialFile | readonly CredentialFile[];
    /** This side's certificate, and then those of its intermediate authorities. */
    cert?: CredentialFile | readonly CredentialFile[];
    /** An RSA or ECDSA key without a passphrase. */
    key?: CredentialFile;
    /** The tag in Zephyr's credential store that has whichever of those are left out. */
    secTag?: number;
  }

  /** Credentials that have been read once, for any number of connections. */
  interface SecureContext {
    readonly _secureContext?: never;
  }

  interface TlsOptions extends SecureContextOptions {
    secureContext?: SecureContext;
    /** At most 8, with the preferred one first. */
    ALPNProtocols?: readonly (string | Uint8Array)[] | Uint8Array;
    /** It has no effect: a peer that fails a check is always refused. */
    rejectUnauthorized?: boolean;
  }

  interface TlsClientOptions extends TlsOptions {
    /** The name to send and to check. By default, the host. */
    servername?: string;
    /** Runs once the usual checks have passed. Returning an error refuses the server. */
    checkServerIdentity?(name: string, certificate: PeerCertificate): Error | undefined | void;
  }

  interface TlsServerOptions extends TlsOptions {
    /** Requires each client to have a certificate that `ca` vouches for. */
    requestCert?: boolean;
    /** By default, 10000. */
    handshakeTimeout?: number;
  }

  type CertificateName = Partial<
    Record<'C' | 'ST' | 'L' | 'O' | 'OU' | 'CN' | 'serialNumber', string | string[]>
  >;

  interface PeerCertificate {
    subject: CertificateName;
    issuer: CertificateName;
    /** As in `DNS:example.com, IP Address:192.0.2.1`. */
    subjectaltname?: string;
    valid_from: string;
    valid_to: string;
    serialNumber: string;
    /** With `CONFIG_GUST_CRYPTO`. */
    fingerprint256?: string;
    /** In DER. */
    raw: Buffer;
  }

  interface TlsConnectOptions extends ConnectOptions, TlsClientOptions {
    /** For `setTimeout`. */
    timeout?: number;
  }

  interface TlsSocket extends TcpSocket<{ secureConnect: [] }> {
    readonly encrypted: true;
    /** Whether the peer has proved who it is. A client is asked to only with `requestCert`. */
    readonly authorized: boolean;
    /** The code of the check that failed. */
    readonly authorizationError: string | null;
    /** `null` before the handshake, and `false` if none was chosen. */
    readonly alpnProtocol: string | false | null;
    /** The name that the client sent, or `false`. */
    readonly servername?: string | false;
    /** Empty if the peer sent none, and `null` once the socket has closed. */
    getPeerCertificate(): Partial<PeerCertificate> | null;
    getProtocol(): string | null;
    getCipher(): { name: string; standardName: string; version: string } | null;
    isSessionReused(): false;
  }

  interface TlsServer extends TcpServer<{
    secureConnection: [socket: TlsSocket];
    /** The socket has closed already. It has the client's address. */
    tlsClientError: [error: CodedError, socket: TlsSocket];
  }> {
    /** Gives later connections other credentials. */
    setSecureContext(options: SecureContextOptions): void;
  }

  type TlsServerArguments = [options: TlsServerOptions, onSecure?: (socket: TlsSocket) => void];
}

declare module 'tls' {
  type Rest = Partial<Gust.TlsConnectOptions>;
  export type TLSSocket = Gust.TlsSocket;
  export type Server = Gust.TlsServer;
  export const TLSSocket: Gust.Constructor<TLSSocket>;
  export const Server: Gust.Constructor<Server, Gust.TlsServerArguments>;
  export function createServer(...args: Gust.TlsServerArguments): Server;
  export function createSecureContext(options?: Gust.SecureContextOptions): Gust.SecureContext;
  export function connect(options: Gust.TlsConnectOptions, onSecure?: () => void): TLSSocket;
  export function connect(port: number, options?: Rest, onSecure?: () => void): TLSSocket;
  export function connect(port: number, host?: string, onSecure?: () => void): TLSSocket;
  export function connect(
    port: number,
    host?: string,
    options?: Rest,
    onSecure?: () => void
  ): TLSSocket;
}

declare module 'node:tls' {
  import module = require('tls');
  export = module;
}
