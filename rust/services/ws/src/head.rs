//! The text of a handshake, at either end.

use alloc::vec::Vec;

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::elements;
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Result, Value, ValueExt};
use gust_websocket::url::is_header_unit;

use super::connection::{Connection, HEAD};
use crate::Host;
use crate::net::link::Link;
use crate::net::text::native_copy;
pub use crate::net::text::{all_units, fill, latin1, lower_case};
use crate::sockets::script;

pub const MAX_LENGTH: usize = 4096;
pub const MAX_HEADERS: usize = 40;

/// Adds a chunk to a connection's head, and copies as much of that as a head may be.
#[inline(never)]
pub fn gather<H: Host>(connection: &Connection<H>, chunk: &H::Value) -> Result<Vec<u8>> {
    let head = script::joined::<H>(&connection.get(HEAD), chunk)?;
    connection.set(HEAD, &head);
    native_copy(&head, MAX_LENGTH)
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
