//! Finding and comparing bytes.

use core::cmp::Ordering;

use gust_engine::{Bytes, Result, Value, ValueExt};

use super::encoding::Encoding;
use super::{contents, pattern, this_bytes};
use crate::members::Which;
use crate::{Call, Host, args};

/// In the order that [`find`] expects.
pub const FINDERS: &str = "indexOf lastIndexOf includes";
const LAST_INDEX_OF: usize = 1;
const INCLUDES: usize = 2;

pub fn find<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let is_backward = which.index == LAST_INDEX_OF;
    let bytes = this_bytes::<H>(call)?;
    let (offset, encoding) = match call.arg(1) {
        encoding if encoding.is_string() => (f64::NAN, encoding),
        offset => (offset.coerce_to_number()?, call.arg(2)),
    };
    let length = bytes.len() as i32;
    let start = match offset as i32 {
        _ if is_backward && offset.is_nan() => length,
        from_end @ ..0 => from_end + length,
        start => start,
    };
    let found = match args::wrapped(call.arg(0)) {
        Some(number) => position(bytes, &[(number as u8).into()], start, is_backward, 1),
        None => {
            let encoding = Encoding::named::<H>(encoding)?;
            let part = pattern::<H>(call.arg(0), encoding)?;
            let width = if encoding == Encoding::Utf16 { 2 } else { 1 };
            position(bytes, contents(&part), start, is_backward, width)
        }
    };
    Ok(match which.index {
        INCLUDES => H::Value::boolean(found.is_some()),
        _ => H::Value::int(found.map_or(-1, |index| index as i32)),
    })
}

/// Where `part` is, from `start` on or back, among units of `width` bytes.
fn position(
    bytes: &Bytes,
    part: &Bytes,
    start: i32,
    is_backward: bool,
    width: usize,
) -> Option<usize> {
    let first = start.max(0) as usize;
    if part.is_empty() {
        return Some(first.min(bytes.len()));
    }
    let whole_units = !(width - 1);
    let last = bytes.len().checked_sub(part.len())?;
    let part = part.get(..part.len() & whole_units).filter(|part| !part.is_empty())?;
    if if is_backward { start < 0 } else { first > last } {
        return None;
    }
    let mut index = first.min(bytes.len() - part.len()) & whole_units;
    while order(bytes.get(index..index + part.len())?, part).is_ne() {
        index = if is_backward { index.checked_sub(width)? } else { index + width };
    }
    Some(index)
}

#[inline(never)]
pub fn order(first: &Bytes, second: &Bytes) -> Ordering {
    first.cmp(second)
}

pub fn equals<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let other = args::bytes::<H>(call.arg(0), "equals: the argument")?;
    Ok(H::Value::boolean(order(this_bytes::<H>(call)?, other).is_eq()))
}
