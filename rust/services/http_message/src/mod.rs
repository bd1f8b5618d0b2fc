//! What `fetch` and the HTTP server share: the `gust-http` crate on the links of `net`.
//!
//! The objects that scripts get are their own records, so none has a property for its state.

#![allow(dead_code, reason = "a build may have only one of the two")]

pub mod body;
pub mod headers;
pub mod outgoing;
pub mod reader;

use gust_core::buffer::{self, contents};
use gust_core::classes::symbol;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{self, Table, Which};
use gust_core::{Call, tags};
use gust_engine::{Property, Result, Value, ValueExt};
use gust_http::Refusal;
use gust_http::head::{self, EMPTY_HEADER, Head, MAX_HEADERS};

use crate::Host;
use crate::ids::http_message::class::MESSAGE;
use crate::net::text::{latin1, native_copy};
use crate::sockets::record::{Field, Record};

/// The default `maxHeaderSize`.
pub const MAX_HEAD: u32 = 4096;

/// What a script's object is.
#[derive(Clone, Copy)]
pub enum Role {
    /// `Headers`.
    Headers,
    /// `Response`.
    Response,
    /// A response's `body`.
    Stream,
    /// What reads a body in pieces.
    Reader,
    /// `http.IncomingMessage`.
    Request,
    /// `http.ServerResponse`.
    Reply,
}

impl Role {
    /// Makes an object that has no tag yet the record for this role.
    #[inline(never)]
    pub fn adopt<H: Host>(self, object: H::Value) -> Record<H> {
        tags::mark(&object, MESSAGE, self as u32);
        object.set_internal(&H::Value::array());
        Record(object)
    }

    /// The record that a value is, if it has this role.
    #[inline(never)]
    pub fn find<H: Host>(self, value: &H::Value) -> Option<Record<H>> {
        (tags::state(value, MESSAGE) == Some(self as u32)).then(|| Record(value.clone()))
    }

    /// The record of a member's `this`.
    #[inline(never)]
    pub fn of<H: Host>(self, call: &Call<H>, which: Which) -> Result<Record<H>> {
        self.find(call.this)
            .ok_or_else(|| type_error::<H>(&[which.name(), " was called on the wrong object"]))
    }
}

/// Throws a `TypeError`.
#[inline(never)]
pub fn type_error<H: Host>(parts: &[&str]) -> gust_engine::Thrown {
    errors::throw::<H>(ErrorKind::Type, parts)
}

/// An `Error` with a `code`.
#[inline(never)]
pub fn coded_error<H: Host>(code: &str, message: &str) -> Result<H::Value> {
    let error = errors::create::<H>(ErrorKind::Error, &[message])?;
    error.put("code", H::Value::string(code));
    Ok(error)
}

/// The error for a message that was refused.
#[inline(never)]
pub fn refusal_error<H: Host>(refusal: Refusal) -> Result<H::Value> {
    coded_error::<H>(refusal.code(), refusal.text())
}

/// A prototype whose members are made on demand. Keep it for the run.
#[inline(never)]
pub fn prototype<H: Host>(table: Table<H>) -> H::Value {
    let prototype = H::Value::lazy_object();
    members::promise::<H>(&prototype, table);
    prototype
}

/// Defines the member whose key is a well-known symbol.
#[inline(never)]
pub fn put_symbol<V: Value>(object: &V, name: &str, value: V) -> Result {
    symbol(name).map(|key| object.define_by(&key, &value, Property::Hidden))
}

/// The two numbers in a field and the next.
#[inline(never)]
pub fn bits<H: Host>(record: &Record<H>, field: Field) -> [u32; 2] {
    [record.number(field).unwrap_or(0), record.number(field + 1).unwrap_or(0)]
}

/// Sets those.
#[inline(never)]
pub fn set_bits<H: Host>(record: &Record<H>, field: Field, [first, second]: [u32; 2]) {
    record.set_number(field, first);
    record.set_number(field + 1, second);
}

/// A copy of what follows `start` in a Buffer, or `undefined` if nothing does.
#[inline(never)]
pub fn rest_of<H: Host>(buffer: &H::Value, start: usize) -> Result<H::Value> {
    match contents(buffer).get(start..) {
        Some(rest @ [_, ..]) => buffer::resized::<H>(rest, rest.len()),
        _ => Ok(H::Value::undefined()),
    }
}

/// What came of taking a peer's bytes, unless something was thrown.
pub type Verdict<T = ()> = Result<core::result::Result<T, Refusal>>;

/// If the Buffer in `input` starts with a whole head, takes that off, and gives it to `accept` with
/// its list of headers. That must run no script code, so that the parser's room is not beneath it.
#[inline(never)]
pub fn read_head<H: Host>(
    (record, input): (&Record<H>, Field),
    is_request: bool,
    limit: u32,
    accept: &mut dyn FnMut(&Head, &H::Value) -> Result,
) -> Verdict {
    let (whole, mut room) = (record.get(input), [EMPTY_HEADER; MAX_HEADERS]);
    let bytes = native_copy(&whole, limit as usize)?;
    let head = match head::parse(&bytes, is_request, limit as usize, &mut room) {
        Ok(Some(head)) => head,
        other => return Ok(other.map(drop)),
    };
    record.set(input, &rest_of::<H>(&whole, head.length)?);
    // The headers can have its room.
    drop(whole);
    let list = H::Value::array();
    for header in head.headers {
        list.push(&latin1(header.name.as_bytes())?);
        list.push(&latin1(header.value)?);
    }
    accept(&head, &list).map(Ok)
}
