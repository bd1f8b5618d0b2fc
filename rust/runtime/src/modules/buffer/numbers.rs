//! `readUInt16LE`, `writeFloatBE` and the like.

use gust_engine::{Bytes, Name, Result, Value, ValueExt};

use super::this_bytes;
use crate::modules::require;
use crate::{Call, Host, args, errors};

// A format is its width in bytes, plus these flags.
const WIDTH: u8 = 0x0f;
const SIGNED: u8 = 0x10;
const FLOAT: u8 = 0x20;
const BIG_ENDIAN: u8 = 0x40;

/// Each but the 8-bit ones comes in both byte orders. `buffer.js` adds the `Uint` spellings.
const TYPES: [(&str, u8); 8] = [
    ("UInt8", 1),
    ("UInt16", 2),
    ("UInt32", 4),
    ("Int8", 1 | SIGNED),
    ("Int16", 2 | SIGNED),
    ("Int32", 4 | SIGNED),
    ("Float", 4 | FLOAT),
    ("Double", 8 | FLOAT),
];

/// The methods share two bodies, and each has its format as its number.
pub fn install<H: Host>(prototype: &H::Value) {
    for &(name, format) in &TYPES {
        let orders: &[_] =
            if format & WIDTH == 1 { &[("", 0)] } else { &[("LE", 0), ("BE", BIG_ENDIAN)] };
        for &(suffix, order) in orders {
            let define = |verb, method: H::Value| {
                let mut key = Name::new();
                [verb, name, suffix].iter().for_each(|part| _ = key.push_str(part));
                require::number_function(&method, (format | order).into());
                prototype.put_hidden(&key, method);
            };
            define("read", H::Value::function(read::<H>));
            define("write", H::Value::function(write::<H>));
        }
    }
}

fn format_of<H: Host>(call: &Call<H>) -> u8 {
    require::function_number(call.callee).unwrap_or(1) as u8
}

/// The bytes of one number, and the offset after them.
fn field<'a, H: Host>(
    call: &Call<'a, H>,
    offset: &H::Value,
    format: u8,
) -> Result<(&'a Bytes, usize)> {
    let bytes = this_bytes::<H>(call)?;
    let start = match offset.as_small_int() {
        Some(small) => small,
        None => args::integer_or::<H>(offset, 0, "the offset")?,
    } as u32 as usize;
    let end = start.saturating_add(usize::from(format & WIDTH));
    let field = bytes.get(start..end).ok_or_else(|| errors::out_of_range::<H>("the offset"))?;
    Ok((field, end))
}

fn read<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let format = format_of::<H>(call);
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

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let format = format_of::<H>(call);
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
