//! The classes of sensor, and how each gets its values from a chip's channels.

use gust_hal::board::Names;

use crate::sensors::driver::Channel;

pub const DEFAULT_HERTZ: u16 = 20;

// Places in the hal's `CHANNELS`.
const ACCELERATION_X: u8 = 0;
const ANGULAR_VELOCITY_X: u8 = 3;
const MAGNETIC_FIELD_X: u8 = 6;
const DIE_TEMPERATURE: u8 = 12;
const TEMPERATURE: u8 = 13;
const PROXIMITY: u8 = 15;
const AMBIENT_LIGHT: u8 = 17;
const ILLUMINANCE: u8 = 18;
const DISTANCE: u8 = 27;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Conversion {
    None,
    Fahrenheit,
    Kelvin,
    Centimetres,
    Truth,
    /// The value is always `null`.
    Unknown,
}

/// A value as a script gets it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Number(f64),
    Truth(bool),
    Unknown,
}

/// Where one value of a reading comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub channel: Channel,
    conversion: Conversion,
}

const fn field(channel: u8, conversion: Conversion) -> Field {
    Field { channel: Channel(channel), conversion }
}

impl Field {
    /// A channel as it is. One that does not exist fails when it is sampled.
    pub fn plain(channel: Option<Channel>) -> Self {
        field(channel.map_or(u8::MAX, |channel| channel.0), Conversion::None)
    }

    /// The value, from the driver's for the channel.
    pub fn measure(self, micros: i64) -> Measure {
        let value = micros as f64 / self.channel.micros_per_unit();
        Measure::Number(match self.conversion {
            Conversion::None => value,
            Conversion::Fahrenheit => value * 9.0 / 5.0 + 32.0,
            Conversion::Kelvin => value + 273.15,
            Conversion::Centimetres => value * 100.0,
            Conversion::Truth => return Measure::Truth(micros != 0),
            Conversion::Unknown => return Measure::Unknown,
        })
    }

    pub fn pack(self) -> i32 {
        (self.conversion as i32) << 8 | i32::from(self.channel.0)
    }

    pub fn unpack(bits: i32) -> Self {
        use Conversion::*;
        let conversion = [None, Fahrenheit, Kelvin, Centimetres, Truth].get(bits as usize >> 8);
        field(bits as u8, conversion.copied().unwrap_or(Unknown))
    }
}

pub struct Kind {
    /// The name of the class, and any other that it has.
    pub names: Names,
    pub max_hertz: u16,
    /// The names of its values.
    pub keys: Names,
    /// The ways in which a chip can serve it, the best first. Each has a field for each key.
    /// There are none for `Sensor`, which has whatever channels its chip has.
    pub ways: &'static [&'static [Field]],
}

impl Kind {
    /// Whether this can also be a Grove light sensor on an analog pin.
    pub fn takes_pin(&self) -> bool {
        self.keys.0 == "illuminance"
    }
}

const fn axes(x: u8) -> [Field; 3] {
    [field(x, Conversion::None), field(x + 1, Conversion::None), field(x + 2, Conversion::None)]
}

const fn scales(celsius: u8) -> [Field; 3] {
    use Conversion::*;
    [field(celsius, None), field(celsius, Fahrenheit), field(celsius, Kelvin)]
}

const fn kind(
    names: &'static str,
    max_hertz: u16,
    keys: &'static str,
    ways: &'static [&'static [Field]],
) -> Kind {
    Kind { names: Names(names), max_hertz, keys: Names(keys), ways }
}

pub static KINDS: [Kind; 7] = {
    use Conversion::*;
    const CENTIMETRES: Field = field(DISTANCE, Centimetres);
    const NEAR: Field = field(PROXIMITY, Truth);
    // No Zephyr driver tells its range, so `max` is always one of these.
    const BESIDE_DISTANCE: Field = field(DISTANCE, Unknown);
    const BESIDE_NEAR: Field = field(PROXIMITY, Unknown);
    [
        kind("Accelerometer", 800, "x y z", &[&axes(ACCELERATION_X)]),
        kind("Magnetometer", 800, "x y z", &[&axes(MAGNETIC_FIELD_X)]),
        kind("Gyroscope GyroscopeSensor", 800, "x y z", &[&axes(ANGULAR_VELOCITY_X)]),
        kind(
            "TemperatureSensor",
            800,
            "celsius fahrenheit kelvin",
            &[&scales(TEMPERATURE), &scales(DIE_TEMPERATURE)],
        ),
        kind(
            "AmbientLightSensor Lightmeter",
            100,
            "illuminance",
            &[&[field(ILLUMINANCE, None)], &[field(AMBIENT_LIGHT, None)]],
        ),
        kind(
            "ProximitySensor",
            100,
            "distance max near",
            &[
                &[CENTIMETRES, BESIDE_DISTANCE, NEAR],
                &[CENTIMETRES, BESIDE_DISTANCE, BESIDE_DISTANCE],
                &[BESIDE_NEAR, BESIDE_NEAR, NEAR],
            ],
        ),
        kind("Sensor", 800, "", &[]),
    ]
};

/// The lux on a Grove light sensor, which is a light-dependent resistor in a divider, from its level
/// in 10 bits. `core` has no `power`.
pub fn grove_illuminance<E>(
    level: f64,
    power: impl FnOnce(f64, f64) -> Result<f64, E>,
) -> Result<f64, E> {
    if level > 1015.0 {
        return Ok(10000.0);
    }
    let resistance = 10.0 * (1023.0 - level) / level;
    Ok(10000.0 / power(15.0 * resistance, 4.0 / 3.0)?)
}
