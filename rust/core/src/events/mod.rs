//! `EventEmitter`, as other modules use it.
//!
//! An emitter that works only while it is listened to can have a method `_listenersChanged`. That is
//! called when an event gains its first listener or loses its last, and at some other changes.

mod api;
mod lists;

use gust_engine::{Result, Value, ValueExt};
use lists::Event;

use crate::members::{self, Table};
use crate::{Host, event_loop, report};

pub use api::class as module;

/// `EventEmitter.prototype`.
pub fn prototype<H: Host>() -> Result<H::Value> {
    module::<H>()?.get("prototype")
}

/// The prototype for a kind of emitter, whose own members are made on demand. Keep it for the run.
#[inline(never)]
pub fn subclass<H: Host>(table: Table<H>) -> Result<H::Value> {
    let object = H::Value::lazy_object();
    object.set_prototype(&prototype::<H>()?);
    members::promise::<H>(&object, table);
    Ok(object)
}

/// `emitter.on(name, listener)`, whatever that method has become.
pub fn add<H: Host>(emitter: &H::Value, name: &H::Value, listener: &H::Value) -> Result {
    api::add::<H>(emitter, name, listener, api::Adding::Last)
}

/// Removes the listener from the event, once, if it is there.
pub fn remove<H: Host>(emitter: &H::Value, name: &H::Value, listener: &H::Value) -> Result {
    Event::<H>::find(emitter, name)?.remove(listener)
}

/// Removes the listeners of one event, or with `undefined` of all.
pub fn remove_all<H: Host>(emitter: &H::Value, name: &H::Value) -> Result {
    let names = match name.is_undefined() {
        true => lists::names::<H>(emitter)?,
        false => H::Value::array_of(core::slice::from_ref(name)),
    };
    (0..names.array_length().unwrap_or(0))
        .try_for_each(|index| Event::<H>::find(emitter, &names.get_index(index)?)?.clear())
}

/// How many listeners an event has.
pub fn count<H: Host>(emitter: &H::Value, name: &H::Value) -> Result<u32> {
    Event::<H>::find(emitter, name)?.count()
}

/// Emits an event, but leaves each call to `visit`, which gets the listener and its `this`.
/// Says whether there were any.
#[inline(never)]
pub fn each_listener<H: Host>(
    emitter: &H::Value,
    name: &H::Value,
    visit: &mut dyn FnMut(&H::Value, &H::Value),
) -> Result<bool> {
    Event::<H>::find(emitter, name)?.each_listener(visit)
}

/// Calls the listeners within the current turn, and says whether there were any.
pub fn emit_now<H: Host>(emitter: &H::Value, name: &H::Value, args: &[H::Value]) -> Result<bool> {
    each_listener::<H>(emitter, name, &mut |listener, this| {
        event_loop::invoke::<H>(listener, this, args)
    })
}

#[inline(never)]
fn give_turns<H: Host>(emitter: &H::Value, name: &str, args: &[H::Value]) -> Result<bool> {
    each_listener::<H>(emitter, &H::Value::string(name), &mut |listener, this| {
        event_loop::dispatch::<H>(listener, this, args)
    })
}

/// Gives each listener a turn. For the event loop only, when no script code is running.
pub fn dispatch<H: Host>(emitter: &H::Value, name: &str, args: &[H::Value]) -> Result {
    give_turns::<H>(emitter, name, args).map(drop)
}

/// Likewise for `'error'`, which is reported if nobody listens.
pub fn dispatch_error<H: Host>(emitter: &H::Value, error: H::Value) -> Result {
    let args = [error];
    if !give_turns::<H>(emitter, "error", &args)? {
        report::uncaught::<H>(&args[0]);
    }
    Ok(())
}

/// Likewise for the function in a property such as `onchange`, if there is one.
pub fn dispatch_property<H: Host>(emitter: &H::Value, property: &str, args: &[H::Value]) -> Result {
    let handler = emitter.get(property)?;
    if handler.is_function() {
        event_loop::dispatch::<H>(&handler, emitter, args);
    }
    Ok(())
}

/// Whether the emitter has a listener for any event, or a function in one of `properties`.
pub fn is_heard<H: Host>(emitter: &H::Value, properties: &[&str]) -> Result<bool> {
    for property in properties {
        if emitter.get(property)?.is_function() {
            return Ok(true);
        }
    }
    lists::has_any::<H>(emitter)
}

/// Removes every listener, and does not tell the emitter.
pub fn drop_listeners<H: Host>(emitter: &H::Value) {
    _ = lists::forget_all::<H>(emitter);
}
