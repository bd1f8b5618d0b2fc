//! `console`. The formatting is in `inspect.js`, which writes through here piece by piece.

use gust_engine::{Result, Value, ValueExt};
use gust_hal::Stream;
use gust_hal::board::Names;

use crate::cache::{self, Cached};
use crate::{Host, Service, process};

/// `console`.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::CONSOLE, || {
        let native = H::Value::object();
        native.put("print", inspect::<H>()?);
        native.put("output", stream::<H>(Stream::Output));
        native.put("errors", stream::<H>(Stream::Error));
        native.method("now", process::now::<H>);
        cache::run_own::<H>("console.js", native)
    })
}

/// The function `print(write, values)` of `inspect.js`.
pub fn inspect<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::INSPECT, || {
        let native = H::Value::object();
        native.method("promiseState", |call| {
            Ok(match call.arg(0).promise_state() {
                Some((state, result)) => H::Value::array_of(&[H::Value::int(state as i32), result]),
                None => H::Value::undefined(),
            })
        });
        native.method("standIn", |call| stand_in::<H>(call.arg(0)));
        cache::run_own::<H>("inspect.js", native)
    })
}

/// What is shown in the place of an object, which may be the values of some of its accessors.
fn stand_in<H: Host>(object: &H::Value) -> Result<H::Value> {
    let Some(names) = H::Services::shown_accessors(object) else {
        return Ok(object.clone());
    };
    let shown = H::Value::instance_of(&object.get_prototype()?);
    for name in Names(names).each() {
        let name = str::from_utf8(name).unwrap_or_default();
        shown.put(name, object.get(name)?);
    }
    Ok(shown)
}

/// The global `print`.
pub fn print<H: Host>() -> Result<H::Value> {
    module::<H>()?.get("log")
}

/// A function that writes its argument to `stream`.
pub fn stream<H: Host>(stream: Stream) -> H::Value {
    fn write<H: Host>(stream: Stream, text: &H::Value) -> Result<H::Value> {
        write_string::<H>(stream, text);
        Ok(H::Value::undefined())
    }
    match stream {
        Stream::Output => H::Value::function(|call| write::<H>(Stream::Output, call.arg(0))),
        Stream::Error => H::Value::function(|call| write::<H>(Stream::Error, call.arg(0))),
    }
}

/// Writes a string of any length through a small buffer.
pub fn write_string<H: Host>(stream: Stream, text: &H::Value) {
    let mut chunk = heapless::Vec::<u8, 64, u8>::new();
    text.each_utf8_byte(&mut |byte| {
        if chunk.is_full() {
            H::write(stream, &chunk);
            chunk.clear();
        }
        let _ = chunk.push(byte);
    });
    H::write(stream, &chunk);
}
