// Sensors. They need CONFIG_GUST_SENSORS.

declare namespace Gust {
  interface SensorOptions {
    /** In Hz; by default, 20. */
    frequency?: number;
    /** A node label, alias, device name or chip name, in any case. */
    controller?: NameOf<'sensors'> | (string & {});
    /** Only stored, like `board` and `pins`. */
    name?: string;
    board?: unknown;
    pins?: unknown;
  }

  type SensorState = 'idle' | 'activating' | 'active' | 'errored';
  type Reading<Values> = Values & { timeStamp: number };

  interface SensorLifeCycle<Values> {
    readonly state: SensorState;
    readonly activated: boolean;
    readonly hasReading: boolean;
    /** The `performance.now()` of the latest reading. */
    readonly timestamp: number | null;
    /** A new object each time. */
    readonly reading: Reading<Values> | null;
    /** Takes effect at the next `start()`. */
    frequency: number;
    readonly name: string | undefined;
    readonly controller: string | undefined;
    readonly board: unknown;
    readonly pins: unknown;
    readonly pin: string | number | undefined;
    start(): void;
    stop(): void;
    onactivate: Handler<this>;
    onreading: Handler<this>;
    onchange: Handler<this, [event: { reading: Reading<Values> }]>;
    onstatechange: Handler<this, [event: { state: SensorState }]>;
    /** Sampling has ended. `start()` may be tried again. */
    onerror: Handler<this, [event: { error: Error }]>;
  }

  /** Its own values are `null` until the first reading, and once it is stopped. */
  type SensorOf<Values> = SensorLifeCycle<Values> & {
    readonly [Name in keyof Values]: Values[Name] | null;
  };

  type Axes = Record<'x' | 'y' | 'z', number>;

  /** docs/api/sensors.md gives the units. */
  type Channel =
    | `${'acceleration' | 'angularVelocity' | 'magneticField' | 'position'}${'X' | 'Y' | 'Z'}`
    | 'temperature'
    | 'dieTemperature'
    | 'pressure'
    | 'humidity'
    | 'illuminance'
    | 'ambientLight'
    | 'infrared'
    | 'red'
    | 'green'
    | 'blue'
    | 'distance'
    | 'altitude'
    | 'proximity'
    | 'pm1'
    | 'pm2_5'
    | 'pm10'
    | 'co2'
    | 'o2'
    | 'voc'
    | 'resistance'
    | 'gasResistance'
    | 'flowRate'
    | 'voltage'
    | 'shuntVoltage'
    | 'current'
    | 'power'
    | 'rotation'
    | 'rpm'
    | 'signalFrequency'
    | `battery${'Temperature' | 'Charge' | 'Health' | 'Power' | 'TimeToEmpty' | 'TimeToFull' | 'Cycles'}`
    | `battery${'' | 'Design' | 'Desired'}Voltage`
    | `battery${'' | 'Standby' | 'Max' | 'Desired'}Current`
    | `battery${'Full' | 'Remaining' | 'Nominal' | 'Available'}Capacity`;

  type Channels = Partial<Record<Channel, number>>;
  type SensorClass<Instance, More = {}> = Constructor<Instance, [options?: SensorOptions & More]>;

  interface SensorClasses {
    Accelerometer: SensorClass<Accelerometer>;
    Gyroscope: SensorClass<Gyroscope>;
    GyroscopeSensor: SensorClass<Gyroscope>;
    Magnetometer: SensorClass<Magnetometer>;
    TemperatureSensor: SensorClass<TemperatureSensor>;
    /** `pin` is an analog pin with a Grove light sensor on it. */
    AmbientLightSensor: SensorClass<AmbientLightSensor, { pin?: NameOf<'aio'> }>;
    Lightmeter: SensorClasses['AmbientLightSensor'];
    ProximitySensor: SensorClass<ProximitySensor>;
    /** Name the `channels` if the driver answers to whatever it is asked. */
    Sensor: SensorClass<Sensor, { channels?: readonly Channel[] }>;
  }

  interface Sensors
    extends
      SensorClasses,
      EventEmitter<{ sensorfound: [sensor: Sensor]; sensorlost: [sensor: Sensor] }> {
    /** An idle object for each that the board has, the default first. */
    sensors<Instance>(type: SensorClass<Instance>): Instance[];
    sensors(type?: keyof SensorClasses): SensorLifeCycle<Record<string, number | boolean | null>>[];
  }
}

/** In m/s². */
type Accelerometer = Gust.SensorOf<Gust.Axes> & { readonly includesGravity: true };
/** In rad/s. */
type Gyroscope = Gust.SensorOf<Gust.Axes>;
/** In µT. */
type Magnetometer = Gust.SensorOf<Gust.Axes>;
type TemperatureSensor = Gust.SensorOf<Record<'celsius' | 'fahrenheit' | 'kelvin', number>>;
/** In lux. */
type AmbientLightSensor = Gust.SensorOf<{ illuminance: number }>;
/** In cm. What the driver lacks is `null`. */
type ProximitySensor = Gust.SensorOf<{
  distance: number | null;
  max: number | null;
  near: boolean | null;
}>;
/** Any Zephyr sensor, with a property for each channel of its chip. */
type Sensor = Gust.SensorOf<Gust.Channels>;

declare var Accelerometer: Gust.SensorClasses['Accelerometer'];
declare var Gyroscope: Gust.SensorClasses['Gyroscope'];
declare var GyroscopeSensor: Gust.SensorClasses['GyroscopeSensor'];
declare var Magnetometer: Gust.SensorClasses['Magnetometer'];
declare var TemperatureSensor: Gust.SensorClasses['TemperatureSensor'];
declare var AmbientLightSensor: Gust.SensorClasses['AmbientLightSensor'];
declare var Lightmeter: Gust.SensorClasses['Lightmeter'];
declare var ProximitySensor: Gust.SensorClasses['ProximitySensor'];
declare var Sensor: Gust.SensorClasses['Sensor'];

declare module 'iot-sensors' {
  const sensors: Gust.Sensors;
  export = sensors;
}
