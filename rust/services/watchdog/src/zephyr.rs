//! Zephyr's watchdog driver, tended from a timer's interrupt.

use gust_hal::{Outcome, Result};
use gust_services::system::driver::ResetReason;
use gust_services::watchdog::driver::Watchdog;
use gust_services::watchdog::model::{Step, Watch, start_hardware};

use super::{call, recovery, system};
use crate::shared::Locked;
use crate::sys;

static WATCH: Locked<Watch> = Locked::new(Watch::new());

/// Makes a change, and takes the step that follows from it. Safe in an interrupt.
#[inline(never)]
fn tend(change: &mut dyn FnMut(&mut Watch, u64)) {
    let cause = system::cause_of(ResetReason::Watchdog);
    WATCH.with(|watch| {
        let now = recovery::now();
        change(watch, now);
        // SAFETY: each may be called from anywhere, and the hardware is fed only while it runs.
        unsafe {
            sys::gust_watchdog_timer_set(match watch.step(now) {
                Step::Rest => 0,
                Step::Feed(next) => {
                    sys::gust_watchdog_feed();
                    next
                }
                Step::Expire(next) => {
                    sys::gust_system_expect_reset(cause);
                    recovery::condemn(Outcome::Watchdog);
                    next
                }
                Step::Starve(next) => next,
                Step::Reset => sys::gust_system_reset(cause),
            });
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_tend_watchdog() {
    tend(&mut |_, _| {});
}

/// A piece of an upload has come, which must not get the board reset.
#[allow(dead_code, reason = "a build may have no uploads")]
pub fn excuse() {
    tend(&mut Watch::excuse);
}

pub struct Driver;

impl Watchdog for Driver {
    fn start(timeout: u32) -> Result {
        // Only hardware that has been stopped can be given another period.
        Self::release();
        if !WATCH.with(|watch| watch.is_running()) {
            // A kill between these would leave hardware running that nothing feeds.
            crate::supervisor::unkillable(|| {
                // SAFETY: this is a thread.
                let start = |period| call(|| unsafe { sys::gust_watchdog_start(period) });
                start_hardware(timeout, start).map(|it| tend(&mut |watch, _| watch.set_period(it)))
            })?;
        }
        tend(&mut |watch, now| watch.start(timeout, now));
        Ok(())
    }

    fn feed() -> bool {
        let mut was_started = false;
        tend(&mut |watch, now| was_started = watch.feed(now));
        was_started
    }

    fn release() {
        tend(&mut |watch, _| watch.release());
        crate::supervisor::unkillable(|| {
            // SAFETY: this is a thread, and the hardware is running.
            if WATCH.with(|watch| watch.may_stop()) && unsafe { sys::gust_watchdog_stop() } == 0 {
                tend(&mut |watch, _| watch.set_period(0));
            }
        });
    }

    fn time_left() -> Option<u32> {
        WATCH.with(|watch| watch.time_left(recovery::now()))
    }
}
