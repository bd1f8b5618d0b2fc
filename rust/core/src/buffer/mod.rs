//! `Buffer`: its members, and what other modules use to make and read one.

pub mod encoding;
#[cfg(feature = "node-extras")]
mod extras;
mod making;
mod numbers;
mod search;

use encoding::Encoding;
use gust_engine::{Bytes, Result, Span, Value, ValueExt};

use crate::cache::{self, Cached};
use crate::members::{self, Table, Which, methods, table};
use crate::{Call, Host, args, errors};

const MAX_LENGTH: usize = (1 << 30) - 1;
/// Node's default. Gust has no pool, and never reads it.
const POOL_SIZE: i32 = 8192;

/// `require('buffer')`.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::BUFFER, || {
        let module = H::Value::object();
        module.put("Buffer", class::<H>()?);
        Ok(module)
    })
}

/// `Buffer`.
pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::BUFFER_CLASS, || {
        let base = H::Value::global().get("Uint8Array")?;
        let inherited = base.get("prototype")?;
        let prototype = cache::once::<H>(Cached::BUFFER_PROTOTYPE, || Ok(H::Value::lazy_object()))?;
        let class = H::Value::constructor(making::construct::<H>);
        members::join_class("Buffer", &class, &prototype);
        if cfg!(feature = "node-extras") {
            class.put("poolSize", H::Value::int(POOL_SIZE));
        }
        class.set_prototype(&base);
        prototype.set_prototype(&inherited);
        members::promise::<H>(&class, statics::<H>());
        members::promise::<H>(&prototype, prototype_members::<H>());
        Ok(class)
    })
}

fn statics<H: Host>() -> Table<H> {
    table![
        methods("from", making::from::<H>),
        methods("alloc allocUnsafe allocUnsafeSlow", making::alloc::<H>),
        methods("concat", making::concat::<H>),
        methods("byteLength", making::byte_length::<H>),
        #[cfg(feature = "node-extras")]
        methods("compare", extras::compare_two::<H>),
        methods::<H>("isBuffer", |call, _| {
            call.arg(0).is_instance_of(&class::<H>()?).map(H::Value::boolean)
        }),
        #[cfg(feature = "node-extras")]
        methods::<H>("isEncoding", |call, _| {
            Ok(H::Value::boolean(Encoding::find(call.arg(0)).is_some()))
        }),
        #[cfg(feature = "node-extras")]
        methods("of", extras::of::<H>),
        #[cfg(feature = "node-extras")]
        methods("copyBytesFrom", extras::copy_bytes_from::<H>),
    ]
}

fn prototype_members<H: Host>() -> Table<H> {
    table![
        methods(numbers::READERS, numbers::read::<H>),
        methods(numbers::WRITERS, numbers::write::<H>),
        methods("toString toLocaleString", to_string::<H>),
        methods("write", write::<H>),
        methods("fill", fill::<H>),
        methods("copy", copy::<H>),
        methods("slice subarray", slice::<H>),
        methods("toJSON", to_json::<H>),
        methods(search::FINDERS, search::find::<H>),
        methods("equals", search::equals::<H>),
        #[cfg(feature = "node-extras")]
        methods("compare", extras::compare::<H>),
        #[cfg(feature = "node-extras")]
        methods("swap16 swap32 swap64", extras::swap::<H>),
        #[cfg(feature = "node-extras")]
        methods(
            "readUIntLE readUIntBE readUintLE readUintBE readIntLE readIntBE",
            extras::read_sized::<H>
        ),
        #[cfg(feature = "node-extras")]
        methods(
            "writeUIntLE writeUIntBE writeUintLE writeUintBE writeIntLE writeIntBE",
            extras::write_sized::<H>
        ),
        #[cfg(feature = "node-extras")]
        methods(
            "readBigUInt64LE readBigUInt64BE readBigUint64LE readBigUint64BE \
             readBigInt64LE readBigInt64BE",
            extras::read_big::<H>
        ),
        #[cfg(feature = "node-extras")]
        methods(
            "writeBigUInt64LE writeBigUInt64BE writeBigUint64LE writeBigUint64BE \
             writeBigInt64LE writeBigInt64BE",
            extras::write_big::<H>
        ),
        #[cfg(feature = "node-extras")]
        methods(extras::SLICERS, extras::slice_as::<H>),
        #[cfg(feature = "node-extras")]
        methods(extras::WRITERS, extras::write_as::<H>),
        #[cfg(feature = "node-extras")]
        methods("inspect", extras::inspect::<H>),
        #[cfg(feature = "node-extras")]
        members::accessors("parent offset", extras::old_name::<H>),
    ]
}

/// Makes a Buffer of a `Uint8Array`.
#[inline(never)]
fn adopt<H: Host>(array: H::Value) -> Result<H::Value> {
    class::<H>()?;
    cache::peek::<H>(Cached::BUFFER_PROTOTYPE).inspect(|prototype| array.set_prototype(prototype));
    Ok(array)
}

/// A zeroed Buffer.
pub fn allocate<H: Host>(length: usize) -> Result<H::Value> {
    let array = (length <= MAX_LENGTH).then(|| H::Value::byte_array(length)).flatten();
    adopt::<H>(array.ok_or_else(H::Value::script_heap_exhausted)?)
}

/// A Buffer that shares memory.
fn view<H: Host>(span: &Span<H::Value>) -> Result<H::Value> {
    adopt::<H>(H::Value::byte_view(span)?)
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
    adopt::<H>(encoding.to_byte_array(text)?)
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

/// An optional position that is converted as the language would, with 0 for `NaN`.
#[inline(never)]
fn whole_number<V: Value>(given: &V, omitted: usize) -> Result<isize> {
    Ok(if given.is_undefined() { omitted as isize } else { given.coerce_to_number()? as isize })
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

fn to_string<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let encoding = Encoding::named::<H>(call.arg(0))?;
    let start = clamped::<H>(call.arg(1), 0, bytes, "toString: start")?;
    let end = clamped::<H>(call.arg(2), bytes.len(), bytes, "toString: end")?;
    let mut range = bytes.get(start..end).unwrap_or_default();
    if encoding == Encoding::Ascii {
        // zephyr.js made a C string of it.
        range = range.split(|byte| byte.get() & 0x7f == 0).next().unwrap_or_default();
    }
    encoding.read(range)
}

fn write<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (positions, encoding) = positions_and_encoding::<H>(call)?;
    write_text::<H>(call, positions, encoding)
}

fn write_text<H: Host>(
    call: &Call<H>,
    [offset, length]: [&H::Value; 2],
    encoding: Encoding,
) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("write: the text", "a string"));
    }
    let offset = args::index_or::<H>(offset, 0, bytes.len(), "write: offset")?;
    let length = args::index_or::<H>(length, bytes.len(), usize::MAX, "write: length")?;
    let space = bytes.get(offset..).unwrap_or_default();
    let written = encoding.write(call.arg(0), space.get(..length).unwrap_or(space));
    Ok(H::Value::uint(written as u32))
}

fn fill<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let ([offset, end], encoding) = positions_and_encoding::<H>(call)?;
    let offset = args::index_or::<H>(offset, 0, usize::MAX, "fill: offset")?;
    let end = clamped::<H>(end, bytes.len(), bytes, "fill: end")?;
    repeat::<H>(call.arg(0), encoding, bytes.get(offset..end).unwrap_or_default())?;
    Ok(call.this.clone())
}

/// The bytes of a string, or those given, as a byte array.
fn pattern<H: Host>(value: &H::Value, encoding: Encoding) -> Result<H::Value> {
    if value.is_string() { encode::<H>(value, encoding) } else { bytes::<H>(value, "the value") }
}

/// Fills `range` with a string, with bytes, or with the four bytes of a number.
fn repeat<H: Host>(value: &H::Value, encoding: Encoding, range: &Bytes) -> Result {
    let pattern = match args::wrapped(value) {
        Some(number) => from_slice::<H>(&number.to_be_bytes())?,
        None => pattern::<H>(value, encoding)?,
    };
    let pattern = contents(&pattern);
    if pattern.is_empty() {
        range.iter().for_each(|cell| cell.set(0));
    } else {
        // The pattern may be part of this buffer, so the repeats come from its first copy.
        move_bytes(pattern, range);
        range.iter().skip(pattern.len()).zip(range).for_each(|(to, from)| to.set(from.get()));
    }
    Ok(())
}

fn slice<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let size = this_bytes::<H>(call)?.len();
    let position = |given, omitted| {
        let index = whole_number(given, omitted)?;
        Ok(if index < 0 { size.saturating_add_signed(index) } else { size.min(index as usize) })
    };
    let start = position(call.arg(0), 0)?;
    let length = position(call.arg(1), size)?.saturating_sub(start);
    let whole = call.this.span().ok_or_else(|| errors::must_be::<H>("this", "a Buffer"))?;
    view::<H>(&Span { offset: whole.offset + start, length, ..whole })
}

fn to_json<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (json, data) = (H::Value::object(), H::Value::array());
    this_bytes::<H>(call)?.iter().for_each(|byte| data.push(&H::Value::int(byte.get().into())));
    json.put("type", H::Value::string("Buffer"));
    json.put("data", data);
    Ok(json)
}

fn copy<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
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
