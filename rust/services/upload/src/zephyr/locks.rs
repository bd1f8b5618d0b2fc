//! Statics that threads share, and interrupts never touch.

use core::cell::{RefCell, RefMut};

use zephyr::raw;
use zephyr::sync::Mutex;

/// A value that takes too long to change for interrupts to wait, and that the script thread uses too.
pub struct Unpreempted<T>(RefCell<T>);

// SAFETY: the cell is touched only by threads, with the scheduler locked.
unsafe impl<T: Send> Sync for Unpreempted<T> {}

impl<T> Unpreempted<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    /// `action` must not block.
    #[inline(always)]
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.enter();
        let result = action(&mut value);
        Self::leave(value);
        result
    }

    #[inline(never)]
    fn enter(&self) -> RefMut<'_, T> {
        // SAFETY: no caller is an interrupt.
        unsafe { raw::k_sched_lock() };
        self.0.borrow_mut()
    }

    #[inline(never)]
    fn leave(value: RefMut<T>) {
        drop(value);
        // SAFETY: `enter` locked it.
        unsafe { raw::k_sched_unlock() };
    }
}

/// A value that a thread may hold while it blocks. Not for the script thread, which may be killed.
pub struct Exclusive<T>(Mutex<RefCell<T>>);

impl<T> Exclusive<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(RefCell::new(value)))
    }

    /// Does nothing for the thread that has the value already, which Zephyr's mutex would let in.
    #[inline(never)]
    pub fn with(&self, action: &mut dyn FnMut(&mut T)) {
        let Ok(cell) = self.0.lock();
        if let Ok(mut value) = cell.try_borrow_mut() {
            action(&mut value);
        }
    }
}
