// The sensor classes, and the life cycle that they share.
'use strict';

/**
 * @typedef {Record<string, number | boolean | null>} Values
 *
 * @typedef {object} Source Where a sensor object gets its values.
 * @property {string[]} keys The names of the values.
 * @property {(hertz: number) => void} prepare
 * @property {(isTrial?: boolean) => Values | undefined} sample Nothing if there is no new one yet.
 *
 * @typedef {object} Kind
 * @property {number} maxHertz
 * @property {string[][]} options The sets of channels that can serve it, the best first.
 * @property {(samples: Record<string, number>, channels: string[]) => Values} convert
 *
 * @typedef {{ source: Source, maxHertz: number, timer?: unknown, run: number }} Private
 */

/**
 * @type {{
 *   count: number,
 *   names(chip: number): string,
 *   channels(chip: number): string[],
 *   fetch(chip: number): boolean,
 *   values(chip: number, channels: string[]): number[] | undefined,
 *   requestRate(chip: number, channel: string, hertz: number): void,
 *   warn(message: string): void,
 *   errorClasses(): { NotSupportedError: ErrorConstructor }
 * }}
 */
var host = $native;
var timers = require('timers');
var EventEmitter = require('events');

var DEFAULT_HERTZ = 20;
// Some drivers wait for the chip's next sample, which would hold up the script for too long.
var SLOWEST_CHIP_HERTZ = 50;
var AXES = ['X', 'Y', 'Z'];

/** @type {string[][]} By chip, once it has been asked. */
var knownChannels = [];
/** @type {number[]} By chip, how many samples its driver has taken. It holds the latest. */
var fetched = [];
/** @type {number[]} By chip, the latest of those that any object has delivered. */
var delivered = [];
/** @type {Record<string, number>} A chip runs as fast as any object has wanted it to. */
var requestedRates = {};
/** @type {Record<string, Kind>} */
var kinds = {};

/** @type {any} */
var sensors = new EventEmitter();

/** @param {number} chip */
function fetchSample(chip) {
  if (host.fetch(chip)) {
    fetched[chip] = (fetched[chip] || 0) + 1;
  }
}

/**
 * Takes a sample only from a driver that knows its channels no sooner.
 * @param {number} chip
 */
function channelsOf(chip) {
  var channels = knownChannels[chip] || host.channels(chip);
  if (channels.length === 0 && !knownChannels[chip]) {
    try {
      fetchSample(chip);
    } catch (_) {
      // A chip that fails must not keep the script from the others.
    }
    channels = host.channels(chip);
  }
  // A driver with no sample yet may know more the next time.
  if (channels.length > 0 || fetched[chip]) {
    knownChannels[chip] = channels;
  }
  return channels;
}

/** @param {unknown} controller */
function chipNamed(controller) {
  var wanted = String(controller).toLowerCase();
  for (var chip = 0; chip < host.count; chip++) {
    if (host.names(chip).toLowerCase().split(' ').includes(wanted)) {
      return chip;
    }
  }
  return -1;
}

/**
 * Each chip that can serve a kind, with the channels it would use. The best come first.
 * @param {Kind} kind
 */
function candidates(kind) {
  /** @type {{ chip: number, channels: string[] }[]} */
  var found = [];
  /** @type {boolean[]} */
  var isListed = [];
  kind.options.forEach(function (channels) {
    for (var chip = 0; chip < host.count; chip++) {
      var present = channelsOf(chip);
      if (!isListed[chip] && channels.every(has(present))) {
        isListed[chip] = true;
        found.push({ chip: chip, channels: channels });
      }
    }
  });
  return found;
}

/** @param {string[]} present */
function has(present) {
  return function (/** @type {string} */ channel) {
    return present.includes(channel);
  };
}

/**
 * @param {number} chip
 * @param {string[]} channels
 * @param {Kind['convert']} convert
 * @returns {Source}
 */
function chipSource(chip, channels, convert) {
  var seen = 0;
  return {
    keys: Object.keys(convert({}, channels)),
    prepare: function (hertz) {
      seen = delivered[chip] || 0;
      channels.forEach(function (channel) {
        if (!(requestedRates[chip + channel] >= hertz)) {
          requestedRates[chip + channel] = hertz;
          host.requestRate(chip, channel, Math.max(Math.ceil(hertz), SLOWEST_CHIP_HERTZ));
        }
      });
    },
    // A chip may give each sample only once, so one that a trial or another object took counts too.
    sample: function (isTrial) {
      fetchSample(chip);
      var values = fetched[chip] > seen && host.values(chip, channels);
      if (!values || isTrial) {
        return undefined;
      }
      seen = delivered[chip] = fetched[chip];
      /** @type {Record<string, number>} */
      var samples = {};
      values.forEach(function (value, index) {
        samples[channels[index]] = value;
      });
      return convert(samples, channels);
    }
  };
}

/**
 * A Grove light sensor: a light-dependent resistor in a divider.
 * @param {unknown} name
 * @returns {Source}
 */
function groveSource(name) {
  var pin = require('aio').open({ pin: name, precision: 10 });
  return {
    keys: ['illuminance'],
    prepare: function () {},
    sample: function () {
      var level = pin.read();
      var resistance = (10 * (1023 - level)) / level;
      return { illuminance: level > 1015 ? 10000 : 10000 / Math.pow(15 * resistance, 4 / 3) };
    }
  };
}

/**
 * Defines properties that scripts can read but not assign.
 * @param {object} sensor
 * @param {Record<string, unknown>} values
 */
function show(sensor, values) {
  Object.keys(values).forEach(function (key) {
    Object.defineProperty(sensor, key, {
      value: values[key],
      enumerable: true,
      configurable: true
    });
  });
}

/** @param {any} sensor */
function forgetReading(sensor) {
  /** @type {Values} */
  var nothing = { reading: null, hasReading: false, activated: false };
  /** @type {Private} */ (sensor._private).source.keys.forEach(function (key) {
    nothing[key] = null;
  });
  show(sensor, nothing);
}

/**
 * Calls a handler if there is one. Its exception is reported, so that the next still runs.
 * @param {any} sensor
 * @param {string} handler
 * @param {unknown[]} args
 */
function notify(sensor, handler, args) {
  try {
    if (typeof sensor[handler] === 'function') {
      sensor[handler].apply(sensor, args);
    }
  } catch (error) {
    timers.queueMicrotask(function () {
      throw error;
    });
  }
}

/**
 * @param {any} sensor
 * @param {string} state
 */
function enter(sensor, state) {
  show(sensor, { state: state });
  timers.setImmediate(notify, sensor, 'onstatechange', [{ state: state }]);
}

/**
 * @param {any} sensor
 * @param {string} state
 */
function halt(sensor, state) {
  timers.clearInterval(sensor._private.timer);
  sensor._private.run++;
  forgetReading(sensor);
  enter(sensor, state);
}

/**
 * @param {any} sensor
 * @param {boolean} [isTrial]
 * @returns {Values | undefined} Nothing if there is no new sample, or if sampling failed and ended.
 */
function sample(sensor, isTrial) {
  try {
    return sensor._private.source.sample(isTrial);
  } catch (error) {
    Object.defineProperty(error, 'name', { value: 'SensorError' });
    halt(sensor, 'errored');
    timers.setImmediate(notify, sensor, 'onerror', [{ error: error }]);
  }
}

/**
 * Samples are taken only as they are delivered, so a script that lags gets just the newest.
 * @param {any} sensor
 */
function deliver(sensor) {
  var run = sensor._private.run;
  var values = sample(sensor);
  if (values) {
    var now = require('performance').now();
    show(sensor, values);
    values.timeStamp = now;
    show(sensor, { reading: values, hasReading: true, timestamp: now });
    notify(sensor, 'onreading', []);
    if (sensor._private.run === run) {
      notify(sensor, 'onchange', [{ reading: values }]);
    }
  }
}

/**
 * @param {unknown} hertz
 * @param {number} maxHertz
 */
function usableRate(hertz, maxHertz) {
  if (typeof hertz === 'number' && hertz >= 1 && hertz <= maxHertz) {
    return hertz;
  }
  host.warn('a sensor frequency must be from 1 to ' + maxHertz + ' Hz; using ' + DEFAULT_HERTZ);
  return DEFAULT_HERTZ;
}

/** @type {Record<string, ((this: any) => void) | null>} */
var base = {
  onactivate: null,
  onreading: null,
  onchange: null,
  onstatechange: null,
  onerror: null,

  start: function () {
    /** @type {Private} */
    var own = this._private;
    if (this.activated) {
      return;
    }
    var hertz = (this.frequency = usableRate(this.frequency, own.maxHertz));
    enter(this, 'activating');
    own.source.prepare(hertz);
    sample(this, true);
    if (this.state === 'activating') {
      show(this, { activated: true });
      enter(this, 'active');
      timers.setImmediate(notify, this, 'onactivate', []);
      own.timer = timers.setInterval(deliver, 1000 / hertz, this);
    }
  },

  stop: function () {
    if (this.activated) {
      halt(this, 'idle');
    }
  }
};

/**
 * @param {string} name
 * @param {number} maxHertz
 * @param {(options: any) => [controller: unknown, source: Source]} choose
 */
function defineClass(name, maxHertz, choose) {
  /**
   * @this {unknown}
   * @param {any} [options]
   */
  function Sensor(options) {
    var self = this;
    var sensor = self instanceof Sensor ? self : Object.create(Sensor.prototype);
    options = options === undefined ? {} : options;
    if (typeof options !== 'object' || options === null) {
      throw new TypeError(name + ': the options must be an object');
    }
    var chosen = choose(options);
    var hertz = options.frequency;
    Object.defineProperty(sensor, '_private', {
      value: { source: chosen[1], maxHertz: maxHertz, run: 0 }
    });
    sensor.frequency = hertz === undefined ? DEFAULT_HERTZ : usableRate(hertz, maxHertz);
    show(sensor, { name: options.name, controller: chosen[0], board: options.board });
    show(sensor, { pins: options.pins, pin: options.pin, state: 'idle', timestamp: null });
    forgetReading(sensor);
    return sensor;
  }
  Object.setPrototypeOf(Sensor.prototype, base);
  return (sensors[name] = Object.defineProperty(Sensor, 'name', { value: name }));
}

/** @param {string} message */
function unsupported(message) {
  return new (host.errorClasses().NotSupportedError)(message);
}

/** @param {number} chip */
function nameOf(chip) {
  return host.names(chip).split(' ')[0];
}

/**
 * @param {string} name
 * @param {Kind} kind
 */
function defineKind(name, kind) {
  kinds[name] = kind;
  return defineClass(name, kind.maxHertz, function (options) {
    if (name === 'AmbientLightSensor' && options.pin !== undefined) {
      return [options.controller, groveSource(options.pin)];
    }
    var all = candidates(kind);
    var wanted = options.controller === undefined ? -1 : chipNamed(options.controller);
    var named = all.find(function (candidate) {
      return candidate.chip === wanted;
    });
    var best = named || all[0];
    if (!best) {
      throw unsupported(name + ': this board has no such sensor, or its driver is not built in');
    }
    if (!named && options.controller !== undefined) {
      host.warn(name + ": there is no '" + options.controller + "'; using " + nameOf(best.chip));
    }
    var source = chipSource(best.chip, best.channels, kind.convert);
    return [named ? options.controller : nameOf(best.chip), source];
  });
}

/**
 * @param {string} quantity
 * @returns {Kind}
 */
function vector(quantity) {
  return {
    maxHertz: 800,
    options: [
      AXES.map(function (axis) {
        return quantity + axis;
      })
    ],
    convert: function (samples, channels) {
      return { x: samples[channels[0]], y: samples[channels[1]], z: samples[channels[2]] };
    }
  };
}

show(defineKind('Accelerometer', vector('acceleration')).prototype, { includesGravity: true });
defineKind('Magnetometer', vector('magneticField'));
sensors.GyroscopeSensor = defineKind('Gyroscope', vector('angularVelocity'));

defineKind('TemperatureSensor', {
  maxHertz: 800,
  options: [['temperature'], ['dieTemperature']],
  convert: function (samples, channels) {
    var celsius = samples[channels[0]];
    return { celsius: celsius, fahrenheit: (celsius * 9) / 5 + 32, kelvin: celsius + 27315 / 100 };
  }
});

sensors.Lightmeter = defineKind('AmbientLightSensor', {
  maxHertz: 100,
  options: [['illuminance'], ['ambientLight']],
  convert: function (samples, channels) {
    return { illuminance: samples[channels[0]] };
  }
});

defineKind('ProximitySensor', {
  maxHertz: 100,
  options: [['distance', 'proximity'], ['distance'], ['proximity']],
  convert: function (samples) {
    return {
      distance: 'distance' in samples ? samples.distance * 100 : null,
      // No Zephyr driver tells its range.
      max: null,
      near: 'proximity' in samples ? samples.proximity !== 0 : null
    };
  }
});

defineClass('Sensor', 800, function (options) {
  if (typeof options.controller !== 'string') {
    throw new TypeError('Sensor: controller must be the name of a sensor');
  }
  if (options.channels !== undefined && !Array.isArray(options.channels)) {
    throw new TypeError('Sensor: channels must be an array of names');
  }
  var chip = chipNamed(options.controller);
  var channels = chip < 0 ? [] : options.channels ? options.channels.map(String) : channelsOf(chip);
  if (channels.length === 0) {
    var present = Array.from({ length: host.count }, function (_, index) {
      return nameOf(index);
    });
    throw unsupported(
      "Sensor: cannot use '" + options.controller + "'; this board has: " + present.join(', ')
    );
  }
  var source = chipSource(chip, channels, function (samples) {
    /** @type {Values} */
    var values = {};
    channels.forEach(function (/** @type {string} */ channel) {
      values[channel] = samples[channel];
    });
    return values;
  });
  return [options.controller, source];
});

/** @param {unknown} [type] A sensor class, or its name. */
sensors.sensors = function (type) {
  /** @type {object[]} */
  var found = [];
  Object.keys(kinds).forEach(function (name) {
    var Class = sensors[name];
    if (
      type === undefined ||
      type === Class ||
      (typeof type === 'string' && sensors[type] === Class)
    ) {
      candidates(kinds[name]).forEach(function (candidate) {
        found.push(new Class({ controller: nameOf(candidate.chip) }));
      });
    }
  });
  return found;
};

module.exports = sensors;
