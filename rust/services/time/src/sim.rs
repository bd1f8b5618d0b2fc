//! The simulator's calendar, and an RTC beside it. Only the RTC outlasts a reset.

use std::sync::Mutex;

use gust_hal::{Errno, Micros, Result};
use gust_services::time::driver::Calendar;

use crate::hooks::Hooks;
use crate::{calendar, host};

struct Rtc {
    /// Its time less the uptime, in milliseconds.
    offset: Option<i64>,
    is_broken: bool,
}

static RTC: Mutex<Rtc> = Mutex::new(Rtc { offset: None, is_broken: false });

fn rtc() -> std::sync::MutexGuard<'static, Rtc> {
    RTC.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn check_rtc() -> Result {
    if rtc().is_broken { Err(Errno::IO) } else { Ok(()) }
}

/// The board is being reset at this uptime, and its RTC goes on counting.
pub fn outlast_reset(uptime: Micros) {
    if let Some(offset) = &mut rtc().offset {
        *offset += uptime as i64 / 1000;
    }
}

pub struct Driver;

impl Hooks for Driver {
    fn begin_run() -> std::io::Result<()> {
        if !host::boot().has_had_run {
            calendar::start_afresh();
            Self::restore();
        }
        Ok(())
    }
}

impl Calendar for Driver {
    fn now() -> i64 {
        calendar::now_ms()
    }

    fn set(milliseconds: i64) {
        calendar::set(Some(milliseconds));
    }

    fn is_set() -> bool {
        calendar::is_set()
    }

    fn read_rtc() -> Result<i64> {
        check_rtc()?;
        Ok((rtc().offset.ok_or(Errno::NO_DATA)? + calendar::uptime_ms()) / 1000)
    }

    fn write_rtc(seconds: i64) -> Result {
        check_rtc().map(|()| rtc().offset = Some(seconds * 1000 - calendar::uptime_ms()))
    }

    fn unset() {
        calendar::set(None);
    }

    fn drain_rtc() {
        rtc().offset = None;
    }

    fn break_rtc(is_broken: bool) {
        rtc().is_broken = is_broken;
    }
}
