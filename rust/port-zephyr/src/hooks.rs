//! How a service joins the supervisor and the script thread's wait.

use gust_hal::{Micros, Outcome};

use crate::scripts::Main;

/// For the `Driver` of a service whose manifest has `hooks: [zephyr]`. Unlike a `Service`, it has
/// no state in the run, and so outlasts it.
#[allow(unused_variables, dead_code, reason = "a build may have no service that calls one")]
pub trait Hooks {
    /// Whether it reads [`activity`](crate::activity), which is otherwise not kept.
    const WATCHES_ACTIVITY: bool = false;

    /// A run is about to start. The scheduler is locked.
    fn begin_run() {}

    /// Waits as `Platform::wait` does, and says so, if the service has more to wait for than events.
    fn wait(deadline: Option<Micros>) -> bool {
        false
    }

    /// Answers the question that a REPL has put, if any.
    fn serve_repl() {}

    /// What comes next on the error stream is an error that the script did not handle.
    fn note_uncaught() {}

    /// The script is about to wait, or has done so. Only if some service `WATCHES_ACTIVITY`.
    fn note_waiting(is_waiting: bool) {}

    /// A callback has returned, and the promise jobs after it have run.
    fn end_turn() {}

    /// The run has written this to the error stream.
    fn note_error_output(text: &[u8]) {}

    /// The run is over and its handles are released, though others do not know that yet. This is its
    /// own thread, with perhaps little stack left, or the one that killed it.
    fn end_run(outcome: Outcome) {}

    /// A supervised script is about to be restarted, having died so many times since it last ran
    /// well. This is recovery's thread, with no lock held. The service may change what is started.
    /// Starting or stopping a script itself cancels the restart.
    fn choose_restart(main: &mut Main, deaths: u32) {}

    /// The script that takes over on the same thread, so that to others it is all one run.
    fn successor(outcome: Outcome) -> Option<Main> {
        None
    }
}

impl Hooks for () {}

impl<A: Hooks, B: Hooks> Hooks for (A, B) {
    const WATCHES_ACTIVITY: bool = A::WATCHES_ACTIVITY || B::WATCHES_ACTIVITY;

    #[inline(always)]
    fn begin_run() {
        A::begin_run();
        B::begin_run();
    }

    #[inline(always)]
    fn wait(deadline: Option<Micros>) -> bool {
        A::wait(deadline) || B::wait(deadline)
    }

    #[inline(always)]
    fn serve_repl() {
        A::serve_repl();
        B::serve_repl();
    }

    #[inline(always)]
    fn note_uncaught() {
        A::note_uncaught();
        B::note_uncaught();
    }

    #[inline(always)]
    fn note_waiting(is_waiting: bool) {
        A::note_waiting(is_waiting);
        B::note_waiting(is_waiting);
    }

    #[inline(always)]
    fn end_turn() {
        A::end_turn();
        B::end_turn();
    }

    #[inline(always)]
    fn note_error_output(text: &[u8]) {
        A::note_error_output(text);
        B::note_error_output(text);
    }

    #[inline(always)]
    fn end_run(outcome: Outcome) {
        A::end_run(outcome);
        B::end_run(outcome);
    }

    #[inline(always)]
    fn choose_restart(main: &mut Main, deaths: u32) {
        A::choose_restart(main, deaths);
        B::choose_restart(main, deaths);
    }

    #[inline(always)]
    fn successor(outcome: Outcome) -> Option<Main> {
        A::successor(outcome).or_else(|| B::successor(outcome))
    }
}
