//! Sensors.

use gust_hal::Result;
use gust_hal::board::{Named, Names};

/// The quantities that a sensor can have, as scripts call them. A [`Channel`] is a position here.
pub const CHANNELS: Names = Names(
    "accelerationX accelerationY accelerationZ angularVelocityX angularVelocityY angularVelocityZ \
     magneticFieldX magneticFieldY magneticFieldZ positionX positionY positionZ \
     dieTemperature temperature pressure proximity humidity ambientLight illuminance infrared red \
     green blue altitude pm1 pm2_5 pm10 distance co2 o2 voc gasResistance flowRate voltage \
     shuntVoltage current power resistance rotation rpm signalFrequency batteryVoltage \
     batteryCurrent batteryStandbyCurrent batteryMaxCurrent batteryTemperature batteryCharge \
     batteryFullCapacity batteryRemainingCapacity batteryNominalCapacity batteryAvailableCapacity \
     batteryPower batteryHealth batteryTimeToEmpty batteryTimeToFull batteryCycles \
     batteryDesignVoltage batteryDesiredVoltage batteryDesiredCurrent",
);

/// One quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(pub u8);

impl Channel {
    /// How many there are.
    pub const COUNT: usize = {
        let (text, mut count, mut index) = (CHANNELS.0.as_bytes(), 1, 0);
        while index < text.len() {
            count += (text[index] == b' ') as usize;
            index += 1;
        }
        count
    };

    /// The first channels are the axes of vectors, three at a time.
    pub const AXES: usize = 12;

    /// The channel of this name.
    pub fn named(name: &str) -> Option<Self> {
        CHANNELS.each().position(|known| known == name.as_bytes()).map(|index| Self(index as u8))
    }

    /// A driver's millionths that make one of the script's units. Only gauss is not kept: it is µT.
    pub fn micros_per_unit(self) -> f64 {
        if (6..9).contains(&self.0) { 1e4 } else { 1e6 }
    }
}

/// The sensors of a board.
pub trait Sensors: Named {
    /// Takes a sample of every channel, waiting for it if need be.
    fn fetch(sensor: u8) -> Result;

    /// One channel of the latest sample, in millionths of Zephyr's unit.
    /// [`Errno::UNSUPPORTED`](gust_hal::Errno::UNSUPPORTED) means that the sensor has no such channel.
    fn value(sensor: u8, channel: Channel) -> Result<i64>;

    /// Asks the chip to sample a channel at least this often. Many cannot be asked.
    fn request_rate(sensor: u8, channel: Channel, hertz: u32);
}
