//! Starts and ends runs.
//!
//! A run is a thread, the engine's heap and the native heap. Ending one never unwinds: the thread is
//! aborted where it stands, and the next run starts both heaps afresh. What must be given back is
//! listed in the mailbox, which is outside all three.
//!
//! The supervisor has no thread of its own. A run that ends by itself does this work as its last
//! act, and for one that has to be killed, the thread that asked for the stop does it. The
//! `recovery` service has the thread that starts a script again.

use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicU8, compiler_fence};

use gust_core::errors::Decimal;
use gust_hal::{Outcome, Platform, Stream};
use zephyr::raw;
use zephyr::sys::sync::Mutex;
use zephyr::time::Forever;

use crate::drivers::AllHooks;
use crate::hooks::Hooks;
use crate::host::{self, Zephyr};
use crate::scripts::Main;
use crate::shared::Shared;
use crate::{activity, sys};

/// How long a script has to notice a stop before its thread is killed.
const GRACE_MILLIS: i32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    NeverRun,
    Running,
    Ended(Outcome),
}

/// Who has started a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Starter {
    /// It decides for itself what happens when the script dies.
    Application,
    /// At boot or for an upload, so the script is supervised.
    Gust,
    /// This is a supervised script again.
    #[allow(dead_code, reason = "a build may have no recovery")]
    Recovery,
}

/// Why a run has been told to end.
mod order {
    pub const NONE: u8 = 0;
    pub const STOP: u8 = 1;
    pub const HUNG: u8 = 2;
    pub const WATCHDOG: u8 = 3;
}

static STARTER: Shared<Starter> = Shared::new(Starter::Application);
static STATE: Shared<State> = Shared::new(State::NeverRun);
static MAIN: Shared<Option<Main>> = Shared::new(None);
/// The script that the run began with, once that has passed on to another.
static FIRST_MAIN: Shared<Option<Main>> = Shared::new(None);
static HAS_PASSED_ON: AtomicBool = AtomicBool::new(false);
/// Held while a script is started or stopped.
static CONTROL: Mutex = Mutex::new();
static ORDER: AtomicU8 = AtomicU8::new(order::NONE);
/// The script thread may hold a lock that is not Gust's, so it must not be killed.
static IS_UNKILLABLE: AtomicBool = AtomicBool::new(false);

pub fn state() -> State {
    STATE.get()
}

/// The script of the current or latest run.
pub fn main() -> Option<Main> {
    MAIN.get()
}

/// The script that the current or latest run began with.
pub fn first_main() -> Option<Main> {
    if HAS_PASSED_ON.load(Relaxed) { &FIRST_MAIN } else { &MAIN }.get()
}

/// Lends the name of the current script, to the script thread or to whoever is concluding its run.
#[allow(dead_code, reason = "a build may have no recovery")]
pub fn with_script_name<R>(action: impl FnOnce(&[u8]) -> R) -> R {
    // SAFETY: only those two, or the start of the next run, change it.
    action(unsafe { MAIN.peek() }.as_ref().map_or("", Main::path).as_bytes())
}

/// Who started the current or latest run.
#[allow(dead_code, reason = "a build may have no recovery")]
pub fn starter() -> Starter {
    STARTER.get()
}

pub fn is_interrupt() -> bool {
    // SAFETY: may be called from anywhere.
    unsafe { raw::k_is_in_isr() }
}

pub fn is_script_thread() -> bool {
    // SAFETY: may be called from anywhere.
    !is_interrupt() && unsafe { raw::k_current_get() } == &raw mut sys::gust_thread
}

/// Calls a driver or the application, during which the script thread is not killed.
#[inline(always)]
pub fn unkillable<R>(action: impl FnOnce() -> R) -> R {
    let was_unkillable = IS_UNKILLABLE.load(Relaxed);
    IS_UNKILLABLE.store(true, Relaxed);
    compiler_fence(SeqCst);
    let result = action();
    compiler_fence(SeqCst);
    IS_UNKILLABLE.store(was_unkillable, Relaxed);
    result
}

/// Makes the script thread look at the mailbox. Safe in an interrupt.
pub fn wake() {
    // SAFETY: the semaphore is defined statically.
    unsafe { raw::k_sem_give(&raw mut sys::gust_wakeup) }
}

/// Keeps others from starting or stopping a script. Not for interrupts or the script thread.
pub fn with_control<R>(action: impl FnOnce() -> R) -> R {
    // Neither can fail: this waits for ever, and then holds it.
    _ = CONTROL.lock(Forever);
    let result = action();
    _ = CONTROL.unlock();
    result
}

/// Waits for the thread of a run that has been started, and says whether it has ended.
fn join(millis: i32) -> bool {
    // SAFETY: the thread has been created, unless the state is `NeverRun`.
    state() == State::NeverRun || unsafe { sys::gust_thread_join(millis) } == 0
}

/// The state once the run has ended, or after `millis` if that is not negative.
pub fn wait(millis: i32) -> State {
    // The thread of a run that is killed ends before its killer has concluded it.
    if join(millis) { with_control(state) } else { State::Running }
}

/// Starts a run, unless there is one. Not for interrupts or the script thread.
pub fn start(main: Main, starter: Starter) -> bool {
    with_control(|| {
        if state() == State::Running {
            return false;
        }
        join(-1);
        MAIN.set(Some(main));
        STARTER.set(starter);
        HAS_PASSED_ON.store(false, Relaxed);
        IS_UNKILLABLE.store(false, Relaxed);
        // Others must not see a running state before there is a thread to wait for.
        with_scheduler_locked(|| {
            STATE.set(State::Running);
            if AllHooks::WATCHES_ACTIVITY {
                activity::begin_run();
            }
            ORDER.store(order::NONE, Relaxed);
            AllHooks::begin_run();
            // SAFETY: any earlier thread has just been joined.
            unsafe { sys::gust_thread_create() };
        });
        true
    })
}

fn with_scheduler_locked<R>(action: impl FnOnce() -> R) -> R {
    // SAFETY: no caller is an interrupt.
    unsafe { raw::k_sched_lock() };
    let result = action();
    // SAFETY: locked just above.
    unsafe { raw::k_sched_unlock() };
    result
}

pub fn request_stop() {
    ORDER.store(order::STOP, Relaxed);
    wake();
}

/// Asks the run to end as `Outcome::Hung` or `Outcome::Watchdog`, unless it is ending already. Safe
/// in an interrupt. [`end_if_condemned`] sees it through.
#[allow(dead_code, reason = "a build may have no recovery")]
pub fn condemn(outcome: Outcome) {
    critical_section::with(|_| {
        if !stop_requested() {
            ORDER.store(
                if outcome == Outcome::Hung { order::HUNG } else { order::WATCHDOG },
                Relaxed,
            );
        }
    });
    wake();
}

/// Whether the run has been told to end, for any reason.
pub fn stop_requested() -> bool {
    ORDER.load(Relaxed) != order::NONE
}

/// Whether someone has asked for a stop since the latest run began, even after it had ended.
#[allow(dead_code, reason = "a build may have no recovery")]
pub fn was_stopped() -> bool {
    ORDER.load(Relaxed) == order::STOP
}

/// Ends the run, if there is one, and waits for that. Not for interrupts or the script thread.
pub fn stop() {
    with_control(|| {
        request_stop();
        await_end();
    });
}

/// Waits for a run that has been condemned to end. Not for interrupts or the script thread.
#[allow(dead_code, reason = "a build may have no recovery")]
pub fn end_if_condemned() {
    with_control(|| {
        if ORDER.load(Relaxed) > order::STOP {
            await_end();
        }
    });
}

fn await_end() {
    // The engine does not poll inside most of its built-in functions.
    while !join(GRACE_MILLIS) {
        let is_killed = with_scheduler_locked(|| {
            let may_kill = !IS_UNKILLABLE.load(Relaxed);
            if may_kill {
                // SAFETY: the thread holds nothing but the two heaps, which are discarded.
                unsafe { raw::k_thread_abort(&raw mut sys::gust_thread) };
            }
            may_kill
        });
        if is_killed {
            log::warn!("the script did not stop within {GRACE_MILLIS} ms, and was killed");
            conclude(Outcome::Stopped);
        }
    }
}

fn conclude(outcome: Outcome) {
    IS_UNKILLABLE.store(true, SeqCst);
    let outcome = match (outcome, ORDER.load(Relaxed)) {
        (Outcome::Stopped, order::HUNG) => Outcome::Hung,
        (Outcome::Stopped, order::WATCHDOG) => Outcome::Watchdog,
        _ => outcome,
    };
    gust_core::report::log_ending(outcome);
    gust_core::release_all::<Zephyr>();
    AllHooks::end_run(outcome);
    STATE.set(State::Ended(outcome));
}

/// Ends the run from its own thread.
pub fn abandon(outcome: Outcome) -> ! {
    conclude(outcome);
    loop {
        // SAFETY: as in `stop`. Aborting the current thread does not return.
        unsafe { raw::k_thread_abort(&raw mut sys::gust_thread) };
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_thread_main() {
    let mut outcome = run_main();
    while take_successor(outcome) {
        outcome = run_main();
    }
    abandon(outcome);
}

fn run_main() -> Outcome {
    // SAFETY: this is the script thread, with no earlier run on its stack. `MAIN` changes only
    // before a run starts.
    unsafe { MAIN.peek().as_ref().map_or(Outcome::Failed, |main| host::run(main)) }
}

/// Not inlined, so that its copies of a script are off the stack while one runs.
#[inline(never)]
fn take_successor(outcome: Outcome) -> bool {
    let Some(main) = AllHooks::successor(outcome) else {
        return false;
    };
    unkillable(gust_core::release_all::<Zephyr>);
    FIRST_MAIN.set(first_main());
    HAS_PASSED_ON.store(true, Relaxed);
    MAIN.set(Some(main));
    true
}

/// Writes to the error stream, for the script thread or whoever is concluding its run.
pub fn say(parts: &[&str]) {
    parts.iter().for_each(|part| Zephyr::write(Stream::Error, part.as_bytes()));
}

#[unsafe(no_mangle)]
extern "C" fn gust_engine_failed(is_out_of_memory: bool, code: u32) -> ! {
    if is_out_of_memory {
        let size = Decimal::new(zephyr::kconfig::CONFIG_GUST_HEAP_SIZE as u32);
        say(&[
            "gust: out of memory: the script has used its heap of ",
            size.as_str(),
            " KiB; raise CONFIG_GUST_HEAP_SIZE\n",
        ]);
        abandon(Outcome::OutOfMemory);
    }
    say(&[
        "gust: the script was ended by JerryScript's fatal error ",
        Decimal::new(code).as_str(),
        "\n",
    ]);
    abandon(Outcome::Crashed);
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_panicked() {
    if is_script_thread() {
        say(&["gust: the script was ended by a fault in the runtime\n"]);
        abandon(Outcome::Crashed);
    }
}
