//! Between a script's strings and the heads of text protocols.

use alloc::vec::Vec;
use core::cell::Cell;

use gust_core::buffer::contents;
use gust_engine::{Grow, Result, Value, ValueExt};

/// A copy of at most `limit` bytes of a Buffer. A parser needs a slice, which a script's memory is not.
#[inline(never)]
pub fn native_copy<V: Value>(buffer: &V, limit: usize) -> Result<Vec<u8>> {
    let (bytes, mut copy) = (contents(buffer), Vec::new());
    let bytes = bytes.get(..limit).unwrap_or(bytes);
    V::if_room(copy.grow_exactly(bytes.len()))?;
    bytes.iter().map(Cell::get).for_each(|byte| copy.push(byte));
    Ok(copy)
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
