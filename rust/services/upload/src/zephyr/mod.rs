//! The state of uploads, and the ways to it: from MCUmgr, the shell, the trial's thread and the script.

mod device;
mod locks;
mod refusals;
#[cfg(all(CONFIG_GUST_UPLOAD_GIVE_WAY, CONFIG_GUST_WATCHDOG))]
mod resets;

use core::ffi::c_int;
use core::slice;

use gust_upload::device::{Fault, Result};
use gust_upload::stored::File;
use gust_upload::{Bulletin, Chunk, LONGEST_REASON, Receiver, RecentOutput, Text, Trial};
use zephyr::kconfig::CONFIG_GUST_UPLOAD_OUTPUT_SIZE;
use zephyr::sys::sync::Semaphore;
use zephyr::time::{Duration, Forever, Timeout};

use self::locks::{Exclusive, Unpreempted};
use self::refusals::refuse;
use crate::drivers::startup::{Firmware, to_c};
use crate::hooks::Hooks;
use crate::scripts::Main;
use crate::{activity, capi, supervisor, sys};

/// How often a script is looked at while it is watched.
const CHECK_PERIOD: Duration = Duration::millis_at_least(20);

// The script thread takes neither of these. Whoever takes both takes the receiver first.
static RECEIVER: Exclusive<Receiver<Firmware>> = Exclusive::new(Receiver::new());
static TRIAL: Exclusive<Trial> = Exclusive::new(Trial::new());

static BULLETIN: Unpreempted<Bulletin> = Unpreempted::new(Bulletin::new());
static OUTPUT: Unpreempted<RecentOutput<{ CONFIG_GUST_UPLOAD_OUTPUT_SIZE as usize }>> =
    Unpreempted::new(RecentOutput::new());
/// Given when the trial's thread has something to look at.
static NEWS: Semaphore = Semaphore::new(0, 1);

/// Fails only within itself, as from the hook of a C module whose script it is stopping.
fn with_trial<R>(action: impl Fn(&mut Trial) -> Result<R>) -> Result<R> {
    let mut result = Err(Fault::BUSY);
    TRIAL.with(&mut |trial| result = action(trial));
    result
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_recover() -> c_int {
    Trial::recover(&mut Firmware);
    #[cfg(all(CONFIG_GUST_UPLOAD_GIVE_WAY, CONFIG_GUST_WATCHDOG))]
    resets::count();
    0
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_watch_trials() -> ! {
    let mut patience = Timeout::from(Forever);
    loop {
        _ = NEWS.take(patience);
        TRIAL.with(&mut |trial| {
            patience =
                if trial.judge(&mut Firmware) { CHECK_PERIOD.into() } else { Forever.into() };
        });
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_start_stored() -> c_int {
    to_c(with_trial(|trial| trial.start_stored(&mut Firmware)))
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_roll_back() -> c_int {
    to_c(with_trial(|trial| trial.roll_back(&mut Firmware)))
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_is_on_trial() -> bool {
    BULLETIN.with(|bulletin| bulletin.is_on_trial())
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_confirm() {
    BULLETIN.with(Bulletin::confirm);
    NEWS.give();
}

pub struct Driver;

impl gust_services::upload::driver::Trial for Driver {
    fn is_on() -> bool {
        gust_rust_is_on_trial()
    }

    fn confirm() {
        gust_rust_confirm();
    }

    fn with_last_reason<R>(reader: impl FnOnce(&str) -> R) -> R {
        let mut reason = Text::<LONGEST_REASON>::new();
        BULLETIN.with(|bulletin| gust_upload::append(&mut reason, bulletin.last_reason()));
        // A long one may have been cut in the middle of a character.
        reader(reason.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
    }
}

impl Hooks for Driver {
    const WATCHES_ACTIVITY: bool = true;

    fn begin_run() {
        BULLETIN.with(Bulletin::begin_run);
    }

    fn note_uncaught() {
        if do_errors_count() {
            BULLETIN.with(|bulletin| bulletin.note_uncaught(!activity::is_starting()));
        }
    }

    fn choose_restart(main: &mut Main, deaths: u32) {
        let name = main.path().as_bytes();
        TRIAL.with(&mut |trial| trial.consider_restart(&mut Firmware, name, deaths));
        // If the restart goes ahead, any upload has been kept.
        if let Main::Stored(script) = main {
            script.follow(File::Trial.name(), File::Good.name());
        }
    }
}

fn do_errors_count() -> bool {
    cfg!(CONFIG_GUST_UPLOAD_STRICT_TRIAL) || activity::is_starting()
}

/// Copies as much as fits, and says how much.
#[inline(never)]
fn copy(from: &[u8], to: &mut [u8]) -> usize {
    to.iter_mut().zip(from).fold(0, |count, (slot, byte)| {
        *slot = *byte;
        count + 1
    })
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_get_status(status: &mut sys::gust_status) {
    const { assert!(sys::GUST_LONGEST_REASON as usize == LONGEST_REASON) };
    TRIAL.with(&mut |trial| {
        let time_left = trial.time_left(&mut Firmware);
        (status.is_on_trial, status.time_left) = (time_left.is_some(), time_left.unwrap_or(0));
        status.script_length = activity::script_name(&mut status.script);
        status.is_running = capi::gust_is_running();
        status.busy_time = if status.is_running { activity::busy_time() } else { 0 };
        status.reason_length =
            BULLETIN.with(|bulletin| copy(bulletin.last_reason(), &mut status.reason));
    });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_receive(chunk: &sys::gust_chunk, receipt: &mut sys::gust_receipt) {
    // SAFETY: the caller has that many bytes there.
    let bytes = unsafe { slice::from_raw_parts(chunk.bytes, chunk.count) };
    let chunk = Chunk { offset: chunk.offset, total: chunk.total, bytes };
    #[cfg(CONFIG_GUST_WATCHDOG)]
    crate::drivers::watchdog::excuse();
    RECEIVER.with(&mut |receiver| {
        let begin_trial =
            |_: &mut _, seal: &_| with_trial(|trial| trial.begin(&mut Firmware, seal));
        match receiver.take(&mut Firmware, &chunk, begin_trial) {
            Ok(next) => receipt.next = next,
            Err(refusal) => refuse(receipt, refusal),
        }
        if let Some((name, output_start)) = receiver.accepted() {
            receipt.accepted_length = copy(&name, &mut receipt.accepted);
            receipt.output_start = output_start;
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_read_counter(receipt: &mut sys::gust_receipt) -> u64 {
    gust_upload::counter::read(&mut Firmware).map_err(|why| refuse(receipt, why)).unwrap_or(0)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_is_latest_signature(proof: *const u8, length: usize) -> bool {
    // SAFETY: the caller has that many bytes there.
    let proof = if length == 0 { &[] } else { unsafe { slice::from_raw_parts(proof, length) } };
    let mut is_latest = false;
    RECEIVER.with(&mut |receiver| is_latest = receiver.is_latest_signature(proof));
    is_latest
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_note_output(is_error: bool, text: *const u8, length: usize) {
    // SAFETY: the caller has that many bytes there.
    let text = unsafe { slice::from_raw_parts(text, length) };
    OUTPUT.with(|output| output.add(text));
    if is_error && supervisor::is_script_thread() && do_errors_count() {
        BULLETIN.with(|bulletin| bulletin.note_error_output(text));
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_read_output(
    position: &mut u32,
    into: *mut u8,
    size: usize,
) -> usize {
    // SAFETY: the caller has that much room, which is initialised.
    let room = unsafe { slice::from_raw_parts_mut(into, size) };
    OUTPUT.with(|output| output.read(position, room))
}
