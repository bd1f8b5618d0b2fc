//! The trial of an uploaded script.

use crate::sys;

pub struct Driver;

impl gust_services::upload::driver::Trial for Driver {
    fn is_on() -> bool {
        // SAFETY: only reads two flags.
        unsafe { sys::gust_trial_is_on() }
    }

    fn confirm() {
        // SAFETY: only sets a flag, and wakes a thread.
        unsafe { sys::gust_trial_confirm() }
    }

    fn with_last_reason<R>(reader: impl FnOnce(&str) -> R) -> R {
        let mut reason = [0; sys::GUST_REASON_SIZE as usize];
        // SAFETY: that is the size that it fills at most.
        let length = unsafe { sys::gust_trial_last_reason(reason.as_mut_ptr()) };
        // A long one may have been cut in the middle of a character.
        let whole = reason.get(..length).unwrap_or_default().utf8_chunks().next();
        reader(whole.map_or("", |chunk| chunk.valid()))
    }
}
