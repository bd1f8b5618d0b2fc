//! The emulated board's watchdog, which is looked at whenever the engine polls or the script waits.

use std::cell::RefCell;

use gust_hal::{Micros, Outcome, Result};
use gust_services::system::driver::ResetReason;
use gust_services::watchdog::driver::Watchdog;
use gust_services::watchdog::model::{GRACE, Watch};

use super::{recovery, system};
use crate::host;

thread_local! {
    static WATCH: RefCell<Watch> = const { RefCell::new(Watch::new()) };
}

fn now() -> u64 {
    host::clock().peek() / 1000
}

/// Resets the board if the script is late, and otherwise gives the time at which it would be.
pub fn check() -> Option<Micros> {
    let left = Driver::time_left()?;
    if left == 0 {
        system::expect_reset(ResetReason::Watchdog, GRACE);
        recovery::condemn(Outcome::Watchdog, gust_services::recovery::model::UNFED);
    }
    Some((now() + u64::from(left)) * 1000)
}

pub struct Driver;

impl Watchdog for Driver {
    fn start(timeout: u32) -> Result {
        check();
        WATCH.with_borrow_mut(|watch| watch.start(timeout, now()));
        Ok(())
    }

    fn feed() -> bool {
        check();
        WATCH.with_borrow_mut(|watch| watch.feed(now()))
    }

    fn release() {
        WATCH.with_borrow_mut(Watch::release);
    }

    fn time_left() -> Option<u32> {
        WATCH.with_borrow(|watch| watch.time_left(now()))
    }
}
