// Wi-Fi.

declare namespace Gust {
  type WifiSecurity = 'open' | 'wpa' | 'wpa2' | 'wpa3';

  interface WifiCredentials {
    /** 1 to 32 bytes. */
    ssid: string | Uint8Array;
    /** 8 to 63 bytes, or 64 hex digits. Leave it out for an open network. */
    password?: string | Uint8Array | null;
  }

  interface WifiNetworkOptions {
    security?: WifiSecurity;
    channel?: number;
  }

  interface WifiConnectOptions extends WifiNetworkOptions {
    /** In milliseconds; 30000 by default. */
    timeout?: number;
    /** Saves the network once it has been joined, so that the device joins it at boot. */
    save?: boolean;
    /** `false` leaves the device off the network once it is lost. */
    reconnect?: boolean;
  }

  interface WifiAccessPointOptions extends WifiNetworkOptions {
    security?: 'open' | 'wpa2' | 'wpa3';
    /** The device's own, in a /24; `'192.168.4.1'` by default. */
    address?: string;
    /** Leaves it on when the script ends. */
    keep?: boolean;
  }

  interface WifiNetwork {
    /** Empty for a hidden network. */
    ssid: string;
    security: WifiSecurity | 'wep' | 'enterprise' | 'unknown';
    bssid: string;
    channel: number;
    /** In dBm. */
    rssi: number;
  }

  interface WifiAccessPoint {
    ssid: string;
    security: WifiSecurity;
    channel: number;
    address: string;
    /** Their hardware addresses. */
    stations: string[];
  }

  /** `ssid` is there unless it is disconnected, and the other optional members while it is connected. */
  interface WifiStatus extends Partial<WifiNetwork> {
    state: 'disconnected' | 'connecting' | 'connected';
    connected: boolean;
    address?: string;
    netmask?: string;
    gateway?: string;
    /** `null` if there is no radio. */
    mac: string | null;
    accessPoint: WifiAccessPoint | null;
  }

  interface WifiError extends Error {
    /** Such as `'EACCES'` for a wrong password, `'ENOTFOUND'` and `'ETIMEDOUT'`. */
    code: string;
    ssid?: string;
  }

  interface WifiEvents {
    connect: [event: { ssid: string }];
    disconnect: [event: { ssid: string; reason: 'lost' | 'requested' }];
    /** Attempt number `attempt` starts in `delay` ms. `error` is why the one before failed. */
    reconnecting: [
      event: { ssid: string; attempt: number; delay: number; error: WifiError | null }
    ];
    stationJoin: [event: { mac: string }];
    stationLeave: [event: { mac: string }];
  }

  interface Wifi extends EventEmitter<WifiEvents> {
    /** Strongest first. `truncated` says that weaker ones were left out. */
    scan(): Promise<WifiNetwork[] & { truncated: boolean }>;
    /** Resolves once the device has an address. With no `ssid`, it joins the known network. */
    connect(options?: Partial<WifiCredentials> & WifiConnectOptions): Promise<WifiStatus>;
    connect(ssid: WifiCredentials['ssid'], options?: WifiConnectOptions): Promise<WifiStatus>;
    connect(
      ssid: WifiCredentials['ssid'],
      password?: WifiCredentials['password'],
      options?: WifiConnectOptions
    ): Promise<WifiStatus>;
    /** Leaves the network and stops rejoining. It cancels any `connect` that is waiting. */
    disconnect(): Promise<void>;
    status(): WifiStatus;
    /** Measures the signal afresh, in dBm. */
    rssi(): Promise<number | null>;
    /** The network that the device joins at boot. Its password cannot be read. */
    saved(): { ssid: string; security: WifiSecurity } | null;
    /** Erases what is saved, and leaves the link as it is. */
    forget(): Promise<void>;
    startAccessPoint(options: WifiCredentials & WifiAccessPointOptions): Promise<WifiAccessPoint>;
    startAccessPoint(
      ssid: WifiCredentials['ssid'],
      options?: WifiAccessPointOptions
    ): Promise<WifiAccessPoint>;
    startAccessPoint(
      ssid: WifiCredentials['ssid'],
      password?: WifiCredentials['password'],
      options?: WifiAccessPointOptions
    ): Promise<WifiAccessPoint>;
    stopAccessPoint(): Promise<void>;
  }

  interface SimWifiNetwork extends WifiCredentials, WifiNetworkOptions {
    rssi?: number;
    /** A scan does not show its name. */
    hidden?: boolean;
    /** `false` makes its router give no address. */
    dhcp?: boolean;
    /** It never answers an attempt to join. */
    silent?: boolean;
  }

  interface SimWifi {
    /** Brings a network in range, or changes the one of that name. */
    addNetwork(network: SimWifiNetwork): void;
    addNetwork(ssid: string, password?: string, options?: Partial<SimWifiNetwork>): void;
    removeNetwork(ssid: WifiCredentials['ssid']): boolean;
    /** Cuts the link, and leaves the network in range. */
    drop(): boolean;
    /** The network that the radio is on. */
    joined(): string | null;
    /** Has the radio tell of failures and losses as that driver does. */
    imitate(driver: 'detailed' | 'esp32' | 'airoc'): void;
    accessPoint(): {
      ssid: string;
      security: WifiSecurity;
      channel: number;
      stations: { mac: string; address: string | null }[];
    } | null;
    /** Has a station join the access point. Gives its `mac`, or `null` if it is turned away. */
    addStation(password?: string): string | null;
    removeStation(mac: string): boolean;
  }

  interface Sim {
    /** The networks around the emulated radio. */
    readonly wifi: SimWifi;
  }
}

declare module 'wifi' {
  const wifi: Gust.Wifi;
  export = wifi;
}
