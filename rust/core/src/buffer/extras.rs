//! The members that a lean build leaves out.

use gust_engine::{Builtin, Bytes, Result, Value, ValueExt};

use super::encoding::Encoding;
use super::numbers::{BIG_ENDIAN, field, load, store};
use super::search::order;
use super::{allocate, contents, making, move_bytes, this_bytes};
use crate::errors::{self, ErrorKind};
use crate::members::Which;
use crate::{Call, Host, args};

/// `inspect()` shows this many bytes.
const SHOWN: usize = 50;

/// The encodings of `utf8Slice`, `utf8Write` and the like, in the order of their rows.
const CODECS: [Encoding; 7] = [
    Encoding::Ascii,
    Encoding::Base64,
    Encoding::Base64Url,
    Encoding::Hex,
    Encoding::Latin1,
    Encoding::Utf16,
    Encoding::Utf8,
];
pub const SLICERS: &str =
    "asciiSlice base64Slice base64urlSlice hexSlice latin1Slice ucs2Slice utf8Slice";
pub const WRITERS: &str =
    "asciiWrite base64Write base64urlWrite hexWrite latin1Write ucs2Write utf8Write";

pub fn of<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    making::from_elements::<H>(call.args.len(), &|index| Ok(call.arg(index as usize).clone()))
}

pub fn copy_bytes_from<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let source = call.arg(0);
    let (Builtin::TypedArray(_), Some(span)) = (source.builtin(), source.span()) else {
        return Err(errors::must_be::<H>("copyBytesFrom: the view", "a typed array"));
    };
    let width = source.get("BYTES_PER_ELEMENT")?.as_small_int().unwrap_or(1) as usize;
    let in_bytes = |place, default, label| {
        Ok(args::index_or::<H>(call.arg(place), default, usize::MAX, label)?.saturating_mul(width))
    };
    let offset = in_bytes(1, 0, "copyBytesFrom: the offset")?;
    let length = in_bytes(2, span.length, "copyBytesFrom: the length")?;
    let view = H::Value::byte_view(&span)?;
    let bytes = memory::<H>(&view)?.get(offset..).unwrap_or_default();
    let copy = allocate::<H>(length.min(bytes.len()))?;
    move_bytes(bytes, contents(&copy));
    Ok(copy)
}

fn memory<H: Host>(view: &H::Value) -> Result<&Bytes> {
    view.bytes().ok_or_else(H::Value::script_heap_exhausted)
}

pub fn compare_two<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let bytes = |index| args::bytes::<H>(call.arg(index), "compare: each argument");
    Ok(H::Value::int(order(bytes(0)?, bytes(1)?) as i32))
}

pub fn compare<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let target = range::<H>(args::bytes::<H>(call.arg(0), "compare: the target")?, call, 1)?;
    Ok(H::Value::int(order(range::<H>(this_bytes::<H>(call)?, call, 3)?, target) as i32))
}

/// The part of `bytes` between the argument at `place` and the next.
fn range<'a, H: Host>(bytes: &'a Bytes, call: &Call<H>, place: usize) -> Result<&'a Bytes> {
    let start = args::index_or::<H>(call.arg(place), 0, usize::MAX, "compare: a start")?;
    let end =
        args::index_or::<H>(call.arg(place + 1), bytes.len(), bytes.len(), "compare: an end")?;
    Ok(bytes.get(start..end).unwrap_or_default())
}

/// `swap16`, `swap32` and `swap64`.
pub fn swap<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (bytes, width) = (this_bytes::<H>(call)?, 2 << which.index);
    if bytes.len() % width != 0 {
        let parts = [which.name(), ": the length must be a multiple of the width"];
        return Err(errors::throw::<H>(ErrorKind::Range, &parts));
    }
    bytes.chunks(width).for_each(|group| store(group, BIG_ENDIAN, load(group, 0)));
    Ok(call.this.clone())
}

/// `parent` and `offset`.
pub fn old_name<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    Ok(match (call.this.span(), which.index) {
        (Some(span), 0) => span.buffer,
        (Some(span), _) => H::Value::uint(span.offset as u32),
        (None, _) => H::Value::undefined(),
    })
}

pub fn inspect<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let more = bytes.len().saturating_sub(SHOWN);
    H::Value::string_from_chars(&|sink| {
        "<Buffer ".chars().for_each(&mut *sink);
        for (index, byte) in bytes.iter().take(SHOWN).enumerate() {
            if index > 0 {
                sink(' ');
            }
            gust_engine::text::hex_digits(byte.get())
                .into_iter()
                .for_each(|digit| sink(digit.into()));
        }
        if more > 0 {
            let count = errors::Decimal::new(more as u32);
            let parts = [" ... ", count.as_str(), " more byte", if more > 1 { "s" } else { "" }];
            parts.iter().for_each(|part| part.chars().for_each(&mut *sink));
        }
        sink('>');
    })
}

pub fn slice_as<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let bytes = this_bytes::<H>(call)?;
    let start = args::index_or::<H>(call.arg(0), 0, bytes.len(), "the start")?;
    let end = args::index_or::<H>(call.arg(1), bytes.len(), bytes.len(), "the end")?;
    CODECS[which.index % CODECS.len()].read(bytes.get(start..end).unwrap_or_default())
}

pub fn write_as<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    super::write_text::<H>(call, [call.arg(1), call.arg(2)], CODECS[which.index % CODECS.len()])
}

/// The rows of wide integers are `UInt`, `Uint` and `Int`, each as `LE` and then `BE`.
fn order_and_sign(which: Which) -> (u8, bool) {
    (if which.index % 2 == 1 { BIG_ENDIAN } else { 0 }, which.index >= 4)
}

/// The field that the offset at `place`, and the width after it, name. And the offset after that.
fn sized_field<'a, H: Host>(call: &Call<'a, H>, place: usize) -> Result<(&'a Bytes, usize)> {
    args::number::<H>(call.arg(place), "the offset")?;
    match args::integer::<H>(call.arg(place + 1), "byteLength")? {
        width @ 1..=6 => field::<H>(call, call.arg(place), width as usize),
        _ => Err(errors::out_of_range::<H>("byteLength")),
    }
}

pub fn read_sized<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (format, is_signed) = order_and_sign(which);
    let (field, _) = sized_field::<H>(call, 0)?;
    let unused = if is_signed { 64 - 8 * field.len() } else { 0 };
    Ok(H::Value::number(((load(field, format) as i64) << unused >> unused) as f64))
}

pub fn write_sized<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (format, is_signed) = order_and_sign(which);
    let value = args::number::<H>(call.arg(0), "the value")?;
    let (field, end) = sized_field::<H>(call, 1)?;
    let count = 1_i64 << (8 * field.len());
    let least = if is_signed { -count / 2 } else { 0 };
    if value < least as f64 || value > (least + count - 1) as f64 {
        return Err(errors::out_of_range::<H>("the value"));
    }
    store(field, format, value as i64 as u64);
    Ok(H::Value::uint(end as u32))
}

pub fn read_big<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (format, is_signed) = order_and_sign(which);
    H::Value::big_int(load(field::<H>(call, call.arg(0), 8)?.0, format), is_signed)
}

pub fn write_big<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (format, is_signed) = order_and_sign(which);
    let bits = call.arg(0).big_int_bits();
    let bits = bits.ok_or_else(|| errors::must_be::<H>("the value", "a BigInt"))?;
    if !H::Value::big_int(bits, is_signed)?.is(call.arg(0)) {
        return Err(errors::out_of_range::<H>("the value"));
    }
    let (field, end) = field::<H>(call, call.arg(1), 8)?;
    store(field, format, bits);
    Ok(H::Value::uint(end as u32))
}
