//! Statics that threads and interrupts share. Gust refuses SMP, so a lock on interrupts is enough.

use core::cell::{Cell, RefCell};
use core::ffi::{CStr, c_char};

use critical_section::Mutex;

/// A small value that is read and written whole.
pub struct Shared<T>(Mutex<Cell<T>>);

// SAFETY: the value is only ever copied, under the lock. What a pointer in it may be used for is
// for whoever follows that pointer to show.
unsafe impl<T: Copy> Sync for Shared<T> {}

impl<T: Copy> Shared<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(Cell::new(value)))
    }

    pub fn get(&self) -> T {
        critical_section::with(|lock| self.0.borrow(lock).get())
    }

    /// The value where it lies.
    ///
    /// # Safety
    /// It is not set while the reference is in use.
    pub unsafe fn peek(&self) -> &T {
        // SAFETY: by the caller's duty.
        unsafe { &*critical_section::with(|lock| self.0.borrow(lock).as_ptr()) }
    }

    pub fn set(&self, value: T) {
        critical_section::with(|lock| self.0.borrow(lock).set(value));
    }
}

/// A larger value that is changed in place.
pub struct Locked<T>(Mutex<RefCell<T>>);

impl<T> Locked<T> {
    pub const fn new(value: T) -> Self {
        Self(Mutex::new(RefCell::new(value)))
    }

    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        critical_section::with(|lock| action(&mut self.0.borrow_ref_mut(lock)))
    }
}

/// A C string as text, unless it is null or not UTF-8.
///
/// # Safety
/// `text` is null, or ends in NUL and stays unchanged for `'a`.
#[inline(never)]
pub unsafe fn c_text<'a>(text: *const c_char) -> Option<&'a str> {
    // SAFETY: by the caller's duty.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?.to_str().ok()
}
