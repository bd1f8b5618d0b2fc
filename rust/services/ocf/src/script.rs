//! What is one expression in JavaScript.

use alloc::collections::TryReserveError;
use core::slice;

use gust_core::members::Table;
use gust_core::{require, timers};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::Names;

use super::words::{Held, Word};
use crate::{Call, Host};

/// The elements of an array, and none of any other value.
pub struct Elements<V> {
    array: V,
    next: u32,
}

pub fn elements<V: Value>(array: V) -> Elements<V> {
    Elements { array, next: 0 }
}

impl<V: Value> Iterator for Elements<V> {
    type Item = Result<V>;

    #[inline(never)]
    fn next(&mut self) -> Option<Result<V>> {
        (self.next < self.array.array_length()?).then(|| {
            self.next += 1;
            self.array.get_index(self.next - 1)
        })
    }
}

#[inline(never)]
pub fn includes<V: Value>(list: &V, wanted: &V) -> Result<bool> {
    for index in 0..list.array_length().unwrap_or(0) {
        if list.get_index(index)?.is(wanted) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a value is this string, which is short.
#[inline(never)]
pub fn is_text<V: Value>(value: &V, text: &str) -> bool {
    value.is(&V::string(text))
}

/// An array of one string.
#[inline(never)]
pub fn list_of<V: Value>(text: &str) -> V {
    V::array_of(&[V::string(text)])
}

/// `[].concat(value || [])`.
#[inline(never)]
pub fn as_list<H: Host>(value: H::Value) -> Result<H::Value> {
    let list = H::Value::array();
    if value.is_truthy() { Word::Concat.call::<H>(&list, &[value]) } else { Ok(list) }
}

/// The elements of an array as strings, or `undefined` for any other value.
#[inline(never)]
pub fn as_strings<V: Value>(list: V) -> Result<V> {
    let strings = if list.array_length().is_some() { V::array() } else { V::undefined() };
    for element in elements(list) {
        strings.push(&element?.to_text()?);
    }
    Ok(strings)
}

/// Calls a function of a global, such as `JSON.stringify`.
#[inline(never)]
pub fn builtin<V: Value>(global: &str, method: &str, args: &[V]) -> Result<V> {
    let owner = V::global().get(global)?;
    owner.get(method)?.call(&owner, args)
}

#[inline(never)]
pub fn assign<V: Value>(target: &V, source: &V) -> Result<V> {
    builtin("Object", "assign", &[target.clone(), source.clone()])
}

#[inline(never)]
pub fn copy<V: Value>(source: &V) -> Result<V> {
    assign(&V::object(), source)
}

/// An object without some keys, which have spaces between them. It is a copy if it had any.
#[inline(never)]
pub fn without<V: Value>(object: V, keys: &'static str) -> Result<V> {
    let mut has_any = false;
    for key in Names(keys).each() {
        has_any |= object.has_own(&super::values::text(key))?;
    }
    if !has_any {
        return Ok(object);
    }
    let copy = V::object();
    object.each_entry(&mut |key, value| {
        if !Names(keys).contains(key.to_name().as_bytes()) {
            copy.define_by(key, value, gust_engine::Property::Plain);
        }
        Ok(())
    })?;
    Ok(copy)
}

/// The promise for an outcome.
#[inline(never)]
pub fn settled<V: Value>(outcome: Result<V>) -> Result<V> {
    let method = if outcome.is_ok() { "resolve" } else { "reject" };
    builtin("Promise", method, &[outcome.unwrap_or_else(V::take_exception)])
}

/// Gives a native function an object, which its code finds as the `internal` of its callee.
#[inline(never)]
pub fn bind<V: Value>(function: V, context: &V) -> V {
    require::number_function(&function, 0);
    function.set_internal(context);
    function
}

/// Calls a native function with that context in a turn of its own, unless the session is over by then.
#[inline(never)]
pub fn later<H: Host>(function: H::Value, context: &H::Value) -> Result {
    let session = Held::Session.get::<H>();
    if session.is_undefined() {
        return Ok(());
    }
    Word::Later.call::<H>(&session, &[bind(function, context)]).map(drop)
}

/// Throws where a table of the model could not grow.
#[inline(always)]
pub fn allocated<H: Host, T>(outcome: core::result::Result<T, TryReserveError>) -> Result<T> {
    H::Value::if_room(outcome)
}

/// Calls a function of the `timers` module.
#[inline(never)]
pub fn timer<H: Host>(method: &str, args: &[H::Value]) -> Result<H::Value> {
    let timers = timers::module::<H>()?;
    timers.get(method)?.call(&timers, args)
}

#[inline(never)]
pub fn clear_timer<H: Host>(handle: &H::Value) -> Result {
    timer::<H>("clearTimeout", slice::from_ref(handle)).map(drop)
}

/// An object of methods that know which session they belong to.
#[inline(never)]
pub fn session_methods<H: Host>(table: Table<H>) -> Result<H::Value> {
    let (object, session) = (H::Value::object(), Held::Session.get::<H>());
    table.define(&object);
    object.each_entry(&mut |_, method| {
        method.set_internal(&session);
        Ok(())
    })?;
    Ok(object)
}

/// Whether the session of such a method is still open.
#[inline(never)]
pub fn is_current<H: Host>(call: &Call<H>) -> bool {
    call.callee.internal().is(&Held::Session.get::<H>())
}

pub fn nothing<V: Value>((): ()) -> V {
    V::undefined()
}
