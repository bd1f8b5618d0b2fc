//! The event loop.
//!
//! A *turn* is one callback and the promise jobs that follow it. A *round* gives turns to the
//! events, then the tasks, then the timers that were waiting when it began. Whatever a round adds
//! waits for the next one, so none of the three can starve another.

use core::marker::PhantomData;

use gust_engine::{Form, Grow, Hooks, Result, Value, ValueExt, Wanted};
use gust_hal::{Micros, Outcome};

use crate::{Host, Service, globals, handles, members, report, tags, timers};

/// Runs the main script, and then whatever calls it back.
pub fn run<H: Host>() -> Outcome {
    log::info!("starting {}", H::settings().script);
    H::runtime().reports.note_stack_start();
    globals::install::<H>();
    if !H::runtime().services.start() {
        return Outcome::Failed;
    }

    let script = H::settings().script;
    match H::load(script, Form::Script) {
        Some(Ok(_)) => finish_turn::<H>(),
        Some(Err(thrown)) => {
            report::uncaught::<H>(&H::Value::take_exception(thrown));
            return Outcome::Failed;
        }
        None => {
            report::warn::<H>(&["cannot find the script ", script]);
            return Outcome::Failed;
        }
    }

    H::runtime().services.end_first_turn();
    if next_deadline::<H>().is_some() && !is_stopping::<H>() && is_finished::<H>() {
        return Outcome::Finished;
    }
    while !is_stopping::<H>() {
        let newest_timer = H::runtime().timers.borrow().next_serial();
        handles::deliver_events::<H>();
        run_tasks::<H>();
        timers::run_due::<H>(newest_timer);
        #[cfg(feature = "repl")]
        if !is_stopping::<H>() {
            H::serve_repl();
        }

        let deadline = next_deadline::<H>();
        if is_stopping::<H>() {
            break;
        }
        if is_finished::<H>() {
            return Outcome::Finished;
        }
        H::wait(H::runtime().services.before_wait(deadline));
    }
    Outcome::Stopped
}

/// Whether this is a host build with nothing left to wait for. Timers that are unref'd do not count.
fn is_finished<H: Host>() -> bool {
    let runtime = H::runtime();
    let is_wanted = |task: &H::Value| task.get_index(1).is_ok_and(|this| timers::has_ref(&this));
    H::ends_when_idle()
        && !runtime.tasks.borrow().iter().any(is_wanted)
        && !runtime.timers.borrow().payloads().any(timers::has_ref)
        && !handles::can_call_back::<H>()
}

fn next_deadline<H: Host>() -> Option<Micros> {
    let runtime = H::runtime();
    if !runtime.tasks.borrow().is_empty() {
        return Some(0);
    }
    runtime.timers.borrow().first().map(|(_, timer)| timer.deadline)
}

/// Why a script has asked to end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// It has nothing more to do.
    ForGood,
    /// Another script is to take its place.
    ForSuccessor,
}

/// Ends the run once this turn is over. The last reason given counts.
pub fn stop<H: Host>(reason: Stop) {
    H::runtime().stopping.set(Some(reason));
}

/// The reason that [`stop`] was given, if it has been called.
pub fn stop_reason<H: Host>() -> Option<Stop> {
    H::runtime().stopping.get()
}

/// Whether no further callback will run.
pub fn is_stopping<H: Host>() -> bool {
    stop_reason::<H>().is_some() || H::stop_requested()
}

/// Calls back within the current turn. An exception is reported, and goes no further.
pub fn invoke<H: Host>(callback: &H::Value, this: &H::Value, args: &[H::Value]) {
    report::if_thrown::<H>(callback.call(this, args));
}

/// Calls back in a turn of its own, unless `this` has been closed or the script is stopping.
pub fn dispatch<H: Host>(callback: &H::Value, this: &H::Value, args: &[H::Value]) {
    if !is_stopping::<H>() && !tags::is_closed(this) {
        invoke::<H>(callback, this, args);
        finish_turn::<H>();
    }
}

/// Runs the promise jobs that a callback left, and reports what nobody handled.
pub fn finish_turn<H: Host>() {
    loop {
        match H::Value::run_jobs() {
            Err(thrown) => report::uncaught::<H>(&H::Value::take_exception(thrown)),
            // A handler on `process` may queue more jobs.
            Ok(()) if report::next_waiting::<H>() => {}
            Ok(()) => return H::end_turn(),
        }
    }
}

/// Packs a call that is to be made later.
///
/// A task is an array, and not three values held natively, because JerryScript allows only a few
/// hundred native references to one object, and any number of tasks may share a callback.
fn task<H: Host>(callback: &H::Value, this: &H::Value, args: &[H::Value]) -> H::Value {
    let task = H::Value::array();
    task.push(callback);
    task.push(this);
    if !args.is_empty() {
        task.push(&H::Value::array_of(args));
    }
    task
}

/// Gives a task its turn, on the same conditions as [`dispatch`].
fn run_task<H: Host>(task: &H::Value) {
    let attempt = || {
        let (callback, this) = (task.get_index(0)?, task.get_index(1)?);
        if is_stopping::<H>() || tags::is_closed(&this) {
            return Ok(this);
        }
        match task.array_length() {
            Some(2) => callback.call(&this, &[]),
            _ => callback.apply(&this, &task.get_index(2)?),
        }
    };
    report::if_thrown::<H>(attempt());
    finish_turn::<H>();
}

/// Queues a call for a later turn. It is dropped if `this` is closed by then.
pub fn defer<H: Host>(callback: &H::Value, this: &H::Value, args: &[H::Value]) -> Result {
    let task = task::<H>(callback, this, args);
    let mut tasks = H::runtime().tasks.borrow_mut();
    H::Value::if_room(tasks.grow(1))?;
    tasks.push(task);
    Ok(())
}

fn run_tasks<H: Host>() {
    for task in H::runtime().tasks.take() {
        run_task::<H>(&task);
    }
}

/// What a port passes to its engine.
pub struct EngineHooks<H>(PhantomData<H>);

impl<H: Host> Hooks<H::Value> for EngineHooks<H> {
    fn poll() {
        H::script_is_busy();
        // An exception could be caught, or turned into a rejection, so the run is abandoned.
        if H::stop_requested() {
            H::abandon(Outcome::Stopped);
        }
    }

    fn rejected(promise: &H::Value) {
        report::note_rejection::<H>(promise);
    }

    fn handled(promise: &H::Value) {
        report::forget_rejection::<H>(promise);
    }

    fn missing(object: &H::Value, wanted: Wanted<H::Value>) -> bool {
        members::supply::<H>(object, wanted)
    }
}
