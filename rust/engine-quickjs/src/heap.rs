//! The engine's allocator, which ends the run at the limit instead of failing catchably.
//!
//! It goes to the system directly, since what the global allocator gives counts as native heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr;

use gust_engine::faults;
use rquickjs_sys::{JSMallocFunctions, size_t};

/// What each block starts with. They are all on one list, so that a run which is abandoned in the
/// middle of anything can still give its memory back.
#[repr(C, align(16))]
struct Header {
    size: usize,
    older: *mut Header,
    newer: *mut Header,
}

/// This much keeps the rest of a block aligned as `malloc` would.
const HEADER: usize = size_of::<Header>();

#[derive(Clone, Copy)]
struct Ceiling {
    bytes: usize,
    /// How many of them are the script's.
    allowance: usize,
    reached: fn() -> !,
}

thread_local! {
    static IN_USE: Cell<usize> = const { Cell::new(0) };
    static NEWEST: Cell<*mut Header> = const { Cell::new(ptr::null_mut()) };
    static CEILING: Cell<Option<Ceiling>> = const { Cell::new(None) };
}

pub static FUNCTIONS: JSMallocFunctions = JSMallocFunctions {
    js_calloc: Some(allocate_zeroed),
    js_malloc: Some(allocate),
    js_free: Some(free),
    js_realloc: Some(reallocate),
    js_malloc_usable_size: Some(usable_size),
};

/// Allows `bytes` more than is in use now.
pub fn limit(bytes: usize, reached: fn() -> !) {
    let ceiling = IN_USE.get().saturating_add(bytes);
    CEILING.set(Some(Ceiling { bytes: ceiling, allowance: bytes, reached }));
}

/// Allows any number of bytes.
pub fn lift_limit() {
    CEILING.set(None);
}

/// Frees every block of this thread.
///
/// # Safety
/// None of them is used again.
pub unsafe fn discard() {
    while !NEWEST.get().is_null() {
        // SAFETY: it is on the list, and the caller has no more use for it.
        unsafe { free(ptr::null_mut(), NEWEST.get().add(1).cast()) };
    }
}

/// The bytes that [`limit`] allowed.
pub fn allowance() -> usize {
    CEILING.get().map_or(usize::MAX, |ceiling| ceiling.allowance)
}

/// The bytes that can still be allocated.
pub fn available() -> usize {
    CEILING.get().map_or(usize::MAX, |ceiling| ceiling.bytes.saturating_sub(IN_USE.get()))
}

fn layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.checked_add(HEADER)?, align_of::<Header>()).ok()
}

fn charge(bytes: usize) {
    if let Some(ceiling) = CEILING.get().filter(|_| bytes > available() || faults::SCRIPT.fails()) {
        (ceiling.reached)();
    }
    IN_USE.set(IN_USE.get() + bytes);
}

/// # Safety
/// `start` must be null, or an allocation of `layout(size)`.
unsafe fn finish_block(start: *mut u8, size: usize) -> *mut c_void {
    if start.is_null() {
        return ptr::null_mut();
    }
    // SAFETY: the allocation is aligned for the header and has room for it. The older one is live.
    unsafe {
        let header = start.cast::<Header>();
        let older = NEWEST.replace(header);
        header.write(Header { size, older, newer: ptr::null_mut() });
        if !older.is_null() {
            (*older).newer = header;
        }
        start.add(HEADER).cast()
    }
}

/// Takes a block off the list, and gives the start of its allocation.
///
/// # Safety
/// It is from `finish_block`, and on the list.
unsafe fn unlist(block: *mut c_void) -> *mut u8 {
    // SAFETY: by the caller's duty; and its neighbours are on the list too.
    unsafe {
        let header = block.cast::<Header>().sub(1);
        let Header { older, newer, .. } = *header;
        if !older.is_null() {
            (*older).newer = newer;
        }
        if newer.is_null() {
            NEWEST.set(older)
        } else {
            (*newer).older = older
        }
        header.cast()
    }
}

extern "C" fn allocate(opaque: *mut c_void, size: size_t) -> *mut c_void {
    allocate_zeroed(opaque, 1, size)
}

extern "C" fn allocate_zeroed(_: *mut c_void, count: size_t, size: size_t) -> *mut c_void {
    let size = (count as usize).saturating_mul(size as usize);
    charge(size);
    // SAFETY: the layout is never empty, and it is the one for `size`.
    layout(size).map_or(ptr::null_mut(), |layout| unsafe {
        finish_block(System.alloc_zeroed(layout), size)
    })
}

unsafe extern "C" fn usable_size(block: *const c_void) -> size_t {
    if block.is_null() {
        return 0;
    }
    // SAFETY: the engine passes only blocks from `finish_block`.
    unsafe { block.byte_sub(HEADER).cast::<usize>().read() as size_t }
}

unsafe extern "C" fn free(_: *mut c_void, block: *mut c_void) {
    if block.is_null() {
        return;
    }
    // SAFETY: the engine passes only blocks from `finish_block`, whose size gave a valid layout.
    unsafe {
        let size = usable_size(block) as usize;
        IN_USE.set(IN_USE.get().saturating_sub(size));
        System.dealloc(unlist(block), layout(size).unwrap_unchecked());
    }
}

unsafe extern "C" fn reallocate(
    opaque: *mut c_void,
    block: *mut c_void,
    size: size_t,
) -> *mut c_void {
    if block.is_null() {
        return allocate(opaque, size);
    }
    let size = size as usize;
    // SAFETY: as in `free`; and the new size is used only once it has given a valid layout.
    unsafe {
        let old_size = usable_size(block) as usize;
        IN_USE.set(IN_USE.get() - old_size);
        charge(size);
        layout(size).map_or(ptr::null_mut(), |new| {
            let old = layout(old_size).unwrap_unchecked();
            let start = unlist(block);
            let moved = System.realloc(start, old, new.size());
            if moved.is_null() {
                finish_block(start, old_size);
            }
            finish_block(moved, size)
        })
    }
}
