extern crate std;

use std::cell::RefCell;
use std::vec::Vec;

use gust_hal::board::{Controller, Named, Names, Namespace};
use gust_hal::{Errno, Result};

use super::life::Phase;
use super::*;
use crate::sensors::driver::{Channel, Sensors};

/// What a driver does, and what it has been asked.
#[derive(Default)]
struct Driver {
    channels: &'static str,
    /// It knows no channel until it has a sample.
    is_blank: bool,
    failure: Option<Errno>,
    fetches: u32,
    rates: Vec<u32>,
}

std::thread_local! {
    static DRIVERS: RefCell<[Driver; 3]> = RefCell::default();
}

fn driver<T>(chip: u8, action: impl FnOnce(&mut Driver) -> T) -> T {
    DRIVERS.with_borrow_mut(|drivers| action(&mut drivers[usize::from(chip)]))
}

struct Board;

impl Named for Board {
    fn namespace() -> &'static Namespace {
        const fn chip(names: &'static str) -> Controller {
            Controller { names: Names(names), lines: 0 }
        }
        const { &Namespace { controllers: &[chip("imu BMI160"), chip("air"), chip("other")], pins: &[] } }
    }
}

impl Sensors for Board {
    fn fetch(chip: u8) -> Result {
        driver(chip, |driver| {
            driver.fetches += 1;
            driver.is_blank &= driver.failure.is_some();
            driver.failure.map_or(Ok(()), Err)
        })
    }

    fn value(chip: u8, channel: Channel) -> Result<i64> {
        driver(chip, |driver| {
            let is_own =
                driver.channels.split(' ').any(|name| Channel::named(name) == Some(channel));
            let answers = !driver.is_blank && (is_own || driver.channels == "*");
            if answers { Ok(0) } else { Err(Errno::UNSUPPORTED) }
        })
    }

    fn request_rate(chip: u8, _: Channel, hertz: u32) {
        driver(chip, |driver| driver.rates.push(hertz));
    }
}

fn board(channels: [&'static str; 3]) -> Chips {
    DRIVERS.set(channels.map(|channels| Driver { channels, ..Driver::default() }));
    let chips = Chips::default();
    chips.prepare::<Board>().unwrap();
    chips
}

fn kind(name: &str) -> &'static Kind {
    KINDS.iter().find(|kind| kind.names.contains(name.as_bytes())).unwrap()
}

fn channel(name: &str) -> Channel {
    Channel::named(name).unwrap()
}

/// Each chip that can serve a kind, with what it would make of a driver's 2.5.
fn candidates(chips: &Chips, name: &str) -> Vec<(u8, Vec<Measure>)> {
    let mut found = Vec::new();
    chips.each_candidate::<Board>(kind(name), &mut |chip, fields| {
        assert_eq!(fields.len(), kind(name).keys.each().count());
        let measure = |field: &Field| Field::unpack(field.pack()).measure(2_500_000);
        found.push((chip, fields.iter().map(measure).collect()));
    });
    found
}

fn started(chips: &Chips, chip: u8) -> Life {
    let mut life = Life::new(chip);
    chips.join(&mut life);
    life
}

#[test]
fn each_phase_takes_each_input() {
    use {Input::*, Phase::*, Step::*};
    let start: (_, &[_]) = (Activating, &[AnnounceState, Try]);
    let fail: (_, &[_]) = (Errored, &[Halt, AnnounceState, AnnounceError]);
    let changes = [
        (Idle, Start, start),
        (Errored, Start, start),
        (Activating, Start, start),
        (Activating, TrialPassed, (Active, &[AnnounceState, Activate])),
        (Activating, SamplingFailed, fail),
        (Active, SamplingFailed, fail),
        (Active, Stop, (Idle, &[Halt, AnnounceState])),
    ];
    for phase in [Idle, Activating, Active, Errored] {
        for input in [Start, Stop, TrialPassed, SamplingFailed] {
            let mut life = Life {
                phase,
                has_reading: phase == Active,
                chip: 255,
                seen: Life::SAMPLE_NUMBERS - 1,
            };
            let steps = life.advance(input);
            let change = changes.iter().find(|change| (change.0, change.1) == (phase, input));
            assert_eq!((life.phase, steps), change.map_or((phase, &[][..]), |change| change.2));
            assert_eq!(life.has_reading, phase == Active && life.is_active());
            assert!(life.pack() < 1 << 25 && Life::unpack(life.pack()) == life);
        }
    }
}

#[test]
fn each_kind_finds_its_channels_and_the_best_chip_first() {
    use Measure::*;
    let chips = board([
        "accelerationX accelerationY accelerationZ angularVelocityX dieTemperature proximity",
        "temperature dieTemperature ambientLight distance magneticFieldX magneticFieldY magneticFieldZ",
        "illuminance distance proximity angularVelocityX angularVelocityY angularVelocityZ",
    ]);
    let (same, scales) = (Number(2.5), [2.5, 36.5, 275.65].map(Number));
    assert_eq!(candidates(&chips, "Accelerometer"), [(0, [same; 3].into())]);
    assert_eq!(candidates(&chips, "Magnetometer"), [(1, [Number(250.0); 3].into())]);
    assert_eq!(candidates(&chips, "Gyroscope"), [(2, [same; 3].into())]);
    assert_eq!(candidates(&chips, "TemperatureSensor"), [(1, scales.into()), (0, scales.into())]);
    assert_eq!(candidates(&chips, "Lightmeter"), [(2, [same].into()), (1, [same].into())]);
    assert_eq!(
        candidates(&chips, "ProximitySensor"),
        [
            (2, [Number(250.0), Unknown, Truth(true)].into()),
            (1, [Number(250.0), Unknown, Unknown].into()),
            (0, [Unknown, Unknown, Truth(true)].into()),
        ]
    );
    assert_eq!(driver(0, |driver| driver.fetches), 0);
}

#[test]
fn a_chip_is_found_by_any_name_in_any_case() {
    assert_eq!(
        ["bmi160", "AIR", "bmi", ""].map(chip_named::<Board>),
        [Some(0), Some(1), None, None]
    );
}

#[test]
fn a_driver_that_knows_no_channel_is_sampled_until_it_has_a_sample() {
    let chips = board(["humidity", "*", ""]);
    driver(0, |driver| (driver.is_blank, driver.failure) = (true, Some(Errno::IO)));
    assert!(!chips.channels::<Board>(0).has(channel("humidity")));
    driver(0, |driver| driver.failure = None);
    for _ in 0..2 {
        assert!(chips.channels::<Board>(0).has(channel("humidity")));
        assert!(!chips.channels::<Board>(1).has(channel("humidity")), "it answers to everything");
    }
    assert_eq!([0, 1].map(|chip| driver(chip, |driver| driver.fetches)), [2, 1]);
}

#[test]
fn no_new_sample_is_no_failure() {
    let chips = board(["humidity", "", ""]);
    let life = started(&chips, 0);
    for errno in [Errno::BUSY, Errno::TIMED_OUT, Errno::NO_DATA] {
        driver(0, |driver| driver.failure = Some(errno));
        assert_eq!(chips.sample::<Board>(life), Ok(false));
    }
    driver(0, |driver| driver.failure = Some(Errno::IO));
    assert_eq!(chips.sample::<Board>(life), Err(Errno::IO));
    assert_eq!(Chips::value::<Board>(life, Field::plain(None).channel), Err(Errno::UNSUPPORTED));
}

#[test]
fn a_sample_is_news_once_to_each_object_that_began_before_its_delivery() {
    let chips = board(["humidity", "", ""]);
    let first = started(&chips, 0);
    assert_eq!(chips.sample::<Board>(first), Ok(true));
    driver(0, |driver| driver.failure = Some(Errno::BUSY));
    for mut life in [first, started(&chips, 0)] {
        assert_eq!(chips.sample::<Board>(life), Ok(true));
        chips.note_delivery(&mut life);
        assert_eq!(chips.sample::<Board>(life), Ok(false));
    }
    assert_eq!(chips.sample::<Board>(started(&chips, 0)), Ok(false));
}

#[test]
fn samples_go_on_when_their_count_wraps() {
    let chips = board(["humidity", "", ""]);
    let mut life = started(&chips, 0);
    for _ in 0..70_000 {
        assert_eq!(chips.sample::<Board>(life), Ok(true));
        chips.note_delivery(&mut life);
    }
}

#[test]
fn a_chip_runs_at_the_highest_rate_wanted_so_far() {
    let chips = board(["", "", ""]);
    for (name, hertz) in [
        ("accelerationX", 1.0),
        ("accelerationY", 50.0),
        ("accelerationX", 99.5),
        ("accelerationZ", 60.0),
        ("angularVelocityX", 60.0),
        ("humidity", 800.0),
    ] {
        chips.request_rate::<Board>(0, channel(name), hertz);
    }
    assert_eq!(driver(0, |driver| driver.rates.clone()), [50, 100, 60]);
}

#[test]
fn a_grove_sensor_has_a_floor_and_a_ceiling() {
    let lux = |level| grove_illuminance::<()>(level, |base, power| Ok(base.powf(power))).unwrap();
    assert_eq!([lux(0.0), lux(1016.0)], [0.0, 10000.0]);
    assert!((lux(512.0) - 12.58).abs() < 0.001);
}
