// What the network modules share.

declare namespace Gust {
  type Family = 'IPv4' | 'IPv6';

  interface SocketAddress {
    address: string;
    family: Family;
    port: number;
  }
}
