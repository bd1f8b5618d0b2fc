//! The forms that the arguments of `fs` take.

use gust_core::buffer::encoding::Encoding;
use gust_core::{args, buffer, errors};
use gust_engine::{Bytes, Kind, Result, Value, ValueExt};

use super::super::model::Mode;
use crate::Host;

/// The largest file that littlefs can hold.
pub const MAX_SIZE: usize = i32::MAX as usize;

/// A number from 0 to `max` without its fraction, or `None` for `undefined` and `null`.
#[inline(never)]
pub fn index<H: Host>(value: &H::Value, max: usize, label: &str) -> Result<Option<u32>> {
    if value.is_nullish() {
        return Ok(None);
    }
    match args::number::<H>(value, label)? {
        number if number > -1.0 && number as u32 as usize <= max => Ok(Some(number as u32)),
        _ => Err(errors::out_of_range::<H>(label)),
    }
}

pub fn position<H: Host>(value: &H::Value) -> Result<Option<u32>> {
    index::<H>(value, MAX_SIZE, "the position")
}

#[inline(never)]
pub fn part<'a, H: Host>(
    bytes: &'a Bytes,
    offset: &H::Value,
    length: &H::Value,
) -> Result<&'a Bytes> {
    let start = index::<H>(offset, bytes.len(), "the offset")?.unwrap_or(0);
    let rest = bytes.get(start as usize..).unwrap_or_default();
    let length = index::<H>(length, rest.len(), "the length")?;
    Ok(length.and_then(|length| rest.get(..length as usize)).unwrap_or(rest))
}

#[inline(never)]
pub fn mode<H: Host>(flag: &H::Value, default: Mode) -> Result<Mode> {
    if flag.is_undefined() {
        return Ok(default);
    }
    args::position(&flag.to_name(), Mode::FLAGS)
        .map(Mode::of_flag)
        .ok_or_else(|| errors::must_be::<H>("the flag", "r, r+, w, w+, a or a+"))
}

/// A property of the options, if they are an object.
#[inline(never)]
pub fn option<V: Value>(options: &V, key: &str) -> Result<V> {
    if options.kind() == Kind::Object { options.get(key) } else { Ok(V::undefined()) }
}

/// The encoding in options that may be just that. An unknown one is refused before anything is done.
#[inline(never)]
pub fn encoding_option<H: Host>(options: &H::Value) -> Result<H::Value> {
    let name = match options.kind() {
        Kind::Object => option(options, "encoding")?,
        _ if options.is_string() || !options.is_truthy() => options.clone(),
        _ => return Err(errors::must_be::<H>("the options", "an encoding or an object")),
    };
    encoding::<H>(&name).map(|_| name)
}

fn encoding<H: Host>(name: &H::Value) -> Result<Encoding> {
    if name.is_truthy() { Encoding::named::<H>(name) } else { Ok(Encoding::Utf8) }
}

/// A byte array with the data, which may be a string.
#[inline(never)]
pub fn data<H: Host>(value: &H::Value, encoding_name: &H::Value) -> Result<H::Value> {
    match value.is_string() {
        true => encoding::<H>(encoding_name)?.to_byte_array(value),
        false => buffer::bytes::<H>(value, "the data"),
    }
}
