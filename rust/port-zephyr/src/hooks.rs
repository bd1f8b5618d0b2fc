//! How a service joins the supervisor and the script thread's wait.

use gust_hal::{Micros, Outcome};

use crate::scripts::Main;

/// For the `Driver` of a service whose manifest has `hooks: [zephyr]`. Unlike a `Service`, it has
/// no state in the run, and so outlasts it.
#[allow(unused_variables)]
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
    fn successor(outcome: Outcome) -> Option<Main> {
        A::successor(outcome).or_else(|| B::successor(outcome))
    }
}
