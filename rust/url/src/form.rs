//! `application/x-www-form-urlencoded`, the usual form of a query.

use crate::percent::{self, Set};
use crate::text::{cut, pieces};

const FORM: Set = Set(b"\"#<>?`{}/:;=@[\\]^|$%&+,!'()~");

/// Each name and value, still encoded.
pub fn pairs(query: &str) -> impl Iterator<Item = [&str; 2]> {
    pieces(query, b'&').filter(|pair| !pair.is_empty()).map(|pair| {
        let (name, value) = cut(pair, b'=');
        [name, value.unwrap_or_default()]
    })
}

/// The bytes that a name or a value stands for. They should be UTF-8, but may not be.
pub fn decode(text: &str) -> impl Iterator<Item = u8> {
    percent::decode(text, b' ')
}

/// Passes on what stands for one byte of a name or a value.
pub fn encode(byte: u8, sink: &mut dyn FnMut(char)) {
    if byte == b' ' { sink('+') } else { FORM.encode_byte(byte, sink) }
}
