//! The text of a handshake, at either end.

use alloc::vec::Vec;
use core::cell::Cell;

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::elements;
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_websocket::url::is_header_unit;

use super::connection::{Connection, HEAD};
use crate::Host;
use crate::net::link::Link;
use crate::sockets::script;

pub const MAX_LENGTH: usize = 4096;
pub const MAX_HEADERS: usize = 40;

/// Adds a chunk to a connection's head, and copies as much of that as a head may be.
/// The parser needs a slice, which a script's memory is not.
#[inline(never)]
pub fn gather<H: Host>(connection: &Connection<H>, chunk: &H::Value) -> Result<Vec<u8>> {
    let head = script::joined::<H>(&connection.get(HEAD), chunk)?;
    connection.set(HEAD, &head);
    let (head, mut bytes) = (contents(&head), Vec::new());
    let head = head.get(..MAX_LENGTH).unwrap_or(head);
    H::Value::if_room(bytes.grow_exactly(head.len()))?;
    head.iter().map(Cell::get).for_each(|byte| bytes.push(byte));
    Ok(bytes)
}

/// Header text, with one character for each byte, as in Node.js.
#[inline(never)]
pub fn latin1<V: Value>(bytes: &[u8]) -> Result<V> {
    V::string_from_units(&|sink| bytes.iter().for_each(|&byte| sink(byte.into())))
}

/// The name of a header in lower case.
#[inline(never)]
pub fn lower_case<V: Value>(name: &V) -> Result<V> {
    V::string_from_chars(&|sink| name.each_char(&mut |it| sink(it.to_ascii_lowercase())))
}

/// A template with each `%` replaced by the next of some strings.
#[inline(never)]
pub fn fill<V: Value>(template: &str, strings: &[&V]) -> Result<V> {
    V::string_from_units(&|sink| {
        let mut strings = strings.iter();
        template.bytes().for_each(|byte| match byte {
            b'%' => strings.next().into_iter().for_each(|string| string.each_unit(sink)),
            _ => sink(byte.into()),
        });
    })
}

/// Whether every UTF-16 code unit of a string passes a test.
#[inline(never)]
pub fn all_units<V: Value>(text: &V, test: fn(u16) -> bool) -> bool {
    let mut all = true;
    text.each_unit(&mut |unit| all &= test(unit));
    all
}

/// Checks text for a head, which it must not be able to break out of.
#[inline(never)]
pub fn check<H: Host>(text: &H::Value, label: &str) -> Result {
    if !text.is_string() {
        return Err(errors::must_be::<H>(label, "a string"));
    } else if !all_units(text, is_header_unit) {
        let problem = " must hold no line break or other control character";
        return Err(errors::throw::<H>(ErrorKind::Type, &[label, problem]));
    }
    Ok(())
}

/// Whether a list of subprotocols has this one.
#[inline(never)]
pub fn includes<V: Value>(list: &V, protocol: &V) -> bool {
    elements(list).any(|offered| offered.is(protocol))
}

#[inline(never)]
pub fn write<H: Host>(link: &Link<H>, head: &H::Value, encoding: Encoding) -> Result {
    link.write(contents(&encoding.to_byte_array(head)?), &H::Value::undefined()).map(drop)
}
