//! `EventEmitter`. `events.js` keeps the lists of listeners, and events are emitted from here.
//!
//! An emitter's hidden `_events` is an array of lists, each `[name, count, is being read, ...]`.
//! The rest are listeners, and `undefined` where one was removed. While a list is being read it is
//! only appended to or replaced, so its length at the start of an emit is a snapshot.

use gust_engine::{Kind, Result, Value, ValueExt};

use crate::cache::{self, Cached};
use crate::tags::{self, Class};
use crate::{Call, Host, errors, event_loop, report};

const IS_BEING_READ: u32 = 2;
const FIRST: u32 = 3;

type Invoke<H> = fn(&<H as Host>::Value, &<H as Host>::Value, &[<H as Host>::Value]);

/// `EventEmitter`.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::EVENTS, || {
        let native = H::Value::object();
        native.method("emit", emit::<H>);
        native.method("placeOf", place_of::<H>);
        native.method("warn", |call| {
            let name = call.arg(0).to_name();
            report::warn::<H>(&["'", &name, "' has more listeners than setMaxListeners() expects"]);
            Ok(H::Value::undefined())
        });
        cache::run_own::<H>("events.js", native)
    })
}

/// `EventEmitter.prototype`.
pub fn prototype<H: Host>() -> Result<H::Value> {
    module::<H>()?.get("prototype")
}

/// `placeOf(listener, place?)` gives or sets where a listener was last put in a list. It is a hint,
/// and a function whose tag is in use has none.
fn place_of<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let listener = call.arg(0);
    let place = tags::state(listener, Class::LISTENER);
    if let Some(new) = call.arg(1).as_small_int()
        && listener.is_function()
        && (place.is_some() || listener.tag() == 0)
    {
        tags::mark(listener, Class::LISTENER, new as u32);
    }
    Ok(H::Value::int(place.unwrap_or(0) as i32))
}

fn emit<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let name = call.arg(0);
    if !matches!(name.kind(), Kind::String | Kind::Symbol) {
        return Err(errors::must_be::<H>("emit: the event name", "a string or a symbol"));
    }
    let heard = emit_now::<H>(call.this, name, call.rest(1))?;
    if !heard && name.to_name() == "error" {
        report::uncaught::<H>(call.arg(1));
    }
    Ok(H::Value::boolean(heard))
}

fn listeners<H: Host>(emitter: &H::Value, name: &H::Value) -> Result<Option<H::Value>> {
    let lists = emitter.get("_events")?;
    for index in 0..lists.array_length().unwrap_or(0) {
        let list = lists.get_index(index)?;
        if list.get_index(0)?.is(name) {
            return Ok(Some(list));
        }
    }
    Ok(None)
}

fn call_listeners<H: Host>(
    emitter: &H::Value,
    name: &H::Value,
    args: &[H::Value],
    invoke: Invoke<H>,
) -> Result<bool> {
    let Some(list) = listeners::<H>(emitter, name)? else {
        return Ok(false);
    };
    let end = list.array_length().unwrap_or(0);
    // A lone listener is read before any script code runs.
    let was_being_read = (end > FIRST + 1).then(|| list.get_index(IS_BEING_READ)).transpose()?;
    if was_being_read.is_some() {
        list.define_index(IS_BEING_READ, &H::Value::boolean(true));
    }
    for index in FIRST..end {
        let listener = list.get_index(index)?;
        if listener.is_truthy() {
            invoke(&listener, emitter, args);
        }
    }
    if let Some(before) = was_being_read {
        list.define_index(IS_BEING_READ, &before);
    }
    Ok(true)
}

/// Calls the listeners within the current turn, and says whether there were any.
pub fn emit_now<H: Host>(emitter: &H::Value, name: &H::Value, args: &[H::Value]) -> Result<bool> {
    call_listeners::<H>(emitter, name, args, event_loop::invoke::<H>)
}

/// Gives each listener a turn. For the event loop only, when no script code is running.
pub fn dispatch<H: Host>(emitter: &H::Value, name: &str, args: &[H::Value]) -> Result {
    call_listeners::<H>(emitter, &H::Value::string(name), args, event_loop::dispatch::<H>).map(drop)
}

/// Likewise for `'error'`, which is reported if nobody listens.
pub fn dispatch_error<H: Host>(emitter: &H::Value, error: H::Value) -> Result {
    let args = [error];
    if !call_listeners::<H>(emitter, &H::Value::string("error"), &args, event_loop::dispatch::<H>)?
    {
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
    Ok(emitter.get("_events")?.array_length().unwrap_or(0) > 0)
}

pub(crate) fn drop_listeners<H: Host>(emitter: &H::Value) {
    emitter.put_hidden("_events", H::Value::undefined());
}
