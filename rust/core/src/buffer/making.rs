//! The `Buffer` constructor, and its static functions.

use gust_engine::{Builtin, Kind, Result, Span, Value, ValueExt};

use super::encoding::Encoding;
use super::{
    MAX_LENGTH, allocate, contents, copy_of, encode, move_bytes, repeat, resized, view,
    whole_number,
};
use crate::members::Which;
use crate::{Call, Host, args, errors};

pub fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let value = call.arg(0);
    if let Some(size) = value.as_number() {
        return allocate::<H>((size + 0.5) as usize);
    }
    if value.is_string() {
        return encode::<H>(value, Encoding::named::<H>(call.arg(1))?);
    }
    // The inherited methods make their results with these three arguments too.
    share::<H>(call).unwrap_or_else(|| copy_of::<H>(value, "Buffer: the argument"))
}

/// A view of part of the first argument, if that is an `ArrayBuffer`.
fn share<H: Host>(call: &Call<H>) -> Option<Result<H::Value>> {
    let Span { buffer, length: size, .. } = call.arg(0).span()?;
    buffer.is(call.arg(0)).then(|| {
        let refuse = || errors::out_of_range::<H>("Buffer: the offset or the length");
        let offset = whole_number(call.arg(1), 0)? as usize;
        let rest = size.checked_sub(offset).ok_or_else(refuse)?;
        let length = whole_number(call.arg(2), rest)?.max(0) as usize;
        if length > rest {
            return Err(refuse());
        }
        view::<H>(&Span { buffer, offset, length })
    })
}

pub fn from<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    if let Some(shared) = share::<H>(call) {
        return shared;
    }
    let mut value = call.arg(0).clone();
    if let Some(bytes) = value.bytes() {
        return resized::<H>(bytes, bytes.len());
    }
    if value.kind() == Kind::Object {
        if cfg!(feature = "node-extras") {
            value = primitive_text(&value)?.unwrap_or(value);
        }
        if !value.is_string() && value.get("type")?.to_name() == "Buffer" {
            value = value.get("data")?;
        }
    }
    if value.is_string() {
        // As in Node.js, so that `texts.map(Buffer.from)` works.
        let name = Some(call.arg(1)).filter(|name| name.is_string() && name.is_truthy());
        return encode::<H>(&value, Encoding::named::<H>(name.unwrap_or(call.undefined))?);
    }
    let length = if value.kind() == Kind::Object { value.get("length")?.as_number() } else { None };
    let length = length.ok_or_else(|| {
        errors::must_be::<H>("Buffer.from: the argument", "a string, an ArrayBuffer or a list")
    })?;
    from_elements::<H>(length as usize, &|index| value.get_index(index))
}

/// The string that an object stands for by `valueOf` or `Symbol.toPrimitive`, if any.
fn primitive_text<V: Value>(object: &V) -> Result<Option<V>> {
    if object.builtin() == Builtin::Array {
        return Ok(None);
    }
    let to_primitive = V::global().get("Symbol")?.get("toPrimitive")?;
    for key in [V::string("valueOf"), to_primitive] {
        let convert = object.get_by(&key)?;
        if convert.is_function() {
            let converted = convert.call(object, &[V::string("string")])?;
            if converted.is_string() {
                return Ok(Some(converted));
            }
        }
    }
    Ok(None)
}

/// A Buffer of elements that are converted as assignment converts them.
pub fn from_elements<H: Host>(
    length: usize,
    element: &dyn Fn(u32) -> Result<H::Value>,
) -> Result<H::Value> {
    let buffer = allocate::<H>(length)?;
    for (index, cell) in (0..).zip(contents(&buffer)) {
        let element = element(index)?;
        cell.set(match element.as_small_int() {
            Some(small) => small as u8,
            None => args::wrap(element.coerce_to_number()?) as u8,
        });
    }
    Ok(buffer)
}

pub fn alloc<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let buffer = allocate::<H>(size::<H>(call.arg(0))?)?;
    let (fill, bytes) = (call.arg(1), contents(&buffer));
    if let Some(number) = args::wrapped(fill) {
        bytes.iter().for_each(|cell| cell.set(number as u8));
    } else if !fill.is_undefined() {
        repeat::<H>(fill, Encoding::named::<H>(call.arg(2))?, bytes)?;
    }
    Ok(buffer)
}

fn size<H: Host>(value: &H::Value) -> Result<usize> {
    args::number::<H>(value, "Buffer: the size")?;
    args::index_or::<H>(value, 0, MAX_LENGTH, "Buffer: the size")
}

pub fn concat<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let list = call.arg(0);
    let count = list.array_length();
    let count = count.ok_or_else(|| errors::must_be::<H>("Buffer.concat: the list", "an array"))?;
    // Copies as much as fits, and gives the length of the whole.
    let join = |target: &gust_engine::Bytes| {
        (0..count).try_fold(0_usize, |offset, index| {
            let part = list.get_index(index)?;
            let part = args::bytes::<H>(&part, "Buffer.concat: each part")?;
            move_bytes(part, target.get(offset..).unwrap_or_default());
            Ok(offset.saturating_add(part.len()))
        })
    };
    let length = match call.arg(1) {
        given if given.is_undefined() || count == 0 => join(&[])?,
        given => size::<H>(given)?,
    };
    let buffer = allocate::<H>(length)?;
    join(contents(&buffer))?;
    Ok(buffer)
}

pub fn byte_length<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let value = call.arg(0);
    let length = match value.span() {
        Some(span) => span.length,
        None if value.is_string() => Encoding::named::<H>(call.arg(1))?.estimate(value),
        None => return Err(errors::must_be::<H>("byteLength: the argument", "a string or bytes")),
    };
    Ok(H::Value::uint(length as u32))
}
