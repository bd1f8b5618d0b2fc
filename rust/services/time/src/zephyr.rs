//! The time of day, through `glue/calendar.c`, and the zone for the engine's `dates.c`.

use gust_hal::Result;
use gust_services::time::driver::Calendar;

use super::call;
use crate::host::Zephyr;
use crate::sys;

pub struct Driver;

impl Calendar for Driver {
    fn now() -> i64 {
        // SAFETY: takes nothing.
        unsafe { sys::gust_calendar_now() }
    }

    fn set(milliseconds: i64) {
        // SAFETY: takes any value.
        unsafe { sys::gust_calendar_set(milliseconds) }
    }

    fn is_set() -> bool {
        // SAFETY: takes nothing.
        unsafe { sys::gust_calendar_is_set() }
    }

    fn read_rtc() -> Result<i64> {
        let mut seconds = 0;
        // SAFETY: it writes through the pointer only until it returns.
        call(|| unsafe { sys::gust_rtc_read(&mut seconds) }).map(|()| seconds)
    }

    fn write_rtc(seconds: i64) -> Result {
        // SAFETY: takes any value.
        call(|| unsafe { sys::gust_rtc_write(seconds) })
    }

    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn unset() {
        // SAFETY: takes nothing.
        unsafe { sys::gust_calendar_unset() }
    }

    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn drain_rtc() {
        // SAFETY: takes nothing.
        unsafe { sys::gust_rtc_drain() }
    }

    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn break_rtc(is_broken: bool) {
        // SAFETY: takes any value.
        unsafe { sys::gust_rtc_break(is_broken) }
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_restore_calendar() {
    Driver::restore();
}

/// Only the engine calls this, so a script is running, on this thread.
#[unsafe(no_mangle)]
extern "C" fn gust_rust_zone_offset(time: &f64, is_local: bool) -> i32 {
    gust_services::time::zone_offset::<Zephyr>(*time, is_local)
}
