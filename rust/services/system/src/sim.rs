//! The emulated board's resets. Each ends the run, and the next starts on a new clock.

use std::cell::Cell;

use gust_hal::{Micros, Outcome, Platform};
use gust_services::gpio::driver::Gpio;
use gust_services::system::driver::{DRAIN_TIME, PinLevel, ResetReason, System};

use super::gpio;
use crate::host::{self, Sim};

const DEVICE_ID: &[u8] = b"gust";

/// How the board came to be running.
#[derive(Clone, Copy, Default)]
pub struct Boot {
    /// Why it was last reset.
    pub reason: ResetReason,
    /// The time that had passed by then, since the simulator started.
    pub elapsed: Micros,
    /// Whether a script has run since.
    pub has_had_run: bool,
}

thread_local! {
    static COMING_RESET: Cell<Option<(ResetReason, Micros)>> = const { Cell::new(None) };
    static DRIVEN_WHILE_OFF: Cell<Option<(PinLevel, u32)>> = const { Cell::new(None) };
}

/// Has the board reset in so many milliseconds, once the run has ended.
pub fn expect_reset(reason: ResetReason, after: u32) {
    COMING_RESET.set(Some((reason, host::clock().peek() + Micros::from(after) * 1000)));
}

/// The reason and the time of the reset that is coming, if one is.
pub fn coming_reset() -> Option<(ResetReason, Micros)> {
    COMING_RESET.get()
}

pub struct Driver;

impl System for Driver {
    fn reset_reason() -> Option<ResetReason> {
        Some(host::boot().reason)
    }

    fn device_id(into: &mut [u8]) -> usize {
        into.iter_mut().zip(DEVICE_ID).map(|(slot, byte)| *slot = *byte).count()
    }

    fn reset(reason: ResetReason) -> ! {
        expect_reset(reason, DRAIN_TIME);
        Sim::abandon(Outcome::Stopped)
    }

    fn longest_power_off() -> Option<u32> {
        Some(u32::MAX)
    }

    fn power_off(pins: &[PinLevel], after: Option<u32>) -> ! {
        let is_active = |pin: &PinLevel| {
            let levels = gpio::Driver::read(pin.line.controller);
            levels.is_ok_and(|levels| (levels & pin.line.mask() != 0) == pin.is_high)
        };
        let at_once = pins.iter().any(is_active).then_some(0);
        let driven = DRIVEN_WHILE_OFF.get().filter(|(pin, _)| pins.contains(pin)).map(|it| it.1);
        match [at_once, driven, after].into_iter().flatten().min() {
            Some(time) => expect_reset(ResetReason::Wake, time.saturating_add(DRAIN_TIME)),
            None => gust_core::report::warn::<Sim>(&["the board is off, and nothing will wake it"]),
        }
        Sim::abandon(Outcome::Stopped)
    }

    fn drive_while_off(pin: PinLevel, after: u32) {
        DRIVEN_WHILE_OFF.set(Some((pin, after)));
    }
}
