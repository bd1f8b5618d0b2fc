//! The standard's FromHex and FromBase64. Unlike a `Buffer`, they refuse what is malformed.

use gust_conversions::base64;
use gust_engine::Bytes;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Hex,
    Base64 { is_url: bool, last: LastChunk },
}

/// What to make of base64 that ends with fewer than four digits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastChunk {
    Loose,
    Strict,
    StopBeforePartial,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub(crate) read: usize,
    pub(crate) written: usize,
}

type Sink<'a> = &'a mut dyn FnMut(u8);

impl Format {
    /// Passes on at most `limit` bytes. `None` at a mistake, after the whole chunks before it.
    pub(crate) fn decode(self, units: &Bytes, limit: usize, sink: Sink) -> Option<Decoded> {
        match self {
            Self::Hex => hex(units, limit, sink),
            Self::Base64 { is_url, last } => base64(units, is_url, last, limit, sink),
        }
    }
}

fn hex(units: &Bytes, limit: usize, sink: Sink) -> Option<Decoded> {
    let (pairs, []) = units.as_chunks::<2>() else { return None };
    for [high, low] in pairs.iter().take(limit) {
        let [high, low] = [high, low].map(|unit| char::from(unit.get()).to_digit(16));
        sink((high? << 4 | low?) as u8);
    }
    let written = pairs.len().min(limit);
    Some(Decoded { read: 2 * written, written })
}

fn base64(
    units: &Bytes,
    is_url: bool,
    last: LastChunk,
    limit: usize,
    sink: Sink,
) -> Option<Decoded> {
    let all = units.iter().map(core::cell::Cell::get).zip(1..);
    let mut rest = all.filter(|(unit, _)| !unit.is_ascii_whitespace());
    let mut done = Decoded::default();
    while done.written < limit {
        let (mut bits, mut digits, mut padding, mut end) = (0, 0, 0, units.len());
        for (unit, after) in rest.by_ref() {
            if unit == b'=' && digits >= 2 && digits + padding < 4 {
                padding += 1;
                continue;
            }
            let is_foreign = if is_url { b"+/" } else { b"-_" }.contains(&unit);
            bits = bits << 6 | base64::digit(unit).filter(|_| !is_foreign && padding == 0)?;
            digits += 1;
            if digits - 1 > limit - done.written {
                return Some(done);
            }
            if digits == 4 {
                end = after;
                break;
            }
        }
        let spare = 6 * digits % 8;
        match last {
            _ if digits == 0 => return Some(Decoded { read: end, ..done }),
            LastChunk::StopBeforePartial if digits + padding < 4 => return Some(done),
            LastChunk::Strict if digits + padding < 4 || bits % (1 << spare) != 0 => return None,
            _ if digits == 1 || (digits, padding) == (2, 1) => return None,
            _ => (0..digits - 1).rev().for_each(|index| sink((bits >> (spare + 8 * index)) as u8)),
        }
        done = Decoded { read: end, written: done.written + digits - 1 };
    }
    Some(done)
}
