//! The PC's clock, or a virtual one that skips waits and gives the same times on every run.

use std::cell::Cell;
use std::thread;
use std::time::{Duration, Instant};

use gust_hal::Micros;

#[derive(Clone)]
pub enum Clock {
    Real(Instant),
    Virtual(Cell<Micros>),
}

impl Clock {
    pub fn new(is_virtual: bool) -> Self {
        if is_virtual { Self::Virtual(Cell::new(0)) } else { Self::Real(Instant::now()) }
    }

    /// Reading virtual time takes a microsecond, so that a loop which waits for a time gets there.
    pub fn now(&self) -> Micros {
        self.spend(1);
        self.peek()
    }

    /// The time, without disturbing it.
    pub fn peek(&self) -> Micros {
        match self {
            Self::Real(start) => start.elapsed().as_micros() as Micros,
            Self::Virtual(now) => now.get(),
        }
    }

    /// Accounts for work, which takes real time by itself.
    pub fn spend(&self, duration: Micros) {
        if let Self::Virtual(now) = self {
            now.set(now.get().saturating_add(duration));
        }
    }

    /// Returns early if the thread is unparked.
    pub fn sleep_until(&self, deadline: Micros) {
        let remaining = deadline.saturating_sub(self.peek());
        match self {
            Self::Real(_) => thread::park_timeout(Duration::from_micros(remaining)),
            Self::Virtual(_) => self.spend(remaining),
        }
    }
}
