//! Reading a script's values, and keeping the model's records among them.

use gust_core::errors::{self, ErrorKind};
use gust_core::{buffer, event_loop, report, require, timers};
use gust_engine::{Bytes, Kind, Result, Thrown, Value, ValueExt};

use crate::Host;
use crate::ble::model::Record;
use crate::ble::model::address::{self, Address};
use crate::ble::model::advertising::UuidLists;
use crate::ble::model::uuid::Uuid;

const BYTES: u32 = 0;
const NEXT: u32 = 1;
const FIRST_EXTRA: u32 = 2;

/// A [`Record`] on the script heap: an array of its bytes, the next record, and any extra values.
#[derive(Clone)]
pub struct Stored<V> {
    pub fields: V,
    bytes: V,
}

impl<V: Value> Stored<V> {
    /// One of zeros, with one extra value.
    #[inline(never)]
    pub fn new(size: usize, extra: V) -> Result<Self> {
        let bytes = V::byte_array(size).ok_or_else(V::script_heap_exhausted)?;
        Ok(Self { fields: V::array_of(&[bytes.clone(), V::undefined(), extra]), bytes })
    }

    /// The record that has these `fields`, if they are an array.
    #[inline(never)]
    pub fn with_fields(fields: V) -> Option<Self> {
        fields.array_length()?;
        Some(Self { bytes: element(&fields, BYTES), fields })
    }

    pub fn extra(&self, place: usize) -> V {
        element(&self.fields, FIRST_EXTRA + place as u32)
    }

    /// Cuts the bytes, or pads them with zeros.
    #[inline(never)]
    pub fn resize(&mut self, size: usize) -> Result {
        let bytes = V::byte_array(size).ok_or_else(V::script_heap_exhausted)?;
        buffer::move_bytes(self.bytes(), buffer::contents(&bytes));
        self.fields.define_index(BYTES, &bytes);
        self.bytes = bytes;
        Ok(())
    }
}

impl<V: Value> Record for Stored<V> {
    fn bytes(&self) -> &Bytes {
        buffer::contents(&self.bytes)
    }

    fn is(&self, other: &Self) -> bool {
        self.fields.is(&other.fields)
    }

    fn next(&self) -> Option<Self> {
        Self::with_fields(element(&self.fields, NEXT))
    }

    fn set_next(&self, next: Option<&Self>) {
        self.fields.define_index(NEXT, next.map_or(&V::undefined(), |next| &next.fields));
    }
}

/// An element of an array that no script has.
#[inline(never)]
pub fn element<V: Value>(array: &V, index: u32) -> V {
    array.get_index(index).unwrap_or_else(V::take_exception)
}

/// `value[key]`, or `undefined` unless it is an object.
#[inline(never)]
pub fn member<V: Value>(value: &V, key: &str) -> Result<V> {
    match value.kind() {
        Kind::Object | Kind::Function => value.get(key),
        _ => Ok(V::undefined()),
    }
}

/// `object[name](...args)`.
#[inline(never)]
pub fn call_method<V: Value>(object: &V, name: &str, args: &[V]) -> Result<V> {
    object.get(name)?.call(object, args)
}

/// Calls a function such as `Object.assign`.
#[inline(never)]
pub fn call_builtin<V: Value>(class: &str, name: &str, args: &[V]) -> Result<V> {
    call_method(&V::global().get(class)?, name, args)
}

/// `object[key] = value`, in strict mode.
#[inline(never)]
pub fn assign<V: Value>(object: &V, key: &str, value: V) -> Result {
    let source = V::object();
    source.put(key, value);
    call_builtin("Object", "assign", &[object.clone(), source]).map(drop)
}

/// Gives a native function a number and an object, which it finds on its `callee`.
#[inline(never)]
pub fn closure<V: Value>(function: V, number: u32, object: &V) -> V {
    require::number_function(&function, number);
    function.set_internal(object);
    function
}

/// Calls a native function in a later turn.
#[inline(never)]
pub fn later<H: Host>(step: H::Value, args: &[H::Value]) -> Result<H::Value> {
    event_loop::defer::<H>(&step, &H::Value::undefined(), args).map(|()| H::Value::undefined())
}

/// Likewise after a time, giving the timer.
pub fn after<H: Host>(millis: u32, step: H::Value) -> Result<H::Value> {
    call_method(&timers::module::<H>()?, "setTimeout", &[step, H::Value::uint(millis)])
}

/// The exception, or else `undefined`.
#[inline(never)]
pub fn caught<V: Value>(result: Result) -> V {
    result.map_or_else(V::take_exception, |()| V::undefined())
}

#[inline(never)]
pub fn type_error<H: Host>(message: &str) -> Thrown {
    errors::throw::<H>(ErrorKind::Type, &["ble: ", message])
}

#[inline(never)]
pub fn warn<H: Host>(start: &str, rest: &str) {
    report::warn::<H>(&["ble: ", start, rest]);
}

/// Prints the message of an error, if there is one.
#[inline(never)]
pub fn warn_of<H: Host>(context: &str, error: &H::Value) -> Result {
    if error.is_truthy() {
        warn::<H>(context, &member(error, "message")?.to_utf8()?);
    }
    Ok(())
}

/// A Buffer, an array or a string, as a byte array that may be the script's own.
#[inline(never)]
pub fn data<H: Host>(value: &H::Value) -> Result<H::Value> {
    buffer::data::<H>(value, "ble: the data")
}

/// Likewise for `object[key] || ''`.
#[inline(never)]
#[allow(dead_code, reason = "a build may have no bluetooth-peripheral")]
pub fn data_or_empty<H: Host>(object: &H::Value, key: &str) -> Result<H::Value> {
    let value = member(object, key)?;
    data::<H>(&if value.is_truthy() { value } else { H::Value::string("") })
}

/// A copy of an optional array.
#[inline(never)]
pub fn list<H: Host>(value: &H::Value, name: &str) -> Result<H::Value> {
    let args = core::slice::from_ref(value);
    if value.is_undefined() {
        Ok(H::Value::array())
    } else if call_builtin("Array", "isArray", args)?.is_truthy() {
        call_builtin("Array", "from", args)
    } else {
        Err(errors::throw::<H>(ErrorKind::Type, &["ble: ", name, " must be an array"]))
    }
}

/// Passes on each element of an optional array, as it was at the start.
#[inline(never)]
pub fn each<H: Host>(
    array: &H::Value,
    name: &str,
    visit: &mut dyn FnMut(&H::Value) -> Result,
) -> Result {
    let list = list::<H>(array, name)?;
    (0..list.array_length().unwrap_or(0)).try_for_each(|index| visit(&list.get_index(index)?))
}

/// Likewise for `object[key]`.
#[inline(never)]
pub fn each_of<H: Host>(
    object: &H::Value,
    key: &str,
    visit: &mut dyn FnMut(&H::Value) -> Result,
) -> Result {
    each::<H>(&member(object, key)?, key, visit)
}

/// A UUID, and the width that it was written in.
#[inline(never)]
pub fn uuid<H: Host>(value: &H::Value) -> Result<(Uuid, usize)> {
    Uuid::parse(|sink| value.each_cesu8_byte(sink))
        .ok_or_else(|| type_error::<H>("a UUID must be 4, 8 or 32 hex digits"))
}

/// Likewise for `object.uuid`.
#[inline(never)]
pub fn uuid_of<H: Host>(object: &H::Value) -> Result<(Uuid, usize)> {
    uuid::<H>(&member(object, "uuid")?)
}

/// Adds an optional array of UUIDs to `lists`.
pub fn list_uuids<H: Host>(uuids: &H::Value, lists: &mut UuidLists) -> Result {
    each::<H>(uuids, "uuids", &mut |each| uuid::<H>(each).map(|(it, width)| lists.add(&it, width)))
}

#[inline(never)]
pub fn address_text<V: Value>(address: &Address) -> V {
    V::string(&address::text(address))
}

/// Gives an object the options of an advertisement.
#[cfg(any(CONFIG_GUST_BLE_PERIPHERAL_API, CONFIG_GUST_EMULATED_BOARD))]
pub fn put_options<V: Value>(object: &V, of: &crate::ble::model::advertising::Advertisement) {
    object.put("connectable", V::boolean(of.is_connectable));
    object.put("minInterval", V::int(of.interval[0].into()));
    object.put("maxInterval", V::int(of.interval[1].into()));
}
