//! An upload that starves the watchdog is not restarted but takes the board with it, so those deaths
//! are counted at boot, from the record of endings.

use gust_hal::Outcome;
use gust_services::recovery::model::SETTLING_TIME;
use gust_services::system::driver::{ResetReason, System};
use gust_upload::seal::Name;

use crate::drivers::recovery::record;
use crate::drivers::startup::Firmware;
use crate::drivers::system;

pub fn count() {
    if let Some((name, deaths)) = culprit() {
        gust_upload::count_deaths(&mut Firmware, &name, deaths);
    }
}

/// The upload that caused this reset without having run well, and how often it has died so.
/// Not inlined, so that the ending is off the stack before flash is written.
#[inline(never)]
fn culprit() -> Option<(Name, u32)> {
    if system::Driver::reset_reason() != Some(ResetReason::Watchdog) {
        return None;
    }
    let ending = record::ending(0)?;
    let is_early = ending.outcome() == Outcome::Watchdog && ending.uptime() < SETTLING_TIME;
    Some((ending.script().try_into().ok().filter(|_| is_early)?, ending.count()))
}
