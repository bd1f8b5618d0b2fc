const {
  test,
  ok,
  equal,
  throws,
  sleep,
  takeUncaught,
  leavesNothing
} = require('../../../../tests/js/harness');
const sensors = require('iot-sensors');
const sim = require('sim');

function nextReading(sensor) {
  return new Promise((resolve) => {
    sensor.onchange = ({ reading }) => {
      const shown = { ...sensor };
      sensor.stop();
      ok(Object.keys(reading).every((key) => key === 'timeStamp' || shown[key] === reading[key]));
      resolve(reading);
    };
    sensor.start();
  });
}

// Emulated chips round as real ones do.
async function expectReading(sensor, expected, tolerance = 1e-9) {
  const reading = await nextReading(sensor);
  equal(Object.keys(reading).sort(), [...Object.keys(expected), 'timeStamp'].sort());
  for (const [key, value] of Object.entries(expected)) {
    ok(
      typeof value === 'number'
        ? Math.abs(reading[key] - value) <= tolerance
        : reading[key] === value,
      `${key} = ${reading[key]}`
    );
  }
}

function traced(sensor) {
  const events = [];
  sensor.onstatechange = ({ state }) => events.push(state);
  sensor.onactivate = () => events.push('activate');
  sensor.onreading = () => events.push('reading');
  sensor.onchange = () => events.push('change');
  sensor.onerror = ({ error }) => events.push(error.name);
  return events;
}

test('a magnetometer that is the first sensor in use keeps reading', async () => {
  const sensor = new Magnetometer({ frequency: 10 });
  const events = traced(sensor);
  sensor.start();
  await sleep(360);
  sensor.stop();
  equal(events.join(' '), 'activating active activate' + ' reading change'.repeat(3));
});

test('each class reads in its unit', async () => {
  await expectReading(new Accelerometer(), { x: 0, y: 0, z: 9.807 }, 0.01);
  sim.setSensor('bmi160', {
    accelerationX: -1.5,
    accelerationY: 2,
    angularVelocityX: 3
  });
  sim.setSensor('akm09918c', { magneticFieldY: 30 });
  sim.setSensor('environment', { temperature: -40 });
  sim.setSensor('light', { illuminance: 100000.5 });
  sim.setSensor('proximity', { distance: 0.25, proximity: 1 });
  await expectReading(Accelerometer(), { x: -1.5, y: 2, z: 9.807 }, 0.01);
  await expectReading(new Gyroscope(), { x: 3, y: 0, z: 0 }, 0.01);
  await expectReading(new Magnetometer(), { x: 21, y: 30, z: -42 }, 0.3);
  await expectReading(new TemperatureSensor(), { celsius: -40, fahrenheit: -40, kelvin: 233.15 });
  await expectReading(
    new TemperatureSensor({ controller: 'BMI160' }),
    { celsius: 23, fahrenheit: 73.4, kelvin: 296.15 },
    0.1
  );
  await expectReading(new AmbientLightSensor(), { illuminance: 100000.5 });
  await expectReading(new ProximitySensor(), { distance: 25, max: null, near: true });
});

test('Sensor has each channel that its chip has', async () => {
  sim.setSensor('environment', { temperature: 20.5, co2: 800 });
  await expectReading(new Sensor({ controller: 'environment' }), {
    temperature: 20.5,
    pressure: 101.325,
    humidity: 45,
    co2: 800
  });
  await expectReading(new Sensor({ controller: 'environment', channels: ['humidity'] }), {
    humidity: 45
  });
  equal(Object.keys(await nextReading(new Sensor({ controller: 'bmi160' }))).length, 8);
  const channels = ['dieTemperature', 'angularVelocityX'];
  await expectReading(
    new Sensor({ controller: 'bmi160', channels }),
    { dieTemperature: 23, angularVelocityX: 3 },
    0.01
  );
  throws(() => new Sensor({ controller: 'absent' }), 'NotSupportedError', 'environment');
  throws(() => new Sensor(), 'TypeError');
});

test('a Grove light sensor on an analog pin', async () => {
  for (const [level, illuminance] of [
    [0, 0],
    [512, 12.58],
    [1016, 10000]
  ]) {
    sim.setAnalog('A2', level * 4);
    await expectReading(
      new Lightmeter({ pin: 'A2', controller: 'ignored' }),
      { illuminance },
      0.001
    );
  }
  throws(() => new AmbientLightSensor({ pin: 'D2' }), 'InvalidAccessError');
});

test('a new sensor, and its options', () => {
  const sensor = new Accelerometer({ frequency: 801, controller: 'unknown', name: 'n', pins: [1] });
  sensor.state = sensor.x = 'assigned';
  const { state, activated, hasReading, timestamp, reading, x, onreading } = sensor;
  equal(
    [state, activated, hasReading, timestamp, reading, x, onreading],
    ['idle', false, false, null, null, null, null]
  );
  equal(
    [sensor.frequency, sensor.controller, sensor.name, sensor.pins, sensor.includesGravity],
    [20, 'bmi160', 'n', [1], true]
  );
  equal(
    [0.5, '50', 100, 101].map((frequency) => new ProximitySensor({ frequency }).frequency),
    [20, 20, 100, 20]
  );
  ok(JSON.stringify(sensor).includes('"state":"idle"'));
  [null, 1, 'x'].forEach((options) => throws(() => new Gyroscope(options), 'TypeError'));
});

test('the life cycle', async () => {
  const sensor = new AmbientLightSensor({ frequency: 10 });
  sensor.start();
  sensor.start();
  equal([sensor.state, sensor.activated, sensor.hasReading], ['active', true, false]);
  const events = traced(sensor);
  await sleep(250);
  const { timestamp, reading } = sensor;
  ok(sensor.hasReading && timestamp === reading.timeStamp && performance.now() - timestamp < 100);
  sensor.stop();
  sensor.stop();
  equal(
    [
      sensor.state,
      sensor.activated,
      sensor.hasReading,
      sensor.reading,
      sensor.illuminance,
      sensor.timestamp
    ],
    ['idle', false, false, null, null, timestamp]
  );
  await sleep(250);
  equal(events.join(' '), 'activating active activate reading change reading change idle');
});

test('objects share a chip, each at its own rate', async () => {
  const both = [new Lightmeter({ frequency: 10 }), new Lightmeter()];
  const counts = [0, 0];
  both[1].frequency = 50;
  both.forEach((sensor, index) => {
    sensor.onreading = () => counts[index]++;
    sensor.start();
  });
  await sleep(1010);
  both.forEach((sensor) => sensor.stop());
  equal(counts, [10, 50]);
});

test('a failure ends sampling, and start may be tried again', async () => {
  const sensor = new AmbientLightSensor({ frequency: 10 });
  const events = traced(sensor);
  sim.setSensor('light', null);
  sensor.start();
  equal([sensor.state, sensor.activated], ['errored', false]);
  await sleep(150);
  sim.setSensor('light', { illuminance: 1 });
  sensor.start();
  await sleep(150);
  sim.setSensor('light', null);
  await sleep(300);
  equal(
    events.join(' '),
    'activating errored SensorError activating active activate reading change errored SensorError'
  );
  sim.setSensor('light', { illuminance: 1 });
});

test('a driver with no new sample leaves the sensor active', async () => {
  for (const error of ['EBUSY', 'EAGAIN', 'ENODATA']) {
    const sensor = new AmbientLightSensor({ frequency: 10 });
    sim.setSensor('light', { illuminance: 1 });
    await nextReading(sensor);
    await sleep(1);
    const events = traced(sensor);
    sim.setSensor('light', error);
    sensor.start();
    await sleep(350);
    equal([events.join(' '), sensor.hasReading], ['activating active activate', false]);
    sim.setSensor('light', { illuminance: 7 });
    await sleep(100);
    equal(sensor.illuminance, 7);
    sensor.stop();
  }
});

test('a sample that a trial took reaches each object, once', async () => {
  const both = [new Lightmeter(), new Lightmeter()];
  const readings = [];
  sim.setSensor('light', { illuminance: 3 });
  for (const sensor of both) {
    sensor.onreading = () => readings.push(sensor.illuminance);
    sensor.start();
    sim.setSensor('light', 'EBUSY');
  }
  await sleep(300);
  both.forEach((sensor) => sensor.stop());
  sim.setSensor('light', { illuminance: 1 });
  equal(readings, [3, 3]);
});

test('a handler that throws does not stop the next, but stop() does', async () => {
  const sensor = new ProximitySensor({ frequency: 10 });
  const events = traced(sensor);
  sensor.onreading = () => {
    sensor.onreading = sensor.stop;
    throw 'thrown';
  };
  sensor.start();
  await sleep(350);
  equal([events.join(' '), takeUncaught()], ['activating active activate change idle', ['thrown']]);
});

test('the module', () => {
  ok(
    sensors.Accelerometer === Accelerometer &&
      GyroscopeSensor === Gyroscope &&
      sensors instanceof require('events')
  );
  equal(
    sensors.sensors(TemperatureSensor).map((sensor) => sensor.controller),
    ['environment', 'bmi160']
  );
  ok(sensors.sensors('Lightmeter')[0] instanceof AmbientLightSensor);
  equal([sensors.sensors().length, sensors.sensors('Barometer').length], [7, 0]);
});

test('sim.setSensor refuses what the board cannot do', () => {
  throws(() => sim.setSensor('ligth', { illuminance: 1 }), 'InvalidAccessError', 'light');
  throws(() => sim.setSensor('light', { humidity: 1 }), 'NotSupportedError');
  throws(() => sim.setSensor('bmi160', { dieTemperature: 30 }), 'NotSupportedError');
  throws(() => sim.setSensor('light', 'EPERM'), 'NotSupportedError');
  throws(() => sim.setSensor('bmi160', null), 'NotSupportedError');
  throws(() => sim.setSensor('light', { illuminance: NaN }), 'RangeError');
});

test('10,000 sensors leave nothing behind', () =>
  leavesNothing(10000, async () => {
    const sensor = new ProximitySensor();
    sensor.start();
    sensor.stop();
    await new Promise(setImmediate);
  }));

test('what a sensor shows, and in what order', async () => {
  const own =
    'frequency name controller board pins pin state timestamp reading hasReading activated';
  const sensor = new ProximitySensor();
  equal(Object.keys(sensor).join(' '), `${own} distance max near`);
  equal(Object.keys(await nextReading(sensor)), ['distance', 'max', 'near', 'timeStamp']);
  equal(Object.keys(sensor).join(' '), `${own} distance max near onchange`);
  equal(
    Object.keys(Object.getPrototypeOf(Sensor.prototype)).join(' '),
    'onactivate onreading onchange onstatechange onerror start stop'
  );
  equal([Lightmeter.name, sensor.constructor.name], ['AmbientLightSensor', 'ProximitySensor']);
});

test('a sensor can be extended, and used through a proxy', async () => {
  class Modern extends Lightmeter {}
  function Classic() {
    Lightmeter.call(this, { frequency: 50 });
  }
  Classic.prototype = Object.create(Lightmeter.prototype);
  ok(new Modern() instanceof Modern && sensors.Lightmeter() instanceof Lightmeter);
  sim.setSensor('light', { illuminance: 5 });
  for (const sensor of [new Modern(), new Classic(), new Proxy(new Lightmeter(), {})]) {
    equal((await nextReading(sensor)).illuminance, 5);
  }
  throws(() => Lightmeter.prototype.start(), 'TypeError');
  equal(Lightmeter.prototype.stop(), undefined);
});

test('both handlers of a reading run before its jobs, unless the first restarts the sensor', async () => {
  const sensor = new Lightmeter({ frequency: 10 });
  const events = [];
  sensor.onreading = (...args) => {
    events.push(`reading${args.length}`);
    Promise.resolve().then(() => events.push('job'));
    if (events.length === 1) {
      sensor.stop();
      sensor.frequency = 'fast';
      sensor.start();
    }
  };
  sensor.onchange = () => events.push('change');
  sensor.start();
  await sleep(175);
  ok(sensor.hasReading);
  sensor.stop();
  equal([events.join(' '), sensor.frequency], ['reading0 job reading0 change job', 20]);
});

test('a channel that the chip lacks fails the start', async () => {
  for (const channel of ['illuminance', 'nonsense']) {
    const sensor = new Sensor({ controller: 'environment', channels: ['humidity', channel] });
    sensor.start();
    const { error } = await new Promise((resolve) => (sensor.onerror = resolve));
    ok(error instanceof SystemError && error.message.startsWith('sampling on environment'));
    equal([error.name, sensor.state, sensor[channel]], ['SensorError', 'errored', null]);
  }
  throws(() => new Sensor({ controller: 'light', channels: [] }), 'NotSupportedError');
  throws(() => new Sensor({ controller: 'light', channels: 'red' }), 'TypeError');
});
