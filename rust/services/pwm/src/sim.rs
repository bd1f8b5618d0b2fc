//! The PWM controller of the emulated board.

use std::cell::RefCell;
use std::sync::LazyLock;

use gust_hal::Result;
use gust_hal::board::{Defaults, Line, Named, Namespace};
use gust_services::pwm::driver::{Pwm, Wave};

use crate::names::{self, channel};

const PWM_CHANNELS: usize = 12;
const PWM_CLOCK: u32 = 32_000_000;
const PWM_LED: Defaults = Defaults { period: 20_000_000, ..Defaults::NONE };

static PWM_NAMES: LazyLock<Namespace> = LazyLock::new(|| {
    names::namespace("pwm", (1 << PWM_CHANNELS) - 1, &[("pwm-led0 pwm_led0", "pwm0.0", &PWM_LED)])
});

thread_local! {
    static WAVES: RefCell<[Wave; PWM_CHANNELS]> = RefCell::default();
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &PWM_NAMES
    }
}

impl Pwm for Driver {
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
