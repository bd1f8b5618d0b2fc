option: CONFIG_GUST_SENSORS
reserved: true
modules:
  iot-sensors: module
global_members:
  module:
    - Sensor
    - Accelerometer
    - Gyroscope
    - GyroscopeSensor
    - Magnetometer
    - TemperatureSensor
    - AmbientLightSensor
    - Lightmeter
    - ProximitySensor
service: Chips
driver: Sensors
classes: [SENSOR]
cached: [SENSORS, SENSOR_WORDS]
devicetree: sensors
bindings:
  header: glue/sensors.h
  items: [sensor_attr_set, sensor_sample_fetch]
