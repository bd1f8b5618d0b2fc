// An MQTT client, in the shape of MQTT.js.

declare namespace Gust.Mqtt {
  type QoS = 0 | 1 | 2;
  type Payload = string | ArrayBuffer | ArrayBufferView;

  interface UserProperties {
    userProperties?: Record<string, string | string[]>;
  }

  interface MessageProperties extends UserProperties {
    payloadFormatIndicator?: boolean;
    /** In seconds. */
    messageExpiryInterval?: number;
    contentType?: string;
    responseTopic?: string;
    correlationData?: Payload;
  }

  /** What a broker can say in version 5. */
  interface Properties extends MessageProperties {
    correlationData?: Buffer;
    subscriptionIdentifier?: number | number[];
    sessionExpiryInterval?: number;
    assignedClientIdentifier?: string;
    serverKeepAlive?: number;
    authenticationMethod?: string;
    authenticationData?: Buffer;
    responseInformation?: string;
    serverReference?: string;
    reasonString?: string;
    receiveMaximum?: number;
    topicAliasMaximum?: number;
    maximumQoS?: number;
    retainAvailable?: boolean;
    maximumPacketSize?: number;
    wildcardSubscriptionAvailable?: boolean;
    subscriptionIdentifiersAvailable?: boolean;
    sharedSubscriptionAvailable?: boolean;
    /** How many the packet had beyond the 64 that are shown. */
    omitted?: number;
  }

  interface Packet {
    /** Its type in lower case, such as `'connack'`. */
    cmd: string;
    retain: boolean;
    qos: QoS;
    dup: boolean;
    length: number;
    messageId?: number;
    topic?: string;
    payload?: Buffer;
    sessionPresent?: boolean;
    /** Of a CONNACK in 3.1.1. */
    returnCode?: number;
    reasonCode?: number;
    granted?: number[];
    properties?: Properties;
  }

  interface Failure extends Error {
    /** A name such as `'ENOBUFS'`, or a reason code. */
    code?: string | number;
    /** The packet that had the reason code. */
    packet?: Packet;
    /** How many requests without a callback this event is for. */
    count?: number;
    /** Of a message that was skipped. */
    size?: number;
    topic?: string;
  }

  interface PublishOptions {
    qos?: QoS;
    retain?: boolean;
    properties?: MessageProperties;
  }

  interface FilterOptions {
    qos?: QoS;
    /** In version 5: no local, retain as published, and retain handling. */
    nl?: boolean;
    rap?: boolean;
    rh?: 0 | 1 | 2;
  }

  interface SubscribeOptions extends FilterOptions {
    properties?: UserProperties & { subscriptionIdentifier?: number };
  }

  type Filters = string | string[] | Record<string, FilterOptions | QoS | boolean>;

  interface Grant extends Omit<FilterOptions, 'qos'> {
    topic: string;
    /** The QoS that was granted, or a reason code from 128. */
    qos: number;
  }

  interface EndOptions {
    reasonCode?: number;
    properties?: UserProperties & { sessionExpiryInterval?: number; reasonString?: string };
  }

  interface Options extends TlsClientOptions {
    /** These take the place of the URL's parts. */
    protocol?: 'mqtt' | 'mqtts' | 'ws' | 'wss' | 'tcp' | 'tls' | 'ssl';
    host?: string;
    hostname?: string;
    port?: number;
    path?: string;
    username?: string;
    password?: Payload;
    /** 4, the default, is MQTT 3.1.1. */
    protocolVersion?: 4 | 5;
    /** By default a random one. */
    clientId?: string;
    /** `false` asks the broker to keep the session between connections. */
    clean?: boolean;
    /** In seconds. By default, 60. */
    keepalive?: number;
    will?: PublishOptions & {
      topic: string;
      payload?: Payload;
      properties?: { willDelayInterval?: number };
    };
    properties?: UserProperties & {
      sessionExpiryInterval?: number;
      receiveMaximum?: number;
      maximumPacketSize?: number;
      requestResponseInformation?: boolean;
      requestProblemInformation?: boolean;
      authenticationMethod?: string;
      authenticationData?: Payload;
    };
    /** By default, 30000. */
    connectTimeout?: number;
    /** The first wait after a failure, or 0 not to try again. By default, 1000. */
    reconnectPeriod?: number;
    /** What that wait may double to. By default, 30000. */
    maxReconnectPeriod?: number;
    reconnectOnConnackError?: boolean;
    resubscribe?: boolean;
    queueQoSZero?: boolean;
    manualConnect?: boolean;
    /** The bytes of the largest message to take, with its topic and header. */
    maxPacketSize?: number;
    /** The bytes of all that is unsent or unanswered. */
    maxQueueSize?: number;
    wsOptions?: { headers?: Record<string, string> };
  }

  type Callback<Result = Packet> = (error?: Failure | null, result?: Result) => void;
  type SubscribeCallback = (error: Failure | null, granted?: Grant[], packet?: Packet) => void;

  interface Events {
    connect: [connack: Packet];
    reconnect: [];
    offline: [];
    close: [];
    end: [];
    outgoingEmpty: [];
    disconnect: [packet: Packet];
    error: [error: Failure];
    message: [topic: string, message: Buffer, packet: Packet];
    packetsend: [packet: Packet];
    packetreceive: [packet: Packet];
  }

  interface Client extends EventEmitter<Events> {
    readonly connected: boolean;
    readonly reconnecting: boolean;
    readonly disconnecting: boolean;
    readonly disconnected: boolean;
    /** The one in force, which a broker can set. */
    readonly keepalive: number;
    /** How many requests are unsent or unanswered. */
    readonly queueLength: number;
    readonly serverProperties: Properties | undefined;
    /** A change counts from the next attempt to connect. */
    readonly options: Options;

    publish(topic: string, message?: Payload, callback?: Callback): this;
    publish(topic: string, message: Payload, options?: PublishOptions, callback?: Callback): this;
    publishAsync(
      topic: string,
      message?: Payload,
      options?: PublishOptions
    ): Promise<Packet | undefined>;
    subscribe(filters: Filters, callback?: SubscribeCallback): this;
    subscribe(filters: Filters, options?: SubscribeOptions, callback?: SubscribeCallback): this;
    subscribeAsync(filters: Filters, options?: SubscribeOptions): Promise<Grant[]>;
    unsubscribe(filters: string | string[], callback?: Callback): this;
    unsubscribe(
      filters: string | string[],
      options?: { properties?: UserProperties },
      callback?: Callback
    ): this;
    unsubscribeAsync(
      filters: string | string[],
      options?: { properties?: UserProperties }
    ): Promise<Packet>;
    /** Unless it is forced, it first waits for the queue. */
    end(callback?: () => void): this;
    end(forceOrOptions?: boolean | EndOptions, callback?: () => void): this;
    end(force?: boolean, options?: EndOptions, callback?: () => void): this;
    endAsync(options?: EndOptions): Promise<void>;
    endAsync(force?: boolean, options?: EndOptions): Promise<void>;
    /** For a client with `manualConnect`. */
    connect(): this;
    /** Makes a new connection now, even after `end`. */
    reconnect(): this;
    getLastMessageId(): number;
    removeOutgoingMessage(messageId: number): this;
  }

  interface ClientClass {
    new (url: string, options?: Options): Client;
    new (options?: Options): Client;
    readonly prototype: Client;
  }
}

/** Needs `CONFIG_GUST_MQTT`. */
declare module 'mqtt' {
  export type MqttClient = Gust.Mqtt.Client;
  export type IClientOptions = Gust.Mqtt.Options;
  export const MqttClient: Gust.Mqtt.ClientClass;
  export const Client: Gust.Mqtt.ClientClass;
  export function connect(url: string, options?: IClientOptions): MqttClient;
  export function connect(options?: IClientOptions): MqttClient;
  /** The first error ends the client, and rejects the promise. */
  export function connectAsync(url: string, options?: IClientOptions): Promise<MqttClient>;
  export function connectAsync(options?: IClientOptions): Promise<MqttClient>;
}
