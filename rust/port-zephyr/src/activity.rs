//! How the current run is getting on, as other threads can see it.

#![allow(dead_code, reason = "a build may have no service that watches")]

use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicU32};

use crate::drivers::AllHooks;
use crate::hooks::Hooks;
use crate::supervisor;

static RUN_NUMBER: AtomicU32 = AtomicU32::new(0);
static BUSY_SINCE: AtomicU32 = AtomicU32::new(0);
static IS_WAITING: AtomicBool = AtomicBool::new(false);
static HAS_WAITED: AtomicBool = AtomicBool::new(false);

/// While this exists, the script counts as waiting, and so not as hung.
pub struct Waiting(());

impl Waiting {
    pub fn begin() -> Self {
        AllHooks::note_waiting(true);
        HAS_WAITED.store(true, Relaxed);
        IS_WAITING.store(true, Relaxed);
        Self(())
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        become_busy();
        AllHooks::note_waiting(false);
    }
}

/// Counts the script as busy from now on.
pub fn become_busy() {
    BUSY_SINCE.store(zephyr::sys::uptime_get() as u32, Relaxed);
    // Whoever sees this must see the time too.
    IS_WAITING.store(false, SeqCst);
}

/// A new run is about to start. The scheduler is locked.
pub fn begin_run() {
    RUN_NUMBER.store(run_number().wrapping_add(1), Relaxed);
    HAS_WAITED.store(false, Relaxed);
    become_busy();
}

/// Whether the script has yet to wait for the first time.
pub fn is_starting() -> bool {
    !HAS_WAITED.load(Relaxed)
}

/// A number that is different for each run.
pub fn run_number() -> u32 {
    RUN_NUMBER.load(Relaxed)
}

/// For how long the script has not waited, in milliseconds. It is 0 only while it does wait.
pub fn busy_time() -> u32 {
    if IS_WAITING.load(SeqCst) {
        return 0;
    }
    let since = BUSY_SINCE.load(Relaxed);
    (zephyr::sys::uptime_get() as u32).wrapping_sub(since).saturating_add(1)
}

/// Copies as much of the name of the current or latest script as fits, and says how much.
#[inline(never)]
pub fn script_name(room: &mut [u8]) -> usize {
    let main = supervisor::main();
    let name = main.as_ref().map_or("", |main| main.path());
    room.iter_mut().zip(name.bytes()).for_each(|(slot, byte)| *slot = byte);
    room.len().min(name.len())
}
