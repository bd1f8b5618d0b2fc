// UDP.

declare namespace Gust {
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
    /** The address may be a host name. */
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
}

declare module 'dgram' {
  export type Socket = Gust.UdpSocket;
  export const Socket: Gust.Constructor<Socket, Parameters<typeof createSocket>>;
  export function createSocket(
    type: 'udp4' | 'udp6' | { type: 'udp4' | 'udp6'; reuseAddr?: boolean },
    onMessage?: (data: Buffer, sender: Gust.Sender) => void
  ): Gust.UdpSocket;
}

declare module 'node:dgram' {
  import module = require('dgram');
  export = module;
}
