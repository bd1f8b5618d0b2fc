// What the network modules share.

declare namespace Gust {
  type Family = 'IPv4' | 'IPv6';

  interface SocketAddress {
    address: string;
    family: Family;
    port: number;
  }

  interface Sim {
    readonly net: {
      /** `'down'` takes the carrier away. `'silent'` leaves it, and loses every packet. */
      setLink(state: 'up' | 'down' | 'silent'): void;
      /** The sockets in use. On firmware that is Zephyr's own count, with those still closing. */
      sockets(): number;
    };
  }
}
