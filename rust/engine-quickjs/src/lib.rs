//! The engine API on QuickJS-NG, for the simulator.

mod heap;
mod keys;
mod value;

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::marker::PhantomData;
use std::ptr;

use gust_engine::{Form, Hooks, Value};
use rquickjs_sys as sys;

pub use value::QuickJs;

/// The limits of one run.
pub struct Limits {
    /// Bytes that the script may use, beyond what the engine needs to start.
    pub heap: usize,
    /// Bytes of this thread's stack that the script may use.
    pub stack: usize,
    /// Ends the run when the heap is full, which firmware cannot recover from either.
    pub out_of_memory: fn() -> !,
    /// Is shown the name and text of each source, and may give another text to compile.
    pub mend: fn(&str, &str) -> Option<String>,
}

#[derive(Clone, Copy)]
struct Instance {
    runtime: *mut sys::JSRuntime,
    context: *mut sys::JSContext,
    function_class: sys::JSClassID,
    /// Ordinary objects, but for a word in which they keep their tag.
    taggable_class: sys::JSClassID,
    tag: sys::JSAtom,
    internal: sys::JSAtom,
    mend: fn(&str, &str) -> Option<String>,
}

thread_local! {
    static INSTANCE: Cell<Option<Instance>> = const { Cell::new(None) };
    static STARTED: Cell<bool> = const { Cell::new(false) };
}

/// This thread's engine. Values cannot leave their thread, and a thread never has a second engine,
/// so any value that is used while this succeeds belongs to it.
#[inline(always)]
fn instance() -> Instance {
    INSTANCE.get().expect("this thread has no JavaScript engine")
}

/// Keeps this thread's engine alive. Every value must be dropped before it is.
pub struct Engine(PhantomData<*mut ()>);

impl Engine {
    /// Starts an engine.
    ///
    /// # Panics
    /// If this thread has had one before.
    pub fn start<H: Hooks<QuickJs>>(limits: &Limits) -> Self {
        assert!(!STARTED.replace(true), "each run needs a thread of its own");
        // SAFETY: each call gets the runtime or context made just before it, checked for null, and
        // pointers to statics or to locals that the engine copies from.
        unsafe {
            let runtime = sys::JS_NewRuntime2(&heap::FUNCTIONS, ptr::null_mut());
            assert!(!runtime.is_null());
            let context = sys::JS_NewContext(runtime);
            assert!(!context.is_null());
            sys::JS_SetMaxStackSize(runtime, limits.stack as _);
            sys::JS_SetInterruptHandler(runtime, Some(poll::<H>), ptr::null_mut());
            sys::JS_SetHostPromiseRejectionTracker(runtime, Some(track::<H>), ptr::null_mut());

            let new_class = |name: &CStr, call| {
                let mut class = 0;
                sys::JS_NewClassID(runtime, &mut class);
                let definition = sys::JSClassDef {
                    class_name: name.as_ptr(),
                    finalizer: None,
                    gc_mark: None,
                    call,
                    exotic: ptr::null_mut(),
                };
                assert_eq!(sys::JS_NewClass(runtime, class, &definition), 0);
                class
            };
            let taggable_class = new_class(c"Object", None);
            let function_class = new_class(c"Function", Some(value::call_native));
            sys::JS_SetClassProto(context, function_class, sys::JS_GetFunctionProto(context));

            let [tag, internal] = [c"tag", c"internal"].map(|name| {
                let symbol = sys::JS_NewPrivateSymbol(context, name.as_ptr());
                let atom = sys::JS_ValueToAtom(context, symbol);
                sys::JS_FreeValue(context, symbol);
                atom
            });
            INSTANCE.set(Some(Instance {
                runtime,
                context,
                function_class,
                taggable_class,
                tag,
                internal,
                mend: limits.mend,
            }));
        }

        // `Value::bytes` relies on buffers staying put. Firmware has none of these either.
        let pin_buffers = "['resize', 'transfer', 'transferToFixedLength', 'transferToImmutable']
            .forEach(name => delete ArrayBuffer.prototype[name]);
            delete SharedArrayBuffer.prototype.grow;";
        assert!(QuickJs::load_source("gust:start", pin_buffers, Form::Script).is_ok());

        heap::limit(limits.heap, limits.out_of_memory);
        Self(PhantomData)
    }

    /// Lets this thread's engine have any amount of memory, to report on a run that is ending.
    pub fn lift_heap_limit() {
        heap::lift_limit();
    }

    /// Frees all the memory of this thread's engine, whatever that was doing.
    ///
    /// # Safety
    /// The thread never returns to the engine, and neither uses nor drops any of its values.
    pub unsafe fn discard_heap() {
        INSTANCE.set(None);
        // SAFETY: by the caller's duty.
        unsafe { heap::discard() };
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // While unwinding, values may still be held, and the engine asserts that none is.
        if let Some(instance) = INSTANCE.take().filter(|_| !std::thread::panicking()) {
            // SAFETY: these were made by `start`, and with `INSTANCE` empty nothing reaches them.
            unsafe {
                keys::drain(|atom| sys::JS_FreeAtom(instance.context, atom));
                sys::JS_FreeAtom(instance.context, instance.tag);
                sys::JS_FreeAtom(instance.context, instance.internal);
                sys::JS_FreeContext(instance.context);
                sys::JS_FreeRuntime(instance.runtime);
            }
        }
    }
}

extern "C" fn poll<H: Hooks<QuickJs>>(_: *mut sys::JSContext, _: *mut c_void) -> c_int {
    H::poll();
    0
}

unsafe extern "C" fn track<H: Hooks<QuickJs>>(
    _: *mut sys::JSContext,
    promise: sys::JSValue,
    _reason: sys::JSValue,
    is_handled: bool,
    _: *mut c_void,
) {
    // SAFETY: the engine keeps the promise alive for this call.
    let promise = unsafe { QuickJs::borrowed(&promise) };
    if is_handled {
        H::handled(promise);
    } else {
        H::rejected(promise);
    }
}
