//! Arguments, classes and events, by the conventions that the network modules have from Node.js.

use gust_core::buffer::{self, encoding::Encoding};
use gust_core::classes::{instance_of_class, is_object};
use gust_core::members::{self, Table};
use gust_core::{Call, args, errors, event_loop, events};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;

/// `value[key]`, or `undefined` if the value is no object.
#[inline(never)]
pub fn property<V: Value>(value: &V, key: &str) -> Result<V> {
    if is_object(value) { value.get(key) } else { Ok(V::undefined()) }
}

/// Whether that property is this short string.
#[inline(never)]
pub fn has_text<V: Value>(value: &V, key: &str, text: &str) -> Result<bool> {
    Ok(property(value, key)?.to_name() == text)
}

/// `value instanceof Object`.
#[inline(never)]
pub fn inherits_from_object<V: Value>(value: &V) -> Result<bool> {
    value.is_instance_of(&V::global().get("Object")?)
}

/// `object[method](...args)`, which a script may have overridden.
#[inline(never)]
pub fn invoke<V: Value>(object: &V, method: &str, args: &[V]) -> Result<V> {
    object.get(method)?.call(object, args)
}

/// `emitter[method](event, listener)`, unless the listener is `undefined`.
#[inline(never)]
pub fn listen<V: Value>(emitter: &V, method: &str, event: &str, listener: &V) -> Result {
    if listener.is_undefined() {
        return Ok(());
    }
    invoke(emitter, method, &[V::string(event), listener.clone()]).map(drop)
}

/// The call without its last argument, and that argument, if it is a function.
#[inline(never)]
pub fn without_callback<'a, V: Value>(
    call: &gust_engine::Call<'a, V>,
) -> (gust_engine::Call<'a, V>, &'a V) {
    let mut args = call.args;
    while let [rest @ .., last] = args {
        if last.is_function() {
            return (gust_engine::Call { args: rest, ..*call }, last);
        } else if !last.is_undefined() {
            break;
        }
        args = rest;
    }
    (gust_engine::Call { args, ..*call }, call.undefined)
}

/// A number from 0 to `max`, truncated. With `u32::MAX`, any finite one will do.
#[inline(never)]
pub fn whole<H: Host>(value: &H::Value, label: &str, max: u32) -> Result<u32> {
    let number = args::number::<H>(value, label)?;
    if number > -1.0 && number.is_finite() && number as u32 <= max {
        return Ok(number as u32);
    }
    Err(errors::out_of_range::<H>(label))
}

/// Likewise, or 0 if it is omitted.
#[inline(never)]
pub fn whole_or_zero<H: Host>(value: &H::Value, label: &str, max: u32) -> Result<u32> {
    if value.is_undefined() { Ok(0) } else { whole::<H>(value, label, max) }
}

/// A port.
#[inline(never)]
pub fn port<H: Host>(value: &H::Value) -> Result<u16> {
    whole::<H>(value, "the port", u16::MAX.into()).map(|port| port as u16)
}

/// The port in an option, or 0 if it is omitted.
#[inline(never)]
pub fn port_option<H: Host>(options: &H::Value, key: &str) -> Result<u16> {
    let value = options.get(key)?;
    if value.is_undefined() { Ok(0) } else { port::<H>(&value) }
}

/// Data to send, as a byte array.
#[inline(never)]
pub fn to_bytes<H: Host>(data: &H::Value, encoding: &H::Value) -> Result<H::Value> {
    match (data.is_string(), encoding.is_truthy()) {
        (true, true) => Encoding::named::<H>(encoding)?.to_byte_array(data),
        (true, false) => Encoding::Utf8.to_byte_array(data),
        (false, _) => buffer::bytes::<H>(data, "the data"),
    }
}

/// Makes a constructor into a class of emitters with these members. Keep it for the run.
#[inline(never)]
pub fn class<H: Host>(name: &str, constructor: H::Value, table: Table<H>) -> Result<H::Value> {
    members::join_class(name, &constructor, &events::subclass::<H>(table)?);
    Ok(constructor)
}

/// The object that a constructor is to fill in, whether or not it was called with `new`.
#[inline(never)]
pub fn instance<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if call.this.is_instance_of(call.callee)? {
        Ok(call.this.clone())
    } else {
        instance_of_class(call.callee)
    }
}

/// Emits an event in a later turn, unless the record `guard` is closed by then.
/// Only `'error'` has an argument, and other events ignore it.
#[inline(never)]
pub fn emit_later<H: Host>(
    guard: &H::Value,
    emitter: &H::Value,
    event: &str,
    error: &H::Value,
) -> Result {
    let emit = H::Value::function(|call| {
        match call.arg(1).to_name().as_str() {
            "error" => events::dispatch_error::<H>(call.arg(0), call.arg(2).clone()),
            event => events::dispatch::<H>(call.arg(0), event, &[]),
        }?;
        Ok(H::Value::undefined())
    });
    event_loop::defer::<H>(&emit, guard, &[emitter.clone(), H::Value::string(event), error.clone()])
}

/// Calls back in a later turn, if `callback` is a function.
#[inline(never)]
pub fn call_later<H: Host>(callback: &H::Value, this: &H::Value, args: &[H::Value]) -> Result {
    if callback.is_function() { event_loop::defer::<H>(callback, this, args) } else { Ok(()) }
}

/// An error of one of the classes that Gust adds, such as `NetworkError`.
#[inline(never)]
pub fn new_error<H: Host>(class: &str, message: H::Value) -> Result<H::Value> {
    errors::classes::<H>()?.get(class)?.call_as_constructor(&[message])
}

/// One Buffer after another. Either may be `undefined`.
#[inline(never)]
pub fn joined<H: Host>(first: &H::Value, second: &H::Value) -> Result<H::Value> {
    if first.is_undefined() {
        return Ok(second.clone());
    }
    let (first, second) = (buffer::contents(first), buffer::contents(second));
    let whole = buffer::resized::<H>(first, first.len() + second.len())?;
    buffer::move_bytes(second, buffer::contents(&whole).get(first.len()..).unwrap_or_default());
    Ok(whole)
}
