//! `readUInt16LE`, `writeFloatBE` and the like.

use core::cell::Cell;

use gust_engine::{Bytes, Result, Value, ValueExt};

use super::this_bytes;
use crate::members::Which;
use crate::{Call, Host, args, errors};

// A format is its width in bytes, plus these flags.
const WIDTH: u8 = 0x0f;
const SIGNED: u8 = 0x10;
const FLOAT: u8 = 0x20;
pub const BIG_ENDIAN: u8 = 0x40;

macro_rules! formats {
    ($first:literal = $first_format:expr, $($name:literal = $format:expr,)+) => {
        pub const READERS: &str = concat!("read", $first, $(" read", $name),+);
        pub const WRITERS: &str = concat!("write", $first, $(" write", $name),+);
        const FORMATS: &[u8] = &[$first_format, $($format),+];
    };
}

formats! {
    "UInt8" = 1,
    "Uint8" = 1,
    "Int8" = 1 | SIGNED,
    "UInt16LE" = 2,
    "UInt16BE" = 2 | BIG_ENDIAN,
    "Uint16LE" = 2,
    "Uint16BE" = 2 | BIG_ENDIAN,
    "Int16LE" = 2 | SIGNED,
    "Int16BE" = 2 | SIGNED | BIG_ENDIAN,
    "UInt32LE" = 4,
    "UInt32BE" = 4 | BIG_ENDIAN,
    "Uint32LE" = 4,
    "Uint32BE" = 4 | BIG_ENDIAN,
    "Int32LE" = 4 | SIGNED,
    "Int32BE" = 4 | SIGNED | BIG_ENDIAN,
    "FloatLE" = 4 | FLOAT,
    "FloatBE" = 4 | FLOAT | BIG_ENDIAN,
    "DoubleLE" = 8 | FLOAT,
    "DoubleBE" = 8 | FLOAT | BIG_ENDIAN,
}

/// The bytes of one number, and the offset after them.
#[inline(always)]
pub fn field<'a, H: Host>(
    call: &Call<'a, H>,
    offset: &H::Value,
    width: usize,
) -> Result<(&'a Bytes, usize)> {
    let bytes = match call.this.bytes() {
        Some(bytes) => bytes,
        None => this_bytes::<H>(call)?,
    };
    let start = match offset.as_small_int() {
        Some(small) => small,
        None => args::integer_or::<H>(offset, 0, "the offset")?,
    } as u32 as usize;
    let end = start.saturating_add(width);
    match bytes.get(start..end) {
        Some(field) => Ok((field, end)),
        None => Err(errors::out_of_range::<H>("the offset")),
    }
}

/// Without iterators, which a build for size does not inline.
#[inline(always)]
pub fn load(mut field: &Bytes, format: u8) -> u64 {
    let mut bits = 0;
    while let (0, [rest @ .., next]) | (BIG_ENDIAN, [next, rest @ ..]) =
        (format & BIG_ENDIAN, field)
    {
        bits = bits << 8 | u64::from(next.get());
        field = rest;
    }
    bits
}

pub fn store(field: &Bytes, format: u8, bits: u64) {
    let put = |bits: u64, cell: &Cell<u8>| {
        cell.set(bits as u8);
        bits >> 8
    };
    match format & BIG_ENDIAN {
        0 => field.iter().fold(bits, put),
        _ => field.iter().rfold(bits, put),
    };
}

pub fn read<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let format = FORMATS.get(which.index).copied().unwrap_or(1);
    let (field, _) = field::<H>(call, call.arg(0), (format & WIDTH).into())?;
    let bits = load(field, format);
    Ok(match (format & (SIGNED | FLOAT), field.len()) {
        (0, 4) => H::Value::uint(bits as u32),
        (0, _) => H::Value::int(bits as i32),
        (SIGNED, width) => {
            let unused = 32 - 8 * width as u32;
            H::Value::int((bits as i32).wrapping_shl(unused).wrapping_shr(unused))
        }
        (_, 4) => H::Value::number(f32::from_bits(bits as u32).into()),
        _ => H::Value::number(f64::from_bits(bits)),
    })
}

pub fn write<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let format = FORMATS.get(which.index).copied().unwrap_or(1);
    let value = call.arg(0);
    let bits = match format & (FLOAT | 8) {
        0 => args::wrapped(value).map(u64::from),
        FLOAT => value.as_number().map(|number| (number as f32).to_bits().into()),
        _ => value.as_number().map(f64::to_bits),
    };
    let bits = bits.ok_or_else(|| errors::must_be::<H>("the value", "a number"))?;
    let (field, end) = field::<H>(call, call.arg(1), (format & WIDTH).into())?;
    store(field, format, bits);
    Ok(H::Value::uint(end as u32))
}
