//! Restarts, on a thread that sleeps until a run has ended.

pub mod record;
mod turns;

use gust_hal::Outcome;
use gust_services::recovery::driver::Recovery;
use gust_services::recovery::model::{Backoff, Ending, is_restarted};

use crate::drivers::AllHooks;
use crate::hooks::Hooks;
use crate::shared::Shared;
use crate::supervisor::{self, Starter};
use crate::sys;

#[derive(Clone, Copy)]
struct Supervision {
    started_at: u64,
    backoff: Backoff,
    /// When the script is to be started again, or 0.
    restart_at: u64,
}

static SUPERVISION: Shared<Supervision> =
    Shared::new(Supervision { started_at: 0, backoff: Backoff::new(), restart_at: 0 });

/// Milliseconds since boot.
#[inline(never)]
pub fn now() -> u64 {
    zephyr::sys::uptime_get() as u64
}

/// `Platform::write` would take the caller for the script thread.
#[inline(never)]
fn say(text: &str) {
    // SAFETY: only reads `text`.
    unsafe { sys::gust_console_write(true, text.as_ptr(), text.len()) }
}

fn restarts_after_any_failure() -> bool {
    #[cfg(CONFIG_GUST_HOST)]
    if crate::scripts::host::options().restart_on_failure {
        return true;
    }
    cfg!(CONFIG_GUST_RESTART_ON_FAILURE)
}

/// The milliseconds until the script is started again, if it will be.
#[inline(never)]
pub fn time_to_restart() -> Option<u32> {
    let due = SUPERVISION.get().restart_at;
    (due != 0 && !supervisor::was_stopped()).then(|| due.saturating_sub(now()) as u32)
}

/// Ends the run from an interrupt, for a reason that the script has brought on itself.
pub fn condemn(outcome: Outcome) {
    supervisor::condemn(outcome);
    // SAFETY: may be called from anywhere.
    unsafe { sys::gust_recovery_notify() }
}

pub struct Driver;

impl Recovery for Driver {
    fn ending(age: usize) -> Option<Ending> {
        supervisor::unkillable(|| record::ending(age))
    }
}

impl Hooks for Driver {
    const WATCHES_ACTIVITY: bool = turns::MAY_HAVE_LIMIT;

    fn begin_run() {
        let backoff = match supervisor::starter() {
            Starter::Recovery => SUPERVISION.get().backoff,
            _ => Backoff::new(),
        };
        SUPERVISION.set(Supervision { started_at: now(), backoff, restart_at: 0 });
        record::begin_run();
        turns::watch(true);
    }

    fn note_waiting(is_waiting: bool) {
        turns::watch(!is_waiting);
    }

    fn end_turn() {
        turns::end_turn();
    }

    fn note_error_output(text: &[u8]) {
        record::hear(text);
    }

    fn end_run(outcome: Outcome) {
        turns::watch(false);
        let (mut supervision, now) = (SUPERVISION.get(), now());
        let uptime = now - supervision.started_at;
        if supervisor::starter() != Starter::Application
            && is_restarted(outcome, restarts_after_any_failure())
        {
            let wasted = if outcome == Outcome::Hung { turns::limit() } else { 0 };
            let delay = supervision.backoff.died(uptime.saturating_sub(wasted.into()));
            supervision.restart_at = now + u64::from(delay);
            SUPERVISION.set(supervision);
        }
        if record::add(outcome, uptime) {
            // SAFETY: may be called from anywhere.
            unsafe { sys::gust_recovery_notify() }
        }
    }
}

#[inline(never)]
fn restart() {
    let Some(mut main) = supervisor::first_main() else {
        return;
    };
    AllHooks::choose_restart(&mut main, SUPERVISION.get().backoff.deaths());
    supervisor::with_control(|| {
        if time_to_restart() == Some(0) {
            // The thread that died may have been kept from its last steps.
            supervisor::wait(-1);
            ["gust: restarting ", main.path(), "\n"].into_iter().for_each(say);
            supervisor::start(main, Starter::Recovery);
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_supervise() -> ! {
    let mut patience = None;
    loop {
        // SAFETY: this is a thread.
        unsafe { sys::gust_recovery_wait(patience.map_or(-1, |millis: u32| millis as i32)) };
        if turns::MAY_HAVE_LIMIT || cfg!(CONFIG_GUST_WATCHDOG) {
            supervisor::end_if_condemned();
        }
        let time_to_write = record::keep();
        if time_to_restart() == Some(0) {
            restart();
        }
        patience = match (time_to_restart(), time_to_write) {
            (Some(first), Some(second)) => Some(first.min(second)),
            (first, second) => first.or(second),
        };
    }
}
