//! The engine API on JerryScript, for firmware.
//!
//! JerryScript has one static context, so values carry no pointer to it. That is sound only while
//! the duties listed on [`start`] are kept.

#![no_std]

// Only the engine's C calls into it.
extern crate gust_replacements;

#[cfg(feature = "library")]
mod attachment;
#[cfg(feature = "library")]
mod operations;
mod value;

#[allow(warnings, missing_docs, clippy::all, clippy::undocumented_unsafe_blocks)]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

use core::ffi::c_void;
use core::ptr;

use gust_engine::{Form, Hooks, Result, Value, Wanted};

pub use value::Jerry;

/// Backward jumps between two polls.
const POLL_INTERVAL: u32 = 256;

/// The strings that static snapshots refer to by number, sorted as the script compiler had them.
pub struct Strings {
    /// The first of `count` pointers.
    pub starts: *const *const u8,
    /// The first of `count` lengths.
    pub lengths: *const u32,
    /// How many there are.
    pub count: u32,
}

/// Starts the engine afresh, discarding any earlier one without running its code.
///
/// # Safety
/// 1. [`Jerry`] is used on no other thread from now on, nor anywhere before the first call.
/// 2. No value of an earlier engine is used or dropped again.
/// 3. `strings` stays valid for ever.
pub unsafe fn start<H: Hooks<Jerry>>(strings: &Strings) {
    let promise_events =
        sys::JERRY_PROMISE_EVENT_FILTER_ERROR | sys::JERRY_PROMISE_EVENT_FILTER_REACTION_JOB;
    #[cfg(feature = "library")]
    attachment::reset();
    // SAFETY: the caller's duties make this the only user of the engine and of `THROWN`.
    unsafe {
        value::THROWN = sys::GUST_JERRY_UNDEFINED;
        sys::gust_jerry_forget_tags(ptr::null_mut(), ptr::null_mut());
        sys::gust_jerry_report_missing(Some(on_missing::<H>));
        sys::jerry_init(sys::JERRY_INIT_EMPTY);
        sys::jerry_register_magic_strings(strings.starts, strings.count, strings.lengths);
        sys::jerry_halt_handler(POLL_INTERVAL, Some(poll::<H>), ptr::null_mut());
        sys::jerry_promise_on_event(promise_events, Some(on_promise::<H>), ptr::null_mut());
        sys::jerry_error_on_created(Some(sys::gust_jerry_add_stack), ptr::null_mut());
    }
}

/// Loads an application's file, as [`Value::load_source`] would load its text.
///
/// # Safety
/// `compiled` is this build's script compiler's output for `form`. The engine trusts it.
pub unsafe fn load_snapshot(name: &str, compiled: *const u32, form: Form) -> Result<Jerry> {
    let name = Jerry::string(name);
    // SAFETY: by the caller's duty.
    Jerry::checked(unsafe {
        sys::gust_jerry_load_snapshot(compiled, name.raw(), form == Form::Module)
    })
}

/// Loads a module that runs where it lies.
///
/// # Safety
/// As for [`load_snapshot`], and it is static, made with the [`Strings`] given to [`start`].
pub unsafe fn load_static_snapshot(compiled: *const u32) -> Result<Jerry> {
    let options = sys::JERRY_SNAPSHOT_EXEC_ALLOW_STATIC | sys::JERRY_SNAPSHOT_EXEC_LOAD_AS_FUNCTION;
    // SAFETY: by the caller's duty, this is a size followed by a snapshot.
    Jerry::checked(unsafe {
        sys::jerry_exec_snapshot(compiled.add(1), *compiled as usize, 0, options as _, ptr::null())
    })
}

/// The script heap's size, the bytes in use with any garbage, and the most that have been.
/// It only reads three counters, so any thread may ask.
pub fn heap_statistics() -> [usize; 3] {
    let mut figures = [0; 3];
    // SAFETY: copies counters from the static context, which is zeroed before the first run.
    unsafe { sys::gust_jerry_heap_statistics(figures.as_mut_ptr()) };
    figures
}

/// Passes on a line for each of the innermost calls, in pieces. It needs no room on the heap.
///
/// # Safety
/// This is the engine's thread, and `sink` reads no more than it is given.
pub unsafe fn tell_stack(sink: unsafe extern "C" fn(*const u8, usize)) {
    // SAFETY: by the caller's duty.
    unsafe { sys::gust_jerry_tell_stack(Some(sink)) }
}

extern "C" fn poll<H: Hooks<Jerry>>(_: *mut c_void) -> sys::jerry_value_t {
    H::poll();
    sys::GUST_JERRY_UNDEFINED
}

extern "C" fn on_missing<H: Hooks<Jerry>>(
    object: sys::jerry_value_t,
    key: sys::jerry_value_t,
) -> bool {
    let wanted = match key {
        sys::GUST_JERRY_UNDEFINED => Wanted::All,
        sys::GUST_JERRY_NULL => Wanted::Enumerable,
        _ => Wanted::One(Jerry::borrowed(&key)),
    };
    H::missing(Jerry::borrowed(&object), wanted)
}

extern "C" fn on_promise<H: Hooks<Jerry>>(
    event: sys::jerry_promise_event_type_t,
    promise: sys::jerry_value_t,
    _: sys::jerry_value_t,
    _: *mut c_void,
) {
    match event {
        sys::JERRY_PROMISE_EVENT_REJECT_WITHOUT_HANDLER => H::rejected(Jerry::borrowed(&promise)),
        sys::JERRY_PROMISE_EVENT_CATCH_HANDLER_ADDED => H::handled(Jerry::borrowed(&promise)),
        // An endless chain of jobs has no backward jump.
        sys::JERRY_PROMISE_EVENT_BEFORE_REACTION_JOB => H::poll(),
        _ => {}
    }
}
