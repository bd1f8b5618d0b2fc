//! The converter of the emulated board.

use std::cell::RefCell;
use std::sync::LazyLock;

use gust_hal::Result;
use gust_hal::board::{Line, Named, Namespace};
use gust_services::aio::driver::{Adc, Sample};
use gust_services::emulated::driver::ADC_BITS;

use crate::names::{self, channel};

const ADC_CHANNELS: usize = 24;

static ADC_NAMES: LazyLock<Namespace> =
    LazyLock::new(|| names::namespace("aio", (1 << ADC_CHANNELS) - 1, &[]));

thread_local! {
    static LEVELS: RefCell<[u16; ADC_CHANNELS]> = RefCell::default();
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &ADC_NAMES
    }
}

impl Adc for Driver {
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
