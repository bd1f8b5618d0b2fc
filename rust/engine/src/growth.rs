//! Fallible growth on the native heap.

use alloc::collections::{TryReserveError, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;

/// `try_reserve`, in a form that the simulator can make fail. It cannot do that in its allocator,
/// which also serves code that would abort.
pub trait Grow {
    /// Makes room for `more` elements, and perhaps for others after them.
    fn grow(&mut self, more: usize) -> Result<(), TryReserveError>;
    /// Makes room for `more` elements, and no others.
    fn grow_exactly(&mut self, more: usize) -> Result<(), TryReserveError>;
}

/// How many elements to ask for: too many, if this allocation is to fail.
#[inline(always)]
fn to_ask_for(more: usize, _spare: usize) -> usize {
    #[cfg(feature = "faults")]
    if more > _spare && crate::faults::NATIVE.fails() {
        return usize::MAX;
    }
    more
}

macro_rules! methods {
    () => {
        #[inline(always)]
        fn grow(&mut self, more: usize) -> Result<(), TryReserveError> {
            self.try_reserve(to_ask_for(more, self.capacity() - self.len()))
        }

        #[inline(always)]
        fn grow_exactly(&mut self, more: usize) -> Result<(), TryReserveError> {
            self.try_reserve_exact(to_ask_for(more, self.capacity() - self.len()))
        }
    };
}

impl<T> Grow for Vec<T> {
    methods!();
}

impl<T> Grow for VecDeque<T> {
    methods!();
}

impl Grow for String {
    methods!();
}
