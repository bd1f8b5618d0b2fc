//! Listeners that expect the event objects of a browser. Each is wrapped in an ordinary listener.

use gust_core::classes::elements;
use gust_core::members::Which;
use gust_core::{Call, args, errors};
use gust_engine::{Result, Value, ValueExt};
use gust_websocket::session::BROKEN;

use super::connection::{Connection, WANTS_ARRAY_BUFFER};
use crate::Host;
use crate::sockets::record::{Field, Kind, Record};
use crate::sockets::script::{self, invoke};

const EVENTS: &str = "open | message | error | close";
const MESSAGE: Option<usize> = Some(1);
const ERROR: Option<usize> = Some(2);
const CLOSE: Option<usize> = Some(3);

// The fields of a wrapper.
const NAME: Field = 1;
const LISTENER: Field = 2;
const IS_ONCE: Field = 3;
const IS_PROPERTY: Field = 4;

/// `addEventListener(type, listener, options)`.
pub fn add<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (name, listener) = (call.arg(0), call.arg(1));
    if !script::inherits_from_object(listener)? {
        return Err(errors::must_be::<H>("the listener", "a function"));
    }
    let is_known = args::position(&name.to_name(), EVENTS).is_some();
    if is_known && find::<H>(call.this, name, Some(listener))?.is_none() {
        let is_once = script::property(call.arg(2), "once")?.is_truthy();
        wrap::<H>(call.this, name, listener, is_once, false)?;
    }
    Ok(H::Value::undefined())
}

/// `removeEventListener(type, listener)`.
pub fn remove<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    if let Some(wrapper) = find::<H>(call.this, call.arg(0), Some(call.arg(1)))? {
        change(call.this, "off", call.arg(0), &wrapper.0)?;
    }
    Ok(H::Value::undefined())
}

/// `onmessage` and its like.
pub fn property<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let name = H::Value::string(which.name().get("on".len()..).unwrap_or_default());
    let wrapper = find::<H>(call.this, &name, None)?;
    let Some(listener) = call.args.first() else {
        return Ok(wrapper.map_or_else(H::Value::null, |wrapper| wrapper.get(LISTENER)));
    };
    if let Some(wrapper) = wrapper {
        change(call.this, "off", &name, &wrapper.0)?;
    }
    if listener.is_function() {
        wrap::<H>(call.this, &name, listener, false, true)?;
    }
    Ok(H::Value::undefined())
}

#[inline(never)]
fn change<V: Value>(socket: &V, method: &str, name: &V, wrapper: &V) -> Result {
    invoke(socket, method, &[name.clone(), wrapper.clone()]).map(drop)
}

/// The wrapper of a listener, or with `None` that of the property.
#[inline(never)]
fn find<H: Host>(
    socket: &H::Value,
    name: &H::Value,
    listener: Option<&H::Value>,
) -> Result<Option<Record<H>>> {
    let all = invoke(socket, "listeners", core::slice::from_ref(name))?;
    Ok(elements(&all).filter_map(|it| Record::<H>::recognize(it, Kind::Wrapper)).find(|wrapper| {
        wrapper.has(IS_PROPERTY) == listener.is_none()
            && listener.is_none_or(|listener| listener.is(&wrapper.get(LISTENER)))
    }))
}

#[inline(never)]
fn wrap<H: Host>(
    socket: &H::Value,
    name: &H::Value,
    listener: &H::Value,
    is_once: bool,
    is_property: bool,
) -> Result {
    let wrapper = Record::<H>::within(H::Value::function(relay::<H>), Kind::Wrapper);
    wrapper.set(NAME, name);
    wrapper.set(LISTENER, listener);
    wrapper.set_flag(IS_ONCE, is_once);
    wrapper.set_flag(IS_PROPERTY, is_property);
    change(socket, "on", name, &wrapper.0)
}

fn relay<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (wrapper, first, second) = (Record::<H>(call.callee.clone()), call.arg(0), call.arg(1));
    let (name, event) = (wrapper.get(NAME), H::Value::object());
    event.put("type", name.clone());
    event.put("target", call.this.clone());
    match args::position(&name.to_name(), EVENTS) {
        MESSAGE => {
            let data = match Connection::<H>::of(call)?.has(WANTS_ARRAY_BUFFER) {
                _ if !second.is_truthy() => first.to_text()?,
                true => script::property(first, "buffer")?,
                false => first.clone(),
            };
            event.put("data", data);
        }
        ERROR => {
            event.put("error", first.clone());
            event.put("message", script::property(first, "message")?);
        }
        CLOSE => {
            let has_failed = Connection::<H>::of(call)?.session().has_failed();
            let is_broken = first.is(&H::Value::int(BROKEN.into()));
            event.put("code", first.clone());
            event.put("reason", second.clone());
            event.put("wasClean", H::Value::boolean(!is_broken && !has_failed));
        }
        _ => {}
    }
    if wrapper.has(IS_ONCE) {
        change(call.this, "off", &name, call.callee)?;
    }
    match wrapper.get(LISTENER) {
        listener if listener.is_function() => listener.call(call.this, &[event]),
        listener => invoke(&listener, "handleEvent", &[event]),
    }?;
    Ok(H::Value::undefined())
}
