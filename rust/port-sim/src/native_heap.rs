//! The simulator has no native heap of its own, so this counts what each thread takes from the PC's.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    /// It can be negative, since a thread may free what another allocated.
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

pub fn in_use() -> usize {
    BALANCE.get().max(0) as usize
}

fn count(block: *mut u8, change: isize) -> *mut u8 {
    if !block.is_null() {
        BALANCE.set(BALANCE.get().wrapping_add(change));
    }
    block
}

// SAFETY: every call is passed on unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's duties are the same.
        count(unsafe { System.alloc(layout) }, layout.size() as isize)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(count(block, -(layout.size() as isize)), layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        count(
            unsafe { System.realloc(block, layout, size) },
            size as isize - layout.size() as isize,
        )
    }
}
