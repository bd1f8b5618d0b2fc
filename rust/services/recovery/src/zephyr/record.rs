//! The record of endings, in memory that outlasts a reset, and on the volume if there is one.

use core::slice;

use gust_core::errors::Decimal;
use gust_hal::Outcome;
use gust_services::recovery::model::{
    Ending, Journal, LastWords, RECORD_SIZE, Record, UNFED, Volume,
};
use zephyr::sys::sync::Mutex;
use zephyr::time::Forever;

use super::turns;
use crate::{supervisor, sys};

/// Guards the next two, and `sys::gust_record`.
static LOCK: Mutex = Mutex::new();
static mut JOURNAL: Journal = Journal::new();
static mut IS_ADOPTED: bool = false;

/// It is the script thread's, or else that of whoever is starting or concluding a run.
static mut LAST_WORDS: LastWords = LastWords::new();

/// Not for interrupts, nor for a script thread that may be killed. `action` must not call it again.
#[inline(never)]
fn with_record(action: &mut dyn FnMut(&mut Journal, &mut Record)) {
    // Neither can fail: this waits for ever, and then holds it.
    _ = LOCK.lock(Forever);
    // SAFETY: the lock is held, and this is the only place that names these.
    unsafe {
        let bytes: *mut [u8; RECORD_SIZE] = &raw mut sys::gust_record;
        let (journal, mut record) = (&raw mut JOURNAL, Record(&mut *bytes));
        if !(&raw mut IS_ADOPTED).replace(true) {
            record.adopt();
        }
        action(&mut *journal, &mut record);
    }
    _ = LOCK.unlock();
}

/// `action` must not write to the error stream.
fn with_last_words<R>(action: impl FnOnce(&mut LastWords) -> R) -> R {
    let words = &raw mut LAST_WORDS;
    // SAFETY: see the static. A script thread is not killed while it writes.
    action(unsafe { &mut *words })
}

pub fn begin_run() {
    with_last_words(LastWords::clear);
}

pub fn hear(text: &[u8]) {
    with_last_words(|words| words.hear(text));
}

unsafe extern "C" fn hear_frame(text: *const u8, length: usize) {
    // SAFETY: the engine's glue has that many bytes there.
    hear(unsafe { slice::from_raw_parts(text, length) });
}

/// Notes how the run has ended, and says whether that is recorded. The caller may be at the end of
/// its stack, so the flash is left to [`keep`].
pub fn add(outcome: Outcome, uptime: u64) -> bool {
    if !matches!(outcome, Outcome::Failed | Outcome::OutOfMemory | Outcome::Crashed) {
        begin_run();
    }
    if turns::MAY_HAVE_LIMIT && outcome == Outcome::Hung {
        supervisor::say(&[
            "gust: the script hung: one turn took more than ",
            Decimal::new(turns::limit()).as_str(),
            " ms, which is CONFIG_GUST_TURN_LIMIT\n",
        ]);
    }
    if cfg!(CONFIG_GUST_WATCHDOG) && outcome == Outcome::Watchdog {
        supervisor::say(&["gust: ", UNFED, "\n"]);
    }
    // A thread that was killed may have been in the middle of making a frame.
    if supervisor::is_script_thread() {
        with_last_words(LastWords::expect_frames);
        // SAFETY: this is the script thread, and its engine has not been touched since it stopped.
        unsafe { gust_engine_jerry::tell_stack(hear_frame) };
    }
    with_last_words(|words| {
        let ending = supervisor::with_script_name(|name| words.conclude(outcome, name, uptime));
        ending
            .map(|ending| with_record(&mut |journal, record| journal.add(record, ending)))
            .is_some()
    })
}

struct File;

/// A host build leaves its volume to the script, unless it is asked to be a device.
fn may_use_volume() -> bool {
    #[cfg(CONFIG_GUST_HOST)]
    return crate::scripts::host::options().supervise;
    #[cfg(not(CONFIG_GUST_HOST))]
    true
}

impl Volume for File {
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Option<usize> {
        // SAFETY: there is that much room.
        unsafe { sys::gust_record_file_read(offset, into.as_mut_ptr(), into.len()) }.try_into().ok()
    }

    fn write(&mut self, record: &[u8; RECORD_SIZE]) -> bool {
        // SAFETY: only reads the record.
        unsafe { sys::gust_record_file_write(record.as_ptr(), record.len()) == 0 }
    }

    fn complain(&mut self, line: &str) {
        super::say(line);
    }
}

/// Does what is due with the file, and gives the milliseconds until more is.
pub fn keep() -> Option<u32> {
    let mut due = None;
    if cfg!(CONFIG_GUST_VOLUME) && may_use_volume() {
        with_record(&mut |journal, record| due = journal.keep(record, &mut File, super::now()));
    }
    due.map(|due| due.saturating_sub(super::now()) as u32)
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_keep_record() {
    keep();
}

/// The ending that came `age` before the latest. It may wait for flash.
pub fn ending(age: usize) -> Option<Ending> {
    if cfg!(CONFIG_GUST_VOLUME) && may_use_volume() {
        with_record(&mut |journal, record| _ = journal.load(record, &mut File));
    }
    let mut ending = None;
    with_record(&mut |_, record| ending = record.ending(age));
    ending
}

/// Whether endings have been lost since boot, to a file that was damaged.
pub fn found_damage() -> bool {
    let mut found = false;
    with_record(&mut |journal, _| found = journal.found_damage());
    found
}
