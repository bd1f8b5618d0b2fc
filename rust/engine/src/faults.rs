//! Makes one allocation fail, for the simulator's `--fail-allocation`.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

/// Counts the allocations from one heap.
pub struct Counter {
    made: AtomicUsize,
    failing: AtomicUsize,
}

/// For the script heap.
pub static SCRIPT: Counter = Counter::new();
/// For the native heap.
pub static NATIVE: Counter = Counter::new();

impl Counter {
    const fn new() -> Self {
        Self { made: AtomicUsize::new(0), failing: AtomicUsize::new(0) }
    }

    /// Counts from 1 again, and fails the allocation with this number. With 0, none fails.
    pub fn restart(&self, failing: usize) {
        self.made.store(0, Relaxed);
        self.failing.store(failing, Relaxed);
    }

    /// Counts an allocation, and says whether it is the one to fail.
    pub fn fails(&self) -> bool {
        let number = self.made().saturating_add(1);
        self.made.store(number, Relaxed);
        number == self.failing.load(Relaxed)
    }

    /// The allocations since the restart.
    pub fn made(&self) -> usize {
        self.made.load(Relaxed)
    }
}
