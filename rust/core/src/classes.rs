//! What classes that follow the web's conventions share.

use gust_engine::{Builtin, Kind, Property, Result, Thrown, Value, ValueExt};

use crate::errors::{self, ErrorKind};
use crate::members::{self, Table, Which};
use crate::tags::{self, Class};
use crate::{Call, Host};

/// A well-known symbol, such as `Symbol.iterator`.
#[inline(never)]
pub fn symbol<V: Value>(name: &str) -> Result<V> {
    V::global().get("Symbol")?.get(name)
}

/// A prototype with these members, and `name` as its `Symbol.toStringTag`.
#[inline(never)]
pub fn prototype<H: Host>(name: &str, members: &Table<H>) -> Result<H::Value> {
    let prototype = H::Value::object();
    members.define(&prototype);
    prototype.define_by(&symbol("toStringTag")?, &H::Value::string(name), Property::Hidden);
    Ok(prototype)
}

/// Makes a constructor into a class with such a prototype.
#[inline(never)]
pub fn class<H: Host>(name: &str, constructor: H::Value, members: &Table<H>) -> Result<H::Value> {
    members::join_class(name, &constructor, &prototype::<H>(name, members)?);
    Ok(constructor)
}

/// The object for a constructor to set up, whether it was called with `new` or without.
#[inline(never)]
pub fn instance<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let this = call.this;
    if this.builtin() == Builtin::Object && this.tag() == 0 && this.is_instance_of(call.callee)? {
        return Ok(this.clone());
    }
    instance_of_class(call.callee)
}

/// An empty object that inherits from the prototype of `class`.
#[inline(never)]
pub fn instance_of_class<V: Value>(class: &V) -> Result<V> {
    Ok(V::instance_of(&class.get("prototype")?))
}

/// Makes an object one of a class, with an array of fields that scripts cannot reach.
#[inline(never)]
pub fn with_fields<V: Value>(object: V, class: Class, fields: &[V]) -> V {
    tags::mark(&object, class, 0);
    object.set_internal(&V::array_of(fields));
    object
}

/// The fields of the `this` of a member.
#[inline(never)]
pub fn fields<H: Host>(call: &Call<H>, class: Class, which: Which) -> Result<H::Value> {
    tags::open_state::<H>(call.this, class, which.name())?;
    Ok(call.this.internal())
}

/// An argument that must be given, though it may be `undefined`.
#[inline(never)]
pub fn required<'a, H: Host>(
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
pub fn coded<H: Host>(kind: ErrorKind, code: &str, parts: &[&str]) -> Thrown {
    let error = errors::create::<H>(kind, parts);
    let error = error.inspect(|error| error.put("code", H::Value::string(code)));
    error.map_or_else(|thrown| thrown, Value::throw)
}

/// Whether this is an object or a function.
pub fn is_object<V: Value>(value: &V) -> bool {
    matches!(value.kind(), Kind::Object | Kind::Function)
}

/// The elements of an array that the runtime made.
pub fn elements<V: Value>(array: &V) -> impl Iterator<Item = V> {
    (0..array.array_length().unwrap_or(0)).map_while(|index| array.get_index(index).ok())
}

/// `for (const each of iterable) visit(each)`.
#[inline(never)]
pub fn iterate<H: Host>(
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
