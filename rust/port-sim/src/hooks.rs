//! How a service joins the start of a run, and its wait.

use std::io;

use gust_hal::Micros;

use crate::clock::Clock;

/// For the `Driver` of a service whose manifest has `hooks: [sim]`.
#[allow(unused_variables)]
pub trait Hooks {
    /// A run is about to start on this thread. An error fails it.
    fn begin_run() -> io::Result<()> {
        Ok(())
    }

    /// Queues the events of whatever has no interrupt to do so.
    fn before_wait() {}

    /// Waits as `Platform::wait` does, and says so, if the service has more to wait for than events.
    fn wait(clock: &Clock, deadline: Option<Micros>) -> bool {
        false
    }
}

impl Hooks for () {}

impl<A: Hooks, B: Hooks> Hooks for (A, B) {
    fn begin_run() -> io::Result<()> {
        A::begin_run().and_then(|()| B::begin_run())
    }

    fn before_wait() {
        A::before_wait();
        B::before_wait();
    }

    fn wait(clock: &Clock, deadline: Option<Micros>) -> bool {
        A::wait(clock, deadline) || B::wait(clock, deadline)
    }
}
