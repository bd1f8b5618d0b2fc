//! Lets another thread end the wait of the script thread.

use std::thread::{self, Thread};

/// Wakes the thread that made it.
#[derive(Clone)]
pub struct Waker(Thread);

impl Waker {
    /// One for this thread.
    pub fn current() -> Self {
        Self(thread::current())
    }

    /// Ends its wait, or its next one.
    pub fn wake(&self) {
        self.0.unpark();
    }
}
