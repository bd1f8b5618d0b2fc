//! How scripts have ended, and whether one is about to be started again.

use core::ffi::{c_char, c_int};

use gust_services::recovery::model::{MESSAGE_SIZE, SCRIPT_SIZE, STACK_SIZE};

use super::control::{gust_result, may_block};
use super::errors;
use crate::drivers::recovery::{self, record};

/// How a script ended, once or several times in a row. Each text ends in a NUL, and is UTF-8 that
/// may have been cut within a character.
#[repr(C)]
pub struct gust_exit {
    pub result: gust_result,
    /// How many times in a row this script ended with this result and message.
    pub count: u32,
    /// For how long it had run, the latest time.
    pub uptime_ms: u64,
    /// The outcome as scripts know it, such as "out-of-memory".
    pub reason: [c_char; 16],
    /// The script's name, or the end of it.
    pub script: [c_char; 32],
    /// The first line of the error, if there was one.
    pub message: [c_char; 104],
    /// A line for each of the innermost calls, if they are known.
    pub stack: [c_char; 128],
}

#[inline(never)]
fn copy(text: &[u8], to: &mut [c_char]) {
    to.iter_mut().zip(text).for_each(|(slot, byte)| *slot = *byte as c_char);
}

/// Reads the record of endings, which outlasts resets. Being stopped is not recorded. It needs
/// CONFIG_GUST_RECOVERY, and 3 KiB of the caller's stack if the image has a volume.
///
/// @param age 0 for the latest ending, 1 for the one before, and so on up to 3.
/// @param ending Receives it.
/// @retval 0 It was filled in.
/// @retval -ENOENT The record does not go back so far.
/// @retval -EINVAL Likewise, but it was found damaged since boot, so it may once have.
/// @retval -EDEADLK Called from an interrupt or from the script's own thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_last_exit(age: usize, ending: *mut gust_exit) -> c_int {
    if !may_block() {
        return errors().deadlock;
    }
    let Some(found) = record::ending(age) else {
        return if record::found_damage() { errors().invalid } else { errors().no_entry };
    };
    // SAFETY: the caller passes room for an ending, and all zeros are a valid one.
    let ending = unsafe {
        ending.write_bytes(0, 1);
        &mut *ending
    };
    ending.result = gust_result::of(found.outcome());
    (ending.count, ending.uptime_ms) = (found.count(), found.uptime());
    copy(found.reason().as_bytes(), &mut ending.reason);
    copy(found.script(), &mut ending.script as &mut [_; SCRIPT_SIZE]);
    copy(found.message(), &mut ending.message as &mut [_; MESSAGE_SIZE]);
    copy(found.stack(), &mut ending.stack as &mut [_; STACK_SIZE]);
    0
}

/// The milliseconds until a script that has died is started again, or -1 if none will be. It needs
/// CONFIG_GUST_RECOVERY, and may be called from anywhere.
#[unsafe(no_mangle)]
pub extern "C" fn gust_time_to_restart() -> i32 {
    recovery::time_to_restart().map_or(-1, |millis| millis as i32)
}
