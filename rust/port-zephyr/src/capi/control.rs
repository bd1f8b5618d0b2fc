//! Starting, stopping and watching scripts.

use core::ffi::{c_char, c_int};
use core::slice;

use gust_hal::{Outcome, Platform};

use super::errors;
use crate::heap;
use crate::host::Zephyr;
use crate::scripts::{self, Main};
use crate::shared::c_text;
use crate::supervisor::{self, Starter, State};

/// Why a script ended.
#[repr(C)]
pub enum gust_outcome {
    /// Nothing could call it back any more. Only with CONFIG_GUST_HOST; a device idles instead.
    GUST_FINISHED = 0,
    /// By stopJS(), gust_stop() or gust_request_stop().
    GUST_STOPPED = 1,
    /// By process.exit().
    GUST_EXITED = 2,
    /// The main script did not parse, or threw.
    GUST_FAILED = 3,
    /// It filled CONFIG_GUST_HEAP_SIZE.
    GUST_OUT_OF_MEMORY = 4,
    /// The engine or the runtime met a fault of its own.
    GUST_CRASHED = 5,
    /// One turn took longer than CONFIG_GUST_TURN_LIMIT.
    GUST_HUNG = 6,
    /// It did not feed the watchdog that it had started, which is about to reset the board.
    GUST_WATCHDOG = 7,
}

/// How a script ended.
#[repr(C)]
pub struct gust_result {
    pub outcome: gust_outcome,
    /// The code given to process.exit(); otherwise 0 if it finished or was stopped, else 1.
    pub status: c_int,
}

impl gust_result {
    pub(super) fn of(outcome: Outcome) -> Self {
        Self {
            outcome: match outcome {
                Outcome::Finished => gust_outcome::GUST_FINISHED,
                Outcome::Stopped => gust_outcome::GUST_STOPPED,
                Outcome::Exited(_) => gust_outcome::GUST_EXITED,
                Outcome::Failed => gust_outcome::GUST_FAILED,
                Outcome::OutOfMemory => gust_outcome::GUST_OUT_OF_MEMORY,
                Outcome::Crashed => gust_outcome::GUST_CRASHED,
                Outcome::Hung => gust_outcome::GUST_HUNG,
                Outcome::Watchdog => gust_outcome::GUST_WATCHDOG,
            },
            status: outcome.status(),
        }
    }
}

/// The memory and handles of the current script, or of the last one.
#[repr(C)]
pub struct gust_stats {
    /// Bytes of script heap in all.
    pub script_heap_size: usize,
    /// Bytes of it in use, including garbage not yet collected.
    pub script_heap_used: usize,
    /// The most that this script has had in use.
    pub script_heap_peak: usize,
    /// Bytes of native heap in use.
    pub native_heap_used: usize,
    /// Open handles, out of CONFIG_GUST_MAX_HANDLES.
    pub handles: usize,
    /// Events lost to a full queue since boot.
    pub dropped_events: u32,
}

pub(super) fn may_block() -> bool {
    !supervisor::is_interrupt() && !supervisor::is_script_thread()
}

pub(crate) fn start(main: Main, starter: Starter) -> c_int {
    if !may_block() {
        errors().deadlock
    } else if supervisor::start(main, starter) {
        0
    } else {
        errors().busy
    }
}

/// Starts a script that gust_script() built in. It returns without waiting for the script,
/// which is not started again if it dies. Starting any script cancels a restart that is pending.
///
/// @param name The script's NAME, which defaults to its path; or NULL for the first script.
/// @retval 0 It was started.
/// @retval -ENOENT There is no such script.
/// @retval -EBUSY A script is running.
/// @retval -EDEADLK Called from an interrupt or from the script's own thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_start(name: *const c_char) -> c_int {
    // SAFETY: the caller passes a string or null.
    unsafe { start_built_in(name, Starter::Application) }
}

/// As gust_start(), but with CONFIG_GUST_RECOVERY the script is started again if it dies, as one
/// that was started at boot is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_start_supervised(name: *const c_char) -> c_int {
    // SAFETY: the caller passes a string or null.
    unsafe { start_built_in(name, Starter::Gust) }
}

/// # Safety
/// `name` is a string or null.
unsafe fn start_built_in(name: *const c_char, starter: Starter) -> c_int {
    // SAFETY: by the caller's duty.
    let name = (!name.is_null()).then(|| unsafe { c_text(name) }.unwrap_or_default());
    scripts::find_main(name).map_or(errors().no_entry, |main| start(main, starter))
}

/// Starts a script from its text, in UTF-8 or in UTF-16 with a byte-order mark. The text is copied
/// to the native heap while the script's first turn runs.
///
/// @param name What errors call the script. It must stay valid until the script has ended.
/// @param text It must stay valid likewise.
/// @param size Its size in bytes.
/// @return As gust_start(), or -EINVAL for a NULL pointer or a name that is not UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_start_text(
    name: *const c_char,
    text: *const c_char,
    size: usize,
) -> c_int {
    // SAFETY: the caller keeps both valid for the run, and nothing refers to them after it.
    let (name, bytes) = unsafe {
        (c_text(name), (!text.is_null()).then(|| slice::from_raw_parts(text.cast(), size)))
    };
    let load = gust_core::source::load::<Zephyr>;
    name.zip(bytes).map_or(errors().invalid, |(name, bytes)| {
        start(Main::Text { name, bytes, load }, Starter::Application)
    })
}

/// Stops the script, even in an endless loop, and waits until all it held has been released.
/// It also cancels a restart that is pending.
///
/// @retval 0 No script is running now.
/// @retval -EDEADLK Called from an interrupt or from the script's own thread.
#[unsafe(no_mangle)]
pub extern "C" fn gust_stop() -> c_int {
    if !may_block() {
        return errors().deadlock;
    }
    supervisor::stop();
    0
}

/// Asks the script to stop, without waiting. It may be called from anywhere. It ends loops, but
/// only gust_stop() can end one long call of a built-in, such as includes(). It also cancels a
/// restart that is pending.
#[unsafe(no_mangle)]
pub extern "C" fn gust_request_stop() {
    supervisor::request_stop();
}

/// Whether a script has been started and has not ended. It may be called from anywhere.
#[unsafe(no_mangle)]
pub extern "C" fn gust_is_running() -> bool {
    supervisor::state() == State::Running
}

/// Waits for the script to end, or tells how the last one did.
///
/// @param timeout_ms How long to wait. A negative time is forever.
/// @param result Receives how it ended. It may be NULL.
/// @retval 0 It has ended.
/// @retval -EAGAIN It is still running.
/// @retval -ENOENT No script has been started.
/// @retval -EDEADLK Called from an interrupt or from the script's own thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_wait(timeout_ms: i32, result: *mut gust_result) -> c_int {
    if !may_block() {
        return errors().deadlock;
    }
    let outcome = match supervisor::wait(timeout_ms) {
        State::NeverRun => return errors().no_entry,
        State::Running => return errors().try_again,
        State::Ended(outcome) => outcome,
    };
    if !result.is_null() {
        // SAFETY: the caller passes room for a result.
        unsafe { result.write(gust_result::of(outcome)) };
    }
    0
}

/// Reads the counters. It may be called from anywhere.
#[unsafe(no_mangle)]
pub extern "C" fn gust_get_stats() -> gust_stats {
    let [script_heap_size, script_heap_used, script_heap_peak] =
        gust_engine_jerry::heap_statistics();
    let (handles, dropped_events) =
        Zephyr::with_mailbox(|mailbox| (mailbox.resources().count(), mailbox.dropped()));
    gust_stats {
        script_heap_size,
        script_heap_used,
        script_heap_peak,
        native_heap_used: heap::in_use(),
        handles,
        dropped_events,
    }
}
