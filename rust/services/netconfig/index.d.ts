// The network interface.

declare namespace Gust {
  interface NetConfig extends EventEmitter<{ netup: []; netdown: [] }> {
    /** Takes the place of that family's default address. Gives `false` if the stack refuses. */
    setStaticIP(address: string): boolean;
    /** Keeps trying, and calls back once there is a lease. */
    dhcp(callback: (address: string, subnet: string, gateway: string) => void): void;
    /** Works only in the main script's first turn. */
    setBleAddress(address: string): void;
  }
}

declare module 'netconfig' {
  const netconfig: Gust.NetConfig;
  export = netconfig;
}

declare module 'net-config' {
  import module = require('netconfig');
  export = module;
}

declare module 'net_config' {
  import module = require('netconfig');
  export = module;
}
