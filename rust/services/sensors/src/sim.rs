//! The sensors of the emulated board. They give back exactly what was set, where the emulated chips
//! of firmware round and clip it as the real ones would.

use std::cell::RefCell;

use gust_hal::board::{Controller, Named, Names, Namespace};
use gust_hal::{Errno, Result};
use gust_services::sensors::driver::{Channel, Sensors};

struct Model {
    names: &'static str,
    channels: &'static str,
    /// Zephyr's emulators of real chips cannot.
    can_break: bool,
}

/// In the order of firmware, which sorts them by label.
const MODELS: [Model; 5] = [
    Model {
        names: "akm09918c",
        channels: "magneticFieldX magneticFieldY magneticFieldZ",
        can_break: false,
    },
    Model {
        names: "bmi160",
        channels: "accelerationX accelerationY accelerationZ angularVelocityX angularVelocityY angularVelocityZ dieTemperature",
        can_break: false,
    },
    Model { names: "environment", channels: "temperature pressure humidity co2", can_break: true },
    Model { names: "light", channels: "illuminance", can_break: true },
    Model { names: "proximity", channels: "proximity distance", can_break: true },
];

static CONTROLLERS: [Controller; MODELS.len()] = {
    let mut controllers = [Controller { names: Names(""), lines: 0 }; MODELS.len()];
    let mut index = 0;
    while index < MODELS.len() {
        controllers[index].names = Names(MODELS[index].names);
        index += 1;
    }
    controllers
};
static NAMESPACE: Namespace = Namespace { controllers: &CONTROLLERS, pins: &[] };

/// Zephyr's emulator of the BMI160 cannot be given another temperature, so nor can this one.
const FIXED: (&str, i64) = ("dieTemperature", 23_000_000);

struct Chip {
    model: &'static Model,
    readings: Vec<(Channel, i64)>,
    failure: Option<Errno>,
}

impl Chip {
    fn new(model: &'static Model) -> Self {
        let readings = model
            .channels
            .split(' ')
            .filter_map(Channel::named)
            .map(|channel| (channel, if is_fixed(channel) { FIXED.1 } else { 0 }));
        Self { model, readings: readings.collect(), failure: None }
    }

    fn reading(&mut self, wanted: Channel) -> Result<&mut i64> {
        let found = self.readings.iter_mut().find(|(channel, _)| *channel == wanted);
        found.map(|(_, value)| value).ok_or(Errno::UNSUPPORTED)
    }
}

fn is_fixed(channel: Channel) -> bool {
    Channel::named(FIXED.0) == Some(channel)
}

thread_local! {
    static CHIPS: RefCell<Vec<Chip>> = RefCell::new(MODELS.iter().map(Chip::new).collect());
}

fn with_chip<R>(sensor: u8, action: impl FnOnce(&mut Chip) -> Result<R>) -> Result<R> {
    CHIPS.with_borrow_mut(|chips| {
        action(chips.get_mut(usize::from(sensor)).ok_or(Errno::NO_DEVICE)?)
    })
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &NAMESPACE
    }
}

impl Sensors for Driver {
    fn fetch(sensor: u8) -> Result {
        with_chip(sensor, |chip| chip.failure.map_or(Ok(()), Err))
    }

    fn value(sensor: u8, channel: Channel) -> Result<i64> {
        with_chip(sensor, |chip| chip.reading(channel).copied())
    }

    /// Their readings are always current.
    fn request_rate(_: u8, _: Channel, _: u32) {}
}

pub fn set_reading(sensor: u8, channel: Channel, micros: i64) -> Result {
    if is_fixed(channel) {
        return Err(Errno::UNSUPPORTED);
    }
    with_chip(sensor, |chip| {
        *chip.reading(channel)? = micros;
        chip.failure = None;
        Ok(())
    })
}

pub fn break_sensor(sensor: u8, errno: Errno) -> Result {
    with_chip(sensor, |chip| {
        chip.failure = chip.model.can_break.then_some(errno);
        chip.failure.map(drop).ok_or(Errno::UNSUPPORTED)
    })
}
