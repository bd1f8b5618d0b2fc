//! `readUInt16LE`, `writeFloatBE` and the like.

use gust_engine::{Bytes, Result, Value, ValueExt};

use super::this_bytes;
use crate::{Call, Host, args, errors};

// A format is its width in bytes, plus these flags.
const WIDTH: u8 = 0x0f;
const SIGNED: u8 = 0x10;
const FLOAT: u8 = 0x20;
const BIG_ENDIAN: u8 = 0x40;

/// `buffer.js` adds the `Uint` spellings.
pub fn install<H: Host>(prototype: &H::Value) {
    macro_rules! formats {
        ($($name:literal => $format:expr,)+) => {$(
            prototype.method(concat!("read", $name), |call| read::<H>(call, $format));
            prototype.method(concat!("write", $name), |call| write::<H>(call, $format));
        )+};
    }
    formats! {
        "UInt8" => 1,
        "UInt16LE" => 2,
        "UInt16BE" => 2 | BIG_ENDIAN,
        "UInt32LE" => 4,
        "UInt32BE" => 4 | BIG_ENDIAN,
        "Int8" => 1 | SIGNED,
        "Int16LE" => 2 | SIGNED,
        "Int16BE" => 2 | SIGNED | BIG_ENDIAN,
        "Int32LE" => 4 | SIGNED,
        "Int32BE" => 4 | SIGNED | BIG_ENDIAN,
        "FloatLE" => 4 | FLOAT,
        "FloatBE" => 4 | FLOAT | BIG_ENDIAN,
        "DoubleLE" => 8 | FLOAT,
        "DoubleBE" => 8 | FLOAT | BIG_ENDIAN,
    }
}

/// The bytes of one number, and the offset after them.
#[inline(always)]
fn field<'a, H: Host>(call: &Call<'a, H>, offset: &H::Value, format: u8) -> Result<(&'a Bytes, usize)> {
    let bytes = this_bytes::<H>(call)?;
    let start = match offset.as_small_int() {
        Some(small) => small,
        None => args::integer_or::<H>(offset, 0, "the offset")?,
    } as u32 as usize;
    let end = start.saturating_add(usize::from(format & WIDTH));
    let field = bytes.get(start..end).ok_or_else(|| errors::out_of_range::<H>("the offset"))?;
    Ok((field, end))
}

#[inline(never)]
fn read<H: Host>(call: &Call<H>, format: u8) -> Result<H::Value> {
    let (field, _) = field::<H>(call, call.arg(0), format)?;
    let append = |bits: u64, cell: &core::cell::Cell<u8>| bits << 8 | u64::from(cell.get());
    let bits = match format & BIG_ENDIAN {
        0 => field.iter().rfold(0, append),
        _ => field.iter().fold(0, append),
    };
    Ok(match (format & (SIGNED | FLOAT), field.len()) {
        (0, _) => H::Value::uint(bits as u32),
        (SIGNED, width) => {
            let unused = 32 - 8 * width as u32;
            H::Value::int((bits as i32).wrapping_shl(unused).wrapping_shr(unused))
        }
        (_, 4) => H::Value::number(f32::from_bits(bits as u32).into()),
        _ => H::Value::number(f64::from_bits(bits)),
    })
}

#[inline(never)]
fn write<H: Host>(call: &Call<H>, format: u8) -> Result<H::Value> {
    let value = call.arg(0);
    let bits = match format & (FLOAT | 8) {
        0 => args::wrapped(value).map(u64::from),
        FLOAT => value.as_number().map(|number| (number as f32).to_bits().into()),
        _ => value.as_number().map(f64::to_bits),
    };
    let bits = bits.ok_or_else(|| errors::must_be::<H>("the value", "a number"))?;
    let (field, end) = field::<H>(call, call.arg(1), format)?;
    let store = |bits: u64, cell: &core::cell::Cell<u8>| {
        cell.set(bits as u8);
        bits >> 8
    };
    match format & BIG_ENDIAN {
        0 => field.iter().fold(bits, store),
        _ => field.iter().rfold(bits, store),
    };
    Ok(H::Value::uint(end as u32))
}
