//! `test_callbacks`, `test_promise` and `test_memory`.

use gust_core::{cache, event_loop};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::diagnostics::cached;

fn part<H: Host>(name: &str) -> Result<H::Value> {
    let all = cache::once::<H>(cached::DIAGNOSTICS, || {
        let native = H::Value::object();
        native.method("defer", |call| {
            event_loop::defer::<H>(call.arg(0), call.undefined, &[])?;
            Ok(H::Value::undefined())
        });
        native.method("scriptHeap", |_| Ok(H::Value::uint(H::Value::heap_in_use() as u32)));
        native.method("nativeHeap", |_| Ok(H::Value::uint(H::native_heap_in_use() as u32)));
        native.method("handles", |_| {
            Ok(H::Value::uint(H::with_mailbox(|mailbox| mailbox.resources().count()) as u32))
        });
        native.method("droppedEvents", |_| {
            Ok(H::Value::uint(H::with_mailbox(|mailbox| mailbox.dropped())))
        });
        native.method("detachedBytes", |_| Ok(H::Value::detached_byte_array()));
        cache::run_own::<H>("diagnostics.js", native)
    });
    all?.get(name)
}

pub(crate) fn callbacks<H: Host>() -> Result<H::Value> {
    part::<H>("callbacks")
}

pub(crate) fn promises<H: Host>() -> Result<H::Value> {
    part::<H>("promises")
}

pub(crate) fn memory<H: Host>() -> Result<H::Value> {
    part::<H>("memory")
}
