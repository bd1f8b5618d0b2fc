//! The runtime's [`Host`] on Zephyr.

use core::mem::MaybeUninit;

use gust_core::{EngineHooks, Host, Runtime, Settings};
use gust_engine::{Form, Result};
use gust_engine_jerry::Jerry;
use gust_hal::{Mailbox, Micros, Outcome, Platform, Stream};
use zephyr::kconfig;

use crate::activity::Waiting;
use crate::capi::modules;
use crate::drivers::AllHooks;
use crate::hooks::Hooks;
use crate::scripts::{self, Main};
use crate::shared::{Locked, c_text};
use crate::{heap, supervisor, sys};

/// Zephyr, as a host and a platform. Only the script thread may use it as a [`Host`].
pub struct Zephyr;

struct Run {
    runtime: Runtime<Zephyr>,
    settings: Settings,
    main: &'static Main,
}

static mut RUN: MaybeUninit<Run> = MaybeUninit::uninit();
static MAILBOX: Locked<Mailbox> = Locked::new(Mailbox::new());

fn current() -> &'static Run {
    // SAFETY: only the script thread gets here, and `set_up` wrote this before the engine started.
    unsafe { &*(&raw const RUN).cast() }
}

/// Runs a script to its end.
///
/// # Safety
/// This is the script thread, and nothing of an earlier run is in use on it or will run again.
pub unsafe fn run(main: &'static Main) -> Outcome {
    // SAFETY: by the caller's duty.
    unsafe {
        set_up(main);
        supervisor::unkillable(|| {
            gust_engine_jerry::start::<EngineHooks<Zephyr>>(&scripts::strings())
        });
    }
    gust_core::run::<Zephyr>()
}

const _: () = assert!(
    size_of::<Run>() * 3 / 2 < kconfig::CONFIG_GUST_STACK_SIZE as usize * 1024,
    "the tables of the modules that are on do not fit the stack; raise CONFIG_GUST_STACK_SIZE"
);

/// Not inlined: the state may be put together on the stack, and the script needs that room back.
///
/// # Safety
/// As for [`run`].
#[inline(never)]
unsafe fn set_up(main: &'static Main) {
    // SAFETY: all that an earlier run had is reachable only from its thread and from `RUN`, which is
    // overwritten without being dropped. The name of the system is a constant.
    unsafe {
        heap::reset();
        let settings = Settings {
            program: "gust",
            script: main.path(),
            args: &[],
            board: kconfig::CONFIG_GUST_BOARD_NAME,
            os: c_text((&raw const sys::gust_os_name).cast()).unwrap_or_default(),
            stack: (kconfig::CONFIG_GUST_STACK_SIZE - kconfig::CONFIG_GUST_STACK_RESERVE) as usize
                * 1024,
            eval: cfg!(CONFIG_GUST_EVAL),
        };
        #[cfg(CONFIG_GUST_HOST)]
        let settings = scripts::host::with_command_line(settings);
        let run = (&raw mut RUN).cast::<Run>();
        (&raw mut (*run).runtime).write(Runtime::default());
        (&raw mut (*run).settings).write(settings);
        (&raw mut (*run).main).write(main);
    }
}

impl Platform for Zephyr {
    fn now() -> Micros {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_clock_now() }
    }

    fn wait(deadline: Option<Micros>) {
        let _waiting = AllHooks::WATCHES_ACTIVITY.then(Waiting::begin);
        if AllHooks::wait(deadline) {
            return;
        }
        let now = Self::now();
        if MAILBOX.with(|mailbox| mailbox.pending()) > 0 {
            return;
        }
        // An event that comes after that check has given the semaphore.
        // SAFETY: this is a thread, and the semaphore is defined statically.
        unsafe {
            match deadline.map(|deadline| deadline.saturating_sub(now)) {
                Some(0) => {}
                Some(remaining) => sys::gust_wait_for(now, remaining),
                None => {
                    _ = zephyr::raw::k_sem_take(&raw mut sys::gust_wakeup, zephyr::sys::K_FOREVER)
                }
            }
        }
    }

    fn pause(duration: Micros) {
        // SAFETY: this is a thread.
        unsafe { zephyr::raw::k_usleep(duration.min(i32::MAX as Micros) as i32) };
    }

    fn with_mailbox<R>(action: impl FnOnce(&mut Mailbox) -> R) -> R {
        MAILBOX.with(action)
    }

    #[inline(never)]
    fn write(stream: Stream, text: &[u8]) {
        supervisor::unkillable(|| {
            if stream == Stream::Error {
                AllHooks::note_error_output(text);
            }
            // SAFETY: only reads `text`.
            unsafe { sys::gust_console_write(stream == Stream::Error, text.as_ptr(), text.len()) }
        });
    }

    fn script_is_busy() {
        // SAFETY: may be called from anywhere.
        unsafe { sys::gust_account_for_work() }
    }

    fn stop_requested() -> bool {
        supervisor::stop_requested()
    }

    fn ends_when_idle() -> bool {
        cfg!(CONFIG_GUST_HOST)
    }

    fn abandon(outcome: Outcome) -> ! {
        supervisor::abandon(outcome)
    }
}

impl Host for Zephyr {
    type Value = Jerry;
    type Services = gust_services::Services<Self>;

    fn runtime() -> &'static Runtime<Self> {
        &current().runtime
    }

    fn settings() -> &'static Settings {
        &current().settings
    }

    fn load(path: &str, form: Form) -> Option<Result<Jerry>> {
        match form {
            Form::Script => current().main.load(),
            Form::Module => scripts::load_module(path),
        }
    }

    fn load_own(name: &str) -> Option<Result<Jerry>> {
        scripts::load_own(name)
    }

    fn native_module(name: &str) -> Option<Result<Jerry>> {
        modules::require(name)
    }

    fn release_native_module(index: u8) {
        modules::release(index);
    }

    fn serve_repl() {
        AllHooks::serve_repl();
    }

    fn note_uncaught() {
        AllHooks::note_uncaught();
    }

    fn end_turn() {
        AllHooks::end_turn();
    }

    fn native_heap_in_use() -> usize {
        heap::in_use()
    }
}
