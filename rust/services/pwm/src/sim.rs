//! The converter and the PWM controller of the emulated board.

use std::cell::RefCell;
use std::sync::LazyLock;

use gust_hal::adc::{Adc, Sample};
use gust_hal::board::{Defaults, Line, Named, Namespace};
use gust_hal::emulator::ADC_BITS;
use gust_hal::pwm::{Pwm, Wave};
use gust_hal::{Errno, Result};

use crate::names;

const ADC_CHANNELS: usize = 24;
const PWM_CHANNELS: usize = 12;
const PWM_CLOCK: u32 = 32_000_000;
const PWM_LED: Defaults = Defaults { period: 20_000_000, ..Defaults::NONE };

static ADC_NAMES: LazyLock<Namespace> =
    LazyLock::new(|| names::namespace("aio", (1 << ADC_CHANNELS) - 1, &[]));
static PWM_NAMES: LazyLock<Namespace> = LazyLock::new(|| {
    names::namespace("pwm", (1 << PWM_CHANNELS) - 1, &[("pwm-led0 pwm_led0", "pwm0.0", &PWM_LED)])
});

thread_local! {
    static LEVELS: RefCell<[u16; ADC_CHANNELS]> = RefCell::default();
    static WAVES: RefCell<[Wave; PWM_CHANNELS]> = RefCell::default();
}

fn channel<T>(channels: &mut [T], line: Line) -> Result<&mut T> {
    channels.get_mut(usize::from(line.number)).ok_or(Errno::INVALID)
}

pub struct Converter;

impl Named for Converter {
    fn namespace() -> &'static Namespace {
        &ADC_NAMES
    }
}

impl Adc for Converter {
    fn configure(line: Line) -> Result {
        Self::read(line).map(drop)
    }

    fn read(line: Line) -> Result<Sample> {
        LEVELS
            .with_borrow_mut(|levels| Ok(Sample { value: *channel(levels, line)?, bits: ADC_BITS }))
    }
}

pub fn set_level(line: Line, value: u16) -> Result {
    LEVELS.with_borrow_mut(|levels| channel(levels, line).map(|level| *level = value))
}

pub struct Modulator;

impl Named for Modulator {
    fn namespace() -> &'static Namespace {
        &PWM_NAMES
    }
}

impl Pwm for Modulator {
    fn cycles_per_second(_: Line) -> Result<u32> {
        Ok(PWM_CLOCK)
    }

    fn set(line: Line, wave: Wave) -> Result {
        WAVES.with_borrow_mut(|waves| channel(waves, line).map(|current| *current = wave))
    }
}

pub fn wave(line: Line) -> Result<Wave> {
    WAVES.with_borrow_mut(|waves| channel(waves, line).copied())
}
