//! `Buffer`. The methods that touch bytes are native; `buffer.js` has the constructor and the rest.

mod encoding;
mod numbers;

use gust_engine::{Bytes, Result, Value, ValueExt};

use crate::cache::{self, Cached};
use crate::{Call, Host, args, errors};
use encoding::Encoding;

const MAX_LENGTH: usize = (1 << 30) - 1;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Buffer, || {
        let native = H::Value::object();
        native.method("allocate", |call| {
            allocate::<H>(args::index_or::<H>(call.arg(0), 0, MAX_LENGTH, "Buffer: the size")?)
        });
        native
            .method("encode", |call| encode::<H>(call.arg(0), Encoding::named::<H>(call.arg(1))?));
        native.method("fromBytes", |call| copy_of::<H>(call.arg(0), "Buffer: the argument"));
        native.method("byteLength", |call| {
            Ok(H::Value::uint(Encoding::named::<H>(call.arg(1))?.length(call.arg(0)) as u32))
        });

        let prototype = H::Value::object();
        prototype.method("toString", to_string::<H>);
        prototype.method("write", write::<H>);
        prototype.method("fill", fill::<H>);
        prototype.method("copy", copy::<H>);
        numbers::install::<H>(&prototype);
        native.put("prototype", prototype);
        cache::run_own::<H>("buffer.js", native)
    })
}

/// A zeroed Buffer.
pub fn allocate<H: Host>(length: usize) -> Result<H::Value> {
    let prototype = cache::once::<H>(Cached::BufferPrototype, || {
        module::<H>()?.get("Buffer")?.get("prototype")
    })?;
    let buffer = (length <= MAX_LENGTH).then(|| H::Value::byte_array(length)).flatten();
    let buffer = buffer.ok_or_else(H::Value::script_heap_exhausted)?;
    buffer.set_prototype(&prototype);
    Ok(buffer)
}

/// The memory of a value that is known to be a Buffer.
pub fn contents<V: Value>(buffer: &V) -> &Bytes {
    buffer.bytes().unwrap_or_default()
}

/// A Buffer that holds a copy of `bytes`.
pub fn from_slice<H: Host>(bytes: &[u8]) -> Result<H::Value> {
    let buffer = allocate::<H>(bytes.len())?;
    contents(&buffer).iter().zip(bytes).for_each(|(cell, &byte)| cell.set(byte));
    Ok(buffer)
}

/// A new Buffer with the bytes of a Buffer, a `Uint8Array` or an array of numbers.
pub fn copy_of<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    if let Some(bytes) = value.bytes() {
        return resized::<H>(bytes, bytes.len());
    }
    let length =
        value.array_length().ok_or_else(|| errors::must_be::<H>(label, "a Buffer or an array"))?;
    let buffer = allocate::<H>(length as usize)?;
    for (index, cell) in (0..).zip(contents(&buffer)) {
        cell.set(args::wrapped(&value.get_index(index)?).unwrap_or(0) as u8);
    }
    Ok(buffer)
}

/// A Buffer of `length` that starts with a copy of `bytes`.
pub fn resized<H: Host>(bytes: &Bytes, length: usize) -> Result<H::Value> {
    let buffer = allocate::<H>(length)?;
    move_bytes(bytes, contents(&buffer));
    Ok(buffer)
}

/// A `Bytes` argument as a byte array: the same one, if it is one.
pub fn bytes<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    if value.bytes().is_some() { Ok(value.clone()) } else { copy_of::<H>(value, label) }
}

/// Likewise for a `Data` argument, which may also be a string.
pub fn data<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    if value.is_string() { encode::<H>(value, Encoding::Utf8) } else { bytes::<H>(value, label) }
}

fn encode<H: Host>(text: &H::Value, encoding: Encoding) -> Result<H::Value> {
    let buffer = allocate::<H>(encoding.length(text))?;
    encoding.write(text, contents(&buffer));
    Ok(buffer)
}

/// Copies as much as both hold. They may overlap.
pub fn move_bytes(source: &Bytes, target: &Bytes) {
    let pairs = target.iter().zip(source);
    if target.as_ptr() <= source.as_ptr() {
        pairs.for_each(|(to, from)| to.set(from.get()));
    } else {
        pairs.rev().for_each(|(to, from)| to.set(from.get()));
    }
}

fn this_bytes<'a, H: Host>(call: &Call<'a, H>) -> Result<&'a Bytes> {
    args::bytes::<H>(call.this, "this")
}

/// An optional position, held within `bytes`.
fn clamped<H: Host>(value: &H::Value, default: usize, bytes: &Bytes, label: &str) -> Result<usize> {
    Ok((args::integer_or::<H>(value, default as i32, label)?.max(0) as usize).min(bytes.len()))
}

/// Splits the arguments after the first into two positions and an encoding, which may come early.
fn positions_and_encoding<'a, H: Host>(
    call: &Call<'a, H>,
) -> Result<([&'a H::Value; 2], Encoding)> {
    let (positions, encoding) = match call.args {
        [_, encoding] if encoding.is_string() => ([call.undefined; 2], encoding),
        [_, first, encoding] if encoding.is_string() => ([first, call.undefined], encoding),
        _ => ([call.arg(1), call.arg(2)], call.arg(3)),
    };
    Ok((positions, Encoding::named::<H>(encoding)?))
}

fn to_string<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let encoding = Encoding::named::<H>(call.arg(0))?;
    let start = clamped::<H>(call.arg(1), 0, bytes, "toString: start")?;
    let end = clamped::<H>(call.arg(2), bytes.len(), bytes, "toString: end")?;
    encoding.read(bytes.get(start..end).unwrap_or_default())
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("write: the text", "a string"));
    }
    let ([offset, length], encoding) = positions_and_encoding::<H>(call)?;
    let offset = args::index_or::<H>(offset, 0, bytes.len(), "write: offset")?;
    let length = args::index_or::<H>(length, bytes.len(), usize::MAX, "write: length")?;
    let space = bytes.get(offset..).unwrap_or_default();
    let written = encoding.write(call.arg(0), space.get(..length).unwrap_or(space));
    Ok(H::Value::uint(written as u32))
}

fn fill<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let ([offset, end], encoding) = positions_and_encoding::<H>(call)?;
    let offset = args::index_or::<H>(offset, 0, usize::MAX, "fill: offset")?;
    let end = clamped::<H>(end, bytes.len(), bytes, "fill: end")?;
    let value = call.arg(0);
    let pattern = match args::wrapped(value) {
        Some(number) => from_slice::<H>(&number.to_be_bytes())?,
        None if value.is_string() => encode::<H>(value, encoding)?,
        None => data::<H>(value, "fill: the value")?,
    };

    let (pattern, range) = (contents(&pattern), bytes.get(offset..end).unwrap_or_default());
    if pattern.is_empty() {
        range.iter().for_each(|cell| cell.set(0));
    } else {
        // The pattern may be part of this buffer, so the repeats come from its first copy.
        move_bytes(pattern, range);
        range.iter().skip(pattern.len()).zip(range).for_each(|(to, from)| to.set(from.get()));
    }
    Ok(call.this.clone())
}

fn copy<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let source = this_bytes::<H>(call)?;
    let target = args::bytes::<H>(call.arg(0), "copy: the target")?;
    let target_start = args::index_or::<H>(call.arg(1), 0, target.len(), "copy: targetStart")?;
    let start = args::index_or::<H>(call.arg(2), 0, source.len(), "copy: sourceStart")?;
    let end = args::index_or::<H>(call.arg(3), source.len(), source.len(), "copy: sourceEnd")?;
    let source =
        source.get(start..end).ok_or_else(|| errors::out_of_range::<H>("copy: sourceEnd"))?;
    let target = target.get(target_start..target_start + source.len());
    move_bytes(
        source,
        target.ok_or_else(|| errors::out_of_range::<H>("copy: the end in the target"))?,
    );
    Ok(H::Value::uint(source.len() as u32))
}
