//! The limit on a turn. Its timer runs only while the script is busy, so it wakes no idle device.

use gust_hal::Outcome;
use zephyr::kconfig::CONFIG_GUST_TURN_LIMIT;

use crate::{activity, sys};

/// Without this, none of the rest is linked.
pub const MAY_HAVE_LIMIT: bool = CONFIG_GUST_TURN_LIMIT > 0 || cfg!(CONFIG_GUST_HOST);

/// In milliseconds, or 0 for none.
pub fn limit() -> u32 {
    #[cfg(CONFIG_GUST_HOST)]
    if let limit @ 1.. = crate::scripts::host::options().turn_limit {
        return limit;
    }
    CONFIG_GUST_TURN_LIMIT as u32
}

pub fn watch(is_busy: bool) {
    if MAY_HAVE_LIMIT && limit() > 0 {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_turn_timer_set(if is_busy { limit() } else { 0 }) }
    }
}

/// Only notes the time, which is cheaper than moving the timer.
pub fn end_turn() {
    if limit() > 0 {
        activity::become_busy();
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_check_turn() {
    match limit().checked_sub(activity::busy_time()) {
        _ if !MAY_HAVE_LIMIT => {}
        None => super::condemn(Outcome::Hung),
        // SAFETY: may be called from anywhere.
        Some(left) => unsafe { sys::gust_turn_timer_set(left + 1) },
    }
}
