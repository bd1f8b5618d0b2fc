// OCF clients and servers. They need CONFIG_GUST_OCF.

declare namespace Gust.Ocf {
  /** Anything like JSON, with Buffers as byte strings. */
  type Properties = Record<string, any>;
  type Query = Record<string, string | number | boolean>;
  type Mode = 'client' | 'server' | 'client-server';

  interface Device {
    uuid: string;
    name: string;
    coreSpecVersion: string;
    dataModels: string | string[];
    types: string[];
  }

  interface RemoteDevice extends Device {
    url: string;
  }

  /** Where a field has several spellings, they are one field. */
  interface Platform {
    id: string;
    manufacturerName: string;
    model?: string;
    osVersion?: string;
    platformVersion?: string;
    firmwareVersion?: string;
    hardwareVersion?: string;
    vendorId?: string;
    datetime?: string | Date;
    supportURL?: string;
    supportUrl?: string;
    manufacturerURL?: string;
    manufacturerUrl?: string;
    manufacturerLink?: string;
    manufacturerDate?: string | Date;
    manufactureDate?: string | Date;
  }

  interface Endpoint {
    /** Such as `'coap://192.0.2.1:5683'`. */
    origin: string;
    priority: number;
  }

  interface ResourceId {
    deviceId: string;
    resourcePath: string;
    /** One of the resource's `endpoints`, to choose the route. */
    endpoint?: Endpoint;
  }

  interface Description {
    /** Starts with `/`. */
    resourcePath: string;
    resourceTypes: string[];
    interfaces: string[];
    mediaTypes: string[];
    discoverable: boolean;
    observable: boolean;
    secure: boolean;
    slow: boolean;
    properties: Properties;
    /** Properties that are sent as floats even when they are whole. */
    floatProperties?: string[];
    links?: object[];
  }

  type ResourceInit = Partial<Description> & Pick<Description, 'resourcePath' | 'resourceTypes'>;

  interface Request {
    readonly type: 'create' | 'retrieve' | 'update' | 'delete';
    readonly target: ServerResource;
    readonly source: { deviceId: string | undefined; resourcePath: string };
    /** The query. */
    readonly options: Record<string, string | undefined>;
    /** `true` when an observation starts, and `false` when one ends. */
    readonly observe?: boolean;
    /** The properties of an update, or what a create asks to register. */
    readonly data: any;
    /** With nothing or a resource, a retrieve gets that resource's representation. */
    respond(data?: Properties | ServerResource): Promise<void>;
    respondWithError(error: unknown): Promise<void>;
  }

  /** A create may have no target. */
  type CreateRequest = Omit<Request, 'target'> & { readonly target?: ServerResource };

  /** Each sets the one handler. */
  interface RequestHandlers {
    oncreate(handler: (this: this, request: CreateRequest) => void): this;
    onretrieve(handler: (this: this, request: Request) => void): this;
    onupdate(handler: (this: this, request: Request) => void): this;
    ondelete(handler: (this: this, request: Request) => void): this;
  }

  interface ServerResource extends Description, RequestHandlers {
    readonly deviceId: string;
    readonly endpoints: Endpoint[];
    /** Until it is unregistered. */
    readonly active: boolean;
    /** What the handler returns is the representation that is sent. */
    ontranslate(
      handler: (this: this, query: Record<string, string | undefined>) => Properties
    ): this;
    /** Sends the representation to each observer. Nothing else does. */
    notify(): Promise<void>;
    unregister(): Promise<void>;
  }

  interface ServerEvents {
    create: [request: CreateRequest];
    retrieve: [request: Request, observe: boolean];
    update: [request: Request];
    delete: [request: Request];
  }

  interface ServerApi extends RequestHandlers {
    register(init: ResourceInit): Promise<ServerResource>;
    unregister(resource: ServerResource): Promise<void>;
    notify(resource: ServerResource): Promise<void>;
    respond(
      request: Request | CreateRequest,
      error?: unknown,
      data?: Properties | ServerResource
    ): Promise<void>;
  }

  interface OcfError extends Error {
    deviceId?: string;
    resourcePath?: string;
    /** The response's status, or 0. */
    errorCode: number;
  }

  /** It is observed exactly while `'update'` has listeners. */
  interface ClientResource
    extends
      Description,
      ResourceId,
      EventEmitter<{
        update: [resource: ClientResource];
        delete: [resource: ClientResource];
        error: [error: OcfError];
      }> {
    /** The first of its types. */
    readonly resourceType: string;
    readonly endpoints: Endpoint[];
  }

  interface ClientEvents {
    devicefound: [device: RemoteDevice];
    devicelost: [device: RemoteDevice];
    platformfound: [platform: Platform];
    resourcefound: [resource: ClientResource];
    update: [resource: ClientResource];
    error: [error: OcfError];
  }

  interface DeviceFilter {
    deviceTypes?: readonly string[];
    resourceTypes?: readonly string[];
    /** How long the search lasts; by default, 5000. */
    timeout?: number;
  }

  interface ResourceFilter extends DeviceFilter {
    deviceId?: string;
    resourceType?: string;
    resourcePath?: string;
  }

  /** A device's id means the resource that was last reported for it. */
  type Destination = ResourceId | string;
  type ResourceListener = (resource: ClientResource) => void;

  interface Configuration {
    deviceName: string;
    location?: { latitude: number; longitude: number };
    locationName?: string;
    region?: string;
    currency?: string;
  }

  /** A listener given to a method stays, as one of the matching event. `First` is what a search gives. */
  interface ClientApi<First> {
    findDevices(listener?: (device: RemoteDevice) => void): Promise<void>;
    findDevices(filter?: DeviceFilter, listener?: (device: RemoteDevice) => void): Promise<void>;
    findPlatforms(listener?: (platform: Platform) => void): Promise<void>;
    findResources(listener?: ResourceListener): Promise<First>;
    findResources(
      filter: ResourceFilter & { deviceId: string },
      listener?: ResourceListener
    ): Promise<ClientResource | undefined>;
    findResources(filter?: ResourceFilter, listener?: ResourceListener): Promise<First>;
    getDeviceInfo(deviceId: string): Promise<RemoteDevice>;
    getPlatformInfo(deviceId: string): Promise<Platform>;
    /** A listener observes the resource, or with `remove` stops doing so. */
    retrieve(
      from: Destination,
      listener?: ResourceListener,
      remove?: boolean
    ): Promise<ClientResource>;
    retrieve(
      from: Destination,
      query?: Query | null,
      listener?: ResourceListener,
      remove?: boolean
    ): Promise<ClientResource>;
    /** Sends its `properties`. */
    update(
      resource: Partial<ResourceId> & { deviceId: string; properties: Properties }
    ): Promise<ClientResource>;
    create(
      init: ResourceInit & { deviceId?: string },
      target?: ResourceId
    ): Promise<ClientResource>;
    create(target: ResourceId, init: ResourceInit): Promise<ClientResource>;
    delete(resource: Destination): Promise<void>;
    configure(device: Destination, configuration: Configuration): Promise<unknown>;
  }

  interface Client extends ClientApi<ClientResource>, EventEmitter<ClientEvents> {}
  interface Server extends ServerApi, EventEmitter<ServerEvents> {}

  /** Assigning an object merges it in. Peers see changes at once. */
  interface HasDevice {
    get device(): Device;
    set device(fields: Partial<Device>);
  }

  interface HasPlatform {
    get platform(): Platform;
    set platform(fields: Partial<Platform>);
  }

  interface ClientHandle
    extends ClientApi<ClientResource | undefined>, HasDevice, EventEmitter<ClientEvents> {}
  interface ServerHandle extends ServerApi, HasDevice, HasPlatform, EventEmitter<ServerEvents> {}
  interface Handle
    extends
      ClientApi<ClientResource | undefined>,
      ServerApi,
      HasDevice,
      HasPlatform,
      EventEmitter<
        Omit<ClientEvents & ServerEvents, 'update'> & { update: [resourceOrRequest: any] }
      > {}

  interface StartOptions {
    device?: Partial<Device>;
    platform?: Partial<Platform>;
  }

  type ErrorClass = Constructor<
    OcfError,
    [message?: string, deviceId?: string, resourcePath?: string]
  >;
  type ErrorName =
    `Ocf${'DeviceError' | 'DeviceNotFound' | 'DiscoveryError' | 'ObserveError' | 'ResourceError' | 'ResourceNotFound'}`;

  /** Touching `client`, `server`, `device` or `platform` starts the stack. After `stop()` they are `undefined`. */
  interface Module extends HasDevice, HasPlatform, Record<ErrorName, ErrorClass> {
    readonly client: Client;
    readonly server: Server;
    readonly version: string;
    readonly mode: Mode | undefined;
    start(mode: 'client'): Promise<ClientHandle>;
    start(mode: 'server', options?: StartOptions): Promise<ServerHandle>;
    start(mode?: 'client-server', options?: StartOptions): Promise<Handle>;
    start(options: StartOptions): Promise<Handle>;
    stop(): Promise<void>;
  }
}

// These are globals once the module has been required.
declare var OcfDeviceError: Gust.Ocf.ErrorClass;
declare var OcfDeviceNotFound: Gust.Ocf.ErrorClass;
declare var OcfDiscoveryError: Gust.Ocf.ErrorClass;
declare var OcfObserveError: Gust.Ocf.ErrorClass;
declare var OcfResourceError: Gust.Ocf.ErrorClass;
declare var OcfResourceNotFound: Gust.Ocf.ErrorClass;

declare module 'ocf' {
  const ocf: Gust.Ocf.Module;
  export = ocf;
}
