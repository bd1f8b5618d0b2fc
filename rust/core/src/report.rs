//! Uncaught errors, unhandled rejections, and the runtime's own warnings.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::slice;

use gust_engine::{Grow, Result, Value, ValueExt};
use gust_hal::{Outcome, Stream};

use crate::cache::{self, Cached};
use crate::{Host, console, events};

pub(crate) struct Reports<V> {
    /// Rejected promises that have until the end of the turn to get a handler.
    rejections: RefCell<Vec<V>>,
    /// There was no memory to list one.
    rejection_lost: Cell<bool>,
    /// A handler on `process` is running, and must not be told of its own errors.
    in_handler: Cell<bool>,
    /// Errors that came with too little stack left to report them, until the end of the turn.
    postponed: RefCell<Vec<V>>,
    /// Where the stack was when the run began.
    stack_start: Cell<usize>,
}

impl<V> Default for Reports<V> {
    fn default() -> Self {
        Self {
            rejections: RefCell::default(),
            rejection_lost: Cell::new(false),
            in_handler: Cell::new(false),
            postponed: RefCell::default(),
            stack_start: Cell::new(0),
        }
    }
}

impl<V> Reports<V> {
    pub fn note_stack_start(&self) {
        self.stack_start.set(stack_position());
    }

    pub fn clear(&self) {
        self.rejections.take();
        self.postponed.take();
    }
}

fn stack_position() -> usize {
    let marker = 0_u8;
    core::ptr::from_ref(&marker).addr()
}

/// Prints one line on the error stream.
#[inline(never)]
pub fn warn<H: Host>(parts: &[&str]) {
    H::write(Stream::Error, b"gust: ");
    for part in parts {
        H::write(Stream::Error, part.as_bytes());
    }
    H::write(Stream::Error, b"\n");
}

/// Ends the travels of an exception.
#[inline(never)]
pub fn if_thrown<H: Host>(result: Result<H::Value>) {
    if let Err(thrown) = result {
        uncaught::<H>(&H::Value::take_exception(thrown));
    }
}

/// Gives an error to the script's `uncaughtException` listeners, or else prints it.
#[cold]
pub fn uncaught<H: Host>(error: &H::Value) {
    let reports = &H::runtime().reports;
    if reports.stack_start.get().abs_diff(stack_position()) > H::settings().stack / 2 {
        let mut postponed = reports.postponed.borrow_mut();
        if postponed.grow(1).is_ok() {
            return postponed.push(error.clone());
        }
    }
    announce_uncaught::<H>(error);
}

fn announce_uncaught<H: Host>(error: &H::Value) {
    announce::<H>("uncaughtException", "Uncaught ", slice::from_ref(error));
}

/// Gives `args` to the listeners of `event` on `process`, or else prints the first.
fn announce<H: Host>(event: &str, heading: &str, args: &[H::Value]) {
    let in_handler = &H::runtime().reports.in_handler;
    if let Some(process) = cache::peek::<H>(Cached::PROCESS)
        && !in_handler.replace(true)
    {
        let heard = events::emit_now::<H>(&process, &H::Value::string(event), args);
        in_handler.set(false);
        if heard.map_err(H::Value::take_exception).unwrap_or(false) {
            return;
        }
    }

    H::note_uncaught();
    H::write(Stream::Error, heading.as_bytes());
    let subject = &args[..args.len().min(1)];
    let printed = console::inspect::<H>().and_then(|print| {
        print.call(&print, &[console::stream::<H>(Stream::Error), H::Value::array_of(subject)])
    });
    // If a getter throws, the plain text must do.
    if printed.map_err(H::Value::take_exception).is_err() {
        for value in subject {
            let text = value.to_text().unwrap_or_else(H::Value::take_exception);
            console::write_string::<H>(Stream::Error, &text);
        }
        H::write(Stream::Error, b"\n");
    }
}

pub(crate) fn note_rejection<H: Host>(promise: &H::Value) {
    let reports = &H::runtime().reports;
    let mut rejections = reports.rejections.borrow_mut();
    match rejections.grow(1) {
        Ok(()) => rejections.push(promise.clone()),
        Err(_) => reports.rejection_lost.set(true),
    }
}

pub(crate) fn forget_rejection<H: Host>(promise: &H::Value) {
    H::runtime().reports.rejections.borrow_mut().retain(|listed| !listed.is(promise));
}

/// Makes one of the reports that wait for the end of a turn, and says whether there was one.
pub(crate) fn next_waiting<H: Host>() -> bool {
    let reports = &H::runtime().reports;
    if let Some(error) = take_first(&reports.postponed) {
        announce_uncaught::<H>(&error);
        return true;
    }
    if reports.rejection_lost.take() {
        warn::<H>(&["too many rejected promises to track; raise CONFIG_GUST_NATIVE_HEAP_SIZE"]);
    }
    let Some(promise) = take_first(&reports.rejections) else {
        return false;
    };
    if let Some((_, reason)) = promise.promise_state() {
        announce::<H>("unhandledRejection", "Uncaught (in promise) ", &[reason, promise]);
    }
    true
}

fn take_first<V>(list: &RefCell<Vec<V>>) -> Option<V> {
    let mut list = list.borrow_mut();
    (!list.is_empty()).then(|| list.remove(0))
}

/// Logs why a run has ended. A port calls this, as only it sees a run that is abandoned.
#[inline]
pub fn log_ending(outcome: Outcome) {
    match outcome {
        Outcome::Finished => log::info!("the run ended: nothing could call the script back"),
        Outcome::Stopped => log::info!("the run ended: the script was stopped"),
        Outcome::Exited(status) => {
            log::info!("the run ended: the script exited with status {status}")
        }
        Outcome::Failed => log::error!("the run ended: the script failed to start"),
        Outcome::OutOfMemory => log::error!("the run ended: the script's heap is full"),
        Outcome::Crashed => log::error!("the run ended: there was a fault in the runtime"),
        Outcome::Hung => log::error!("the run ended: the script hung"),
        Outcome::Watchdog => log::error!("the run ended: the script did not feed the watchdog"),
    }
}
