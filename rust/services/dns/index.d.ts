// Host names, and the device's own.

declare namespace Gust {
  interface LookupAddress {
    address: string;
    family: 4 | 6;
  }

  /** With 0, IPv4 is tried first. */
  type LookupFamily = 0 | 4 | 6 | 'IPv4' | 'IPv6';

  interface LookupError extends Error {
    code: string;
    hostname: string;
  }

  interface DnsPromises {
    lookup(
      hostname: string,
      options: { family?: LookupFamily; all: true }
    ): Promise<LookupAddress[]>;
    lookup(
      hostname: string,
      options?: LookupFamily | { family?: LookupFamily; all?: false }
    ): Promise<LookupAddress>;
  }

  type LookedUp = (error: LookupError | null, address: string, family: 4 | 6) => void;

  interface Dns {
    readonly promises: DnsPromises;
    readonly NOTFOUND: 'ENOTFOUND';
    lookup(hostname: string, callback: LookedUp): void;
    /** Gives at most one address of each family. */
    lookup(
      hostname: string,
      options: { family?: LookupFamily; all: true },
      callback: (error: LookupError | null, addresses: LookupAddress[]) => void
    ): void;
    lookup(
      hostname: string,
      options: LookupFamily | { family?: LookupFamily; all?: false },
      callback: LookedUp
    ): void;
    /**
     * Answers for `<name>.local` by multicast DNS, in the place of any earlier name. `null` stops.
     * The callback hears each name that is claimed, which has a number if another host has this one.
     */
    advertise(name: string | null, onClaimed?: (name: string) => void): void;
    advertise(name: string, options: { family?: 4 | 6 }, onClaimed?: (name: string) => void): void;
  }
}

declare module 'dns' {
  const dns: Gust.Dns;
  export = dns;
}

declare module 'dns/promises' {
  const promises: Gust.DnsPromises;
  export = promises;
}

declare module 'node:dns' {
  import module = require('dns');
  export = module;
}

declare module 'node:dns/promises' {
  import module = require('dns/promises');
  export = module;
}
