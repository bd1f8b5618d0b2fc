//! The globals that come from the web, and what their classes share.

#[cfg(feature = "web")]
pub mod abort;
#[cfg(feature = "web")]
pub mod base64;
#[cfg(feature = "web")]
pub mod clone;
#[cfg(feature = "web")]
pub mod decoder;
#[cfg(feature = "web")]
pub mod encoder;
#[cfg(feature = "web")]
pub mod exception;
#[cfg(feature = "url")]
pub mod search_params;
#[cfg(feature = "url")]
pub mod url;

use gust_engine::{Builtin, Kind, Property, Result, Thrown, Value, ValueExt};
use gust_hal::board::Names;

use crate::errors::{self, ErrorKind};
use crate::members::{self, Table, Which};
use crate::tags::{self, Class};
use crate::{Call, Host};

/// The accessors that `console.log` shows as if they were properties.
const SHOWN: &[(Class, &str)] = &[
    #[cfg(feature = "web")]
    (Class::AbortController, "signal"),
    #[cfg(feature = "web")]
    (Class::AbortSignal, "aborted"),
    #[cfg(feature = "web")]
    (Class::TextDecoder, decoder::SETTINGS),
    #[cfg(feature = "url")]
    (Class::Url, "href origin"),
    #[cfg(feature = "url")]
    (Class::Url, url::PARTS),
];

/// What `console.log` shows in the place of an object.
pub fn stand_in<V: Value>(object: &V) -> Result<V> {
    let mut shown = object.clone();
    for (_, names) in SHOWN.iter().filter(|(class, _)| tags::is_class(object, *class)) {
        if shown.is(object) {
            shown = V::instance_of(&object.get_prototype()?);
        }
        for name in Names(names).each() {
            let name = str::from_utf8(name).unwrap_or_default();
            shown.put(name, object.get(name)?);
        }
    }
    Ok(shown)
}

/// A well-known symbol, such as `Symbol.iterator`.
#[inline(never)]
fn symbol<V: Value>(name: &str) -> Result<V> {
    V::global().get("Symbol")?.get(name)
}

#[inline(never)]
fn prototype<H: Host>(name: &str, members: &Table<H>) -> Result<H::Value> {
    let prototype = H::Value::object();
    members.define(&prototype);
    prototype.define_by(&symbol("toStringTag")?, &H::Value::string(name), Property::Hidden);
    Ok(prototype)
}

#[inline(never)]
fn class<H: Host>(name: &str, constructor: H::Value, members: &Table<H>) -> Result<H::Value> {
    members::join_class(name, &constructor, &prototype::<H>(name, members)?);
    Ok(constructor)
}

/// The object for a constructor to set up, whether it was called with `new` or without.
#[inline(never)]
fn instance<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let this = call.this;
    if this.builtin() == Builtin::Object && this.tag() == 0 && this.is_instance_of(call.callee)? {
        return Ok(this.clone());
    }
    instance_of_class(call.callee)
}

#[inline(never)]
fn instance_of_class<V: Value>(class: &V) -> Result<V> {
    Ok(V::instance_of(&class.get("prototype")?))
}

/// Makes an object one of a class, with an array of fields that scripts cannot reach.
#[inline(never)]
fn with_fields<V: Value>(object: V, class: Class, fields: &[V]) -> V {
    tags::mark(&object, class, 0);
    object.set_internal(&V::array_of(fields));
    object
}

/// The fields of the `this` of a member.
#[inline(never)]
fn fields<H: Host>(call: &Call<H>, class: Class, which: Which) -> Result<H::Value> {
    tags::open_state::<H>(call.this, class, which.name())?;
    Ok(call.this.internal())
}

/// An argument that must be given, though it may be `undefined`.
#[inline(never)]
fn required<'a, H: Host>(
    call: &Call<'a, H>,
    index: usize,
    operation: &str,
) -> Result<&'a H::Value> {
    let refuse = || {
        coded::<H>(ErrorKind::Type, "ERR_MISSING_ARGS", &[operation, ": an argument is missing"])
    };
    call.args.get(index).ok_or_else(refuse)
}

/// Throws an error with the `code` that Node.js gives it.
#[cold]
#[inline(never)]
fn coded<H: Host>(kind: ErrorKind, code: &str, parts: &[&str]) -> Thrown {
    let error = errors::create::<H>(kind, parts);
    let error = error.inspect(|error| error.put("code", H::Value::string(code)));
    error.map_or_else(|thrown| thrown, Value::throw)
}

fn is_object<V: Value>(value: &V) -> bool {
    matches!(value.kind(), Kind::Object | Kind::Function)
}

/// The elements of an array that the runtime made.
fn elements<V: Value>(array: &V) -> impl Iterator<Item = V> {
    (0..array.array_length().unwrap_or(0)).map_while(|index| array.get_index(index).ok())
}

/// `for (const each of iterable) visit(each)`.
#[inline(never)]
fn iterate<H: Host>(
    iterable: &H::Value,
    label: &str,
    visit: &mut dyn FnMut(H::Value) -> Result,
) -> Result {
    let start = is_object(iterable).then(|| iterable.get_by(&symbol("iterator")?)).transpose()?;
    let start = start.filter(ValueExt::is_function);
    let iterator =
        start.ok_or_else(|| errors::must_be::<H>(label, "iterable"))?.call(iterable, &[])?;
    let next = iterator.get("next")?;
    loop {
        let step = next.call(&iterator, &[])?;
        if step.get("done")?.is_truthy() {
            return Ok(());
        }
        visit(step.get("value")?)?;
    }
}
