//! `structuredClone`. Its work list is on the script heap, so any depth takes the same stack.

use core::slice;

use gust_core::args::Options;
use gust_core::buffer::move_bytes;
use gust_core::classes::required;
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Builtin, Kind, Property, Result, Span, Value, ValueExt};
use gust_hal::board::Names;

use super::exception;
use crate::{Call, Host};

/// An error of any other name becomes a plain `Error`.
const ERROR_CLASSES: Names =
    Names("EvalError RangeError ReferenceError SyntaxError TypeError URIError");

// A frame is an array that says how far the filling of one copy has come.
const SOURCE: u32 = 0;
const COPY: u32 = 1;
/// The keys, the elements of a Set, or the keys and values of a Map by turns.
const ITEMS: u32 = 2;
const NEXT: u32 = 3;
/// The frame to go back to.
const BELOW: u32 = 4;

pub fn structured_clone<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let value = required::<H>(call, 0, "structuredClone")?;
    let options = if call.arg(1).is_nullish() { call.undefined } else { call.arg(1) };
    let transfer = Options::<H>::new(options, "structuredClone")?.get("transfer")?;
    if transfer.is_some_and(|list| list.array_length() != Some(0)) {
        let message =
            "structuredClone: memory cannot be transferred; leave that option out to copy it";
        return Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]));
    }
    let mut cloner = Cloner::<H> { copies: construct("Map", &[])?, frame: H::Value::undefined() };
    let copy = cloner.begin(value)?;
    while !cloner.frame.is_undefined() {
        cloner.step()?;
    }
    Ok(copy)
}

struct Cloner<H: Host> {
    /// A Map from each object that has been met to its copy.
    copies: H::Value,
    frame: H::Value,
}

impl<H: Host> Cloner<H> {
    /// Gives the copy of a value. If that has yet to be filled, it gets a frame.
    fn begin(&mut self, value: &H::Value) -> Result<H::Value> {
        let refuse = |what| {
            exception::throw::<H>(
                "DataCloneError",
                &["structuredClone: ", what, " cannot be cloned"],
            )
        };
        match value.kind() {
            Kind::Function => return Err(refuse("a function")),
            Kind::Symbol => return Err(refuse("a symbol")),
            Kind::Object => {}
            _ => return Ok(value.clone()),
        }
        let source = slice::from_ref(value);
        let known = invoke("Map", "get", &self.copies, source)?;
        if !known.is_undefined() {
            return Ok(known);
        }

        let mut items = H::Value::undefined();
        // An object with a tag stands for something of Gust's, such as a pin.
        let copy =
            match (if value.tag() == 0 { value.builtin() } else { Builtin::Other }, value.span()) {
                (Builtin::Object, _) => {
                    items = value.enumerable_keys()?;
                    H::Value::object()
                }
                (Builtin::Array, _) => {
                    items = value.enumerable_keys()?;
                    construct("Array", &[value.get("length")?])?
                }
                (kind @ (Builtin::Map | Builtin::Set), _) => {
                    let class = if kind == Builtin::Map { "Map" } else { "Set" };
                    items = H::Value::array();
                    invoke(
                        class,
                        "forEach",
                        value,
                        &[H::Value::function(collect::<H>), items.clone()],
                    )?;
                    construct(class, &[])?
                }
                (Builtin::Error, _) => {
                    if !value.get("cause")?.is_undefined() {
                        items = H::Value::array_of(&[H::Value::string("cause")]);
                    }
                    copy_error(value)?
                }
                (Builtin::Date, _) => construct("Date", source)?,
                (Builtin::RegExp, _) => construct("RegExp", source)?,
                (Builtin::Boxed(class), _) => {
                    construct("Object", &[invoke(class, "valueOf", value, &[])?])?
                }
                (Builtin::SharedArrayBuffer, _) => value.clone(),
                (Builtin::ArrayBuffer, Some(span)) => copy_memory(&span)?,
                (Builtin::DataView, Some(span)) => self.copy_view("DataView", &span)?,
                (Builtin::TypedArray(class), Some(span)) => self.copy_view(class, &span)?,
                _ => {
                    return Err(refuse(
                        "an object with hidden state, such as a promise or a handle,",
                    ));
                }
            };
        invoke("Map", "set", &self.copies, &[value.clone(), copy.clone()])?;
        if items.array_length().unwrap_or(0) > 0 {
            let frame = [value.clone(), copy.clone(), items, H::Value::int(0), self.frame.clone()];
            self.frame = H::Value::array_of(&frame);
        }
        Ok(copy)
    }

    /// Copies the next item of the innermost frame.
    fn step(&mut self) -> Result {
        let frame = self.frame.clone();
        let (copy, items) = (frame.get_index(COPY)?, frame.get_index(ITEMS)?);
        let kind = copy.builtin();
        let index = frame.get_index(NEXT)?.as_small_int().unwrap_or(0) as u32;
        let next = index + if kind == Builtin::Map { 2 } else { 1 };
        frame.define_index(NEXT, &H::Value::uint(next));
        if next >= items.array_length().unwrap_or(0) {
            self.frame = frame.get_index(BELOW)?;
        }

        let item = items.get_index(index)?;
        match kind {
            Builtin::Set => drop(invoke("Set", "add", &copy, &[self.begin(&item)?])?),
            Builtin::Map => {
                let entry = [self.begin(&item)?, self.begin(&items.get_index(index + 1)?)?];
                invoke("Map", "set", &copy, &entry)?;
            }
            _ => {
                let value = self.begin(&frame.get_index(SOURCE)?.get_by(&item)?)?;
                let property =
                    if kind == Builtin::Error { Property::Hidden } else { Property::Plain };
                copy.define_by(&item, &value, property);
            }
        }
        Ok(())
    }

    fn copy_view(&mut self, class: &str, span: &Span<H::Value>) -> Result<H::Value> {
        if !matches!(span.buffer.builtin(), Builtin::ArrayBuffer | Builtin::SharedArrayBuffer) {
            return Err(errors::must_be::<H>("structuredClone: a view's buffer", "an ArrayBuffer"));
        }
        let width = H::Value::global().get(class)?.get("BYTES_PER_ELEMENT")?.as_small_int();
        let length = span.length / width.unwrap_or(1).max(1) as usize;
        let [offset, length] = [span.offset, length].map(|size| H::Value::uint(size as u32));
        construct(class, &[self.begin(&span.buffer)?, offset, length])
    }
}

/// The callback of `forEach`, whose `this` is the list of items.
fn collect<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if call.arg(2).builtin() == Builtin::Map {
        call.this.push(call.arg(1));
    }
    call.this.push(call.arg(0));
    Ok(H::Value::undefined())
}

fn copy_error<V: Value>(error: &V) -> Result<V> {
    let name = error.get("name")?.to_name();
    let class = if ERROR_CLASSES.contains(name.as_bytes()) { &name } else { "Error" };
    let message = Some(error.get("message")?).filter(Value::is_truthy);
    let copy: V = construct(class, message.as_slice())?;
    let stack = error.get("stack")?;
    if stack.is_string() {
        copy.put_hidden("stack", stack);
    }
    Ok(copy)
}

fn copy_memory<V: Value>(span: &Span<V>) -> Result<V> {
    let source = V::byte_view(span)?;
    let copy = V::byte_array(span.length).and_then(|copy| {
        move_bytes(source.bytes()?, copy.bytes()?);
        copy.span()
    });
    copy.map(|copy| copy.buffer).ok_or_else(V::script_heap_exhausted)
}

/// `new class(...args)`.
#[inline(never)]
fn construct<V: Value>(class: &str, args: &[V]) -> Result<V> {
    V::global().get(class)?.call_as_constructor(args)
}

/// `class.prototype.method.call(this, ...args)`, which a subclass does not override.
#[inline(never)]
fn invoke<V: Value>(class: &str, method: &str, this: &V, args: &[V]) -> Result<V> {
    V::global().get(class)?.get("prototype")?.get(method)?.call(this, args)
}
