//! The native heap. It belongs to one run, and is emptied for the next whatever was left in it.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicPtr, AtomicUsize};

use crate::{supervisor, sys};

struct RunHeap;

#[global_allocator]
static ALLOCATOR: RunHeap = RunHeap;
static HEAP: AtomicPtr<sys::sys_heap> = AtomicPtr::new(ptr::null_mut());
static IN_USE: AtomicUsize = AtomicUsize::new(0);

/// # Safety
/// Nothing that was allocated before is used or freed again.
pub unsafe fn reset() {
    // SAFETY: by the caller's duty.
    HEAP.store(unsafe { sys::gust_heap_reset() }, Relaxed);
    IN_USE.store(0, Relaxed);
}

pub fn in_use() -> usize {
    IN_USE.load(Relaxed)
}

// SAFETY: only the script thread is given memory, so the heap needs no lock. Blocks are aligned to
// a word; a wider alignment is made by asking for more and keeping the block's start just before.
unsafe impl GlobalAlloc for RunHeap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !supervisor::is_script_thread() {
            return ptr::null_mut();
        }
        #[cfg(CONFIG_GUST_HOST)]
        // SAFETY: only counts, and only this thread does.
        if unsafe { sys::gust_native_allocation_fails() } {
            return ptr::null_mut();
        }
        let padding = padding(layout);
        // SAFETY: the script thread starts with `reset`.
        let block = unsafe { sys::sys_heap_alloc(HEAP.load(Relaxed), layout.size() + padding) }
            .cast::<u8>();
        if block.is_null() {
            return block;
        }
        IN_USE.store(in_use() + layout.size(), Relaxed);
        if padding == 0 {
            return block;
        }
        // SAFETY: this moves on by one word at least and `padding` at most, which the block has spare.
        unsafe {
            let aligned = block.add(padding - block.addr() % padding);
            aligned.cast::<*mut u8>().sub(1).write(block);
            aligned
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        IN_USE.store(in_use() - layout.size(), Relaxed);
        // SAFETY: undoes `alloc`, which had the same layout.
        unsafe {
            let block =
                if padding(layout) == 0 { memory } else { memory.cast::<*mut u8>().sub(1).read() };
            sys::sys_heap_free(HEAP.load(Relaxed), block.cast());
        }
    }
}

fn padding(layout: Layout) -> usize {
    if layout.align() > align_of::<usize>() { layout.align() } else { 0 }
}
