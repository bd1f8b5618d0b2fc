//! Between strings and bytes. Both directions stream, since neither side is a Rust slice, and bad
//! input is treated as Node.js treats it.

use core::cell::Cell;

use gust_conversions::base64;
use gust_engine::{Bytes, Result, Value, ValueExt, text};

use crate::errors::{self, ErrorKind};
use crate::{Host, args};

const NAMES: &str =
    "utf8 utf-8 | ascii | hex | base64 | base64url | latin1 binary | utf16le utf-16le ucs2 ucs-2";

#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Encoding {
    Utf8,
    Ascii,
    Hex,
    Base64,
    Base64Url,
    Latin1,
    Utf16,
}

impl Encoding {
    /// The encoding that a value names, if it is a string that names one.
    #[inline(never)]
    pub fn find<V: Value>(name: &V) -> Option<Self> {
        use Encoding::*;
        let mut name = name.to_name();
        name.make_ascii_lowercase();
        [Utf8, Ascii, Hex, Base64, Base64Url, Latin1, Utf16]
            .get(args::position(&name, NAMES)?)
            .copied()
    }

    /// The encoding that an optional argument names.
    pub fn named<H: Host>(name: &H::Value) -> Result<Self> {
        if name.is_undefined() {
            return Ok(Self::Utf8);
        }
        if !name.is_string() {
            return Err(errors::must_be::<H>("the encoding", "a string"));
        }
        Self::find(name).ok_or_else(|| {
            let parts = ["the encoding '", &name.to_name(), "' is not one of: ", NAMES];
            errors::throw::<H>(ErrorKind::NotSupported, &parts)
        })
    }

    /// How many bytes a string encodes to.
    fn length<V: Value>(self, string: &V) -> usize {
        let mut length = 0;
        self.encode(string, &mut |group| length += group.len());
        length
    }

    /// Likewise, but taking hex and base64 to be well formed, as `Buffer.byteLength` does.
    pub fn estimate<V: Value>(self, string: &V) -> usize {
        let (mut units, mut padding) = (0, 0);
        string.each_unit(&mut |unit| {
            units += 1;
            padding = if unit == b'='.into() { padding + 1 } else { 0 };
        });
        match self {
            Self::Hex => units / 2,
            Self::Base64 | Self::Base64Url => (units - padding.min(2)) * 3 / 4,
            _ => self.length(string),
        }
    }

    /// A new `Uint8Array` with the bytes of a string.
    pub fn to_byte_array<V: Value>(self, string: &V) -> Result<V> {
        let array = V::byte_array(self.length(string)).ok_or_else(V::script_heap_exhausted)?;
        self.write(string, array.bytes().unwrap_or_default());
        Ok(array)
    }

    /// Encodes as much of a string as fits, never part of a character, and gives the byte count.
    pub fn write<V: Value>(self, string: &V, target: &Bytes) -> usize {
        let (mut written, mut is_full) = (0, false);
        self.encode(string, &mut |group| match target.get(written..written + group.len()) {
            Some(cells) if !is_full => {
                cells.iter().zip(group).for_each(|(cell, &byte)| cell.set(byte));
                written += group.len();
            }
            _ => is_full = true,
        });
        written
    }

    /// Passes the bytes on in groups that must stay together.
    fn encode<V: Value>(self, string: &V, sink: &mut dyn FnMut(&[u8])) {
        if self == Self::Utf8 {
            return string
                .each_char(&mut |character| sink(character.encode_utf8(&mut [0; 4]).as_bytes()));
        }
        let (mut bits, mut count, mut has_ended) = (0_u32, 0, false);
        string.each_unit(&mut |unit| {
            let byte = unit as u8;
            let (digit, width) = match self {
                Self::Utf16 => return sink(&unit.to_le_bytes()),
                Self::Hex => (char::from(byte).to_digit(16), 4),
                Self::Base64 | Self::Base64Url => (base64::digit(byte), 6),
                _ => return sink(&[byte]),
            };
            // Hex ends at the first stray character; base64 skips those, and ends at its padding.
            has_ended |= digit.is_none() && (self == Self::Hex || byte == b'=');
            if let Some(digit) = digit.filter(|_| !has_ended) {
                bits = bits << width | digit;
                count += width;
                if count >= 8 {
                    count -= 8;
                    sink(&[(bits >> count) as u8]);
                }
            }
        });
    }

    /// The string that `bytes` stand for.
    pub fn read<V: Value>(self, bytes: &Bytes) -> Result<V> {
        if let Some(valid) = (self == Self::Utf8).then(|| V::string_from_utf8(bytes)).flatten() {
            return Ok(valid);
        }
        V::string_from_units(&|sink| {
            let mut each = bytes.iter().map(Cell::get);
            match self {
                Self::Utf8 => text::decode_utf8(each, &mut |one| text::encode_utf16(one, sink)),
                Self::Latin1 => each.for_each(|byte| sink(byte.into())),
                Self::Ascii => each.for_each(|byte| sink((byte & 0x7f).into())),
                Self::Utf16 => {
                    while let (Some(low), Some(high)) = (each.next(), each.next()) {
                        sink(u16::from_le_bytes([low, high]));
                    }
                }
                Self::Hex => each.for_each(|byte| {
                    let [high, low] = text::hex_digits(byte);
                    sink(high.into());
                    sink(low.into());
                }),
                Self::Base64 | Self::Base64Url => {
                    let is_url = self == Self::Base64Url;
                    base64::encode(bytes, is_url, !is_url, &mut |digit| sink(digit.into()));
                }
            }
        })
    }
}
