//! Between strings and bytes. Both directions stream, since neither side is a Rust slice, and bad
//! input is treated as Node.js treats it.

use core::cell::Cell;

use gust_engine::{Bytes, Result, Value, ValueExt, text};

use crate::errors::{self, ErrorKind};
use crate::{Host, args};

const NAMES: &str = "utf8 utf-8 | ascii | hex | base64 | latin1 binary";
const HEX: &[u8; 16] = b"0123456789abcdef";
const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Ascii,
    Hex,
    Base64,
    Latin1,
}

impl Encoding {
    /// The encoding that an optional argument names.
    pub fn named<H: Host>(name: &H::Value) -> Result<Self> {
        if name.is_undefined() {
            return Ok(Self::Utf8);
        }
        if !name.is_string() {
            return Err(errors::must_be::<H>("the encoding", "a string"));
        }
        let mut name = name.to_name();
        name.make_ascii_lowercase();
        let all = [Self::Utf8, Self::Ascii, Self::Hex, Self::Base64, Self::Latin1];
        args::position(&name, NAMES).and_then(|position| all.get(position).copied()).ok_or_else(
            || {
                errors::throw::<H>(
                    ErrorKind::NotSupported,
                    &["the encoding '", &name, "' is not one of: ", NAMES],
                )
            },
        )
    }

    /// How many bytes a string encodes to.
    pub fn length<V: Value>(self, string: &V) -> usize {
        let mut length = 0;
        self.encode(string, &mut |group| length += group.len());
        length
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
        let (mut bits, mut count, mut has_ended) = (0_u32, 0, false);
        string.each_char(&mut |character| {
            let (digit, width) = match self {
                Self::Utf8 => return sink(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Self::Ascii | Self::Latin1 => {
                    let mut units = [0; 2];
                    return character
                        .encode_utf16(&mut units)
                        .iter()
                        .for_each(|&unit| sink(&[unit as u8]));
                }
                Self::Hex => (character.to_digit(16), 4),
                Self::Base64 => (base64_digit(character), 6),
            };
            // Hex ends at the first stray character; base64 skips those, and ends at its padding.
            has_ended |= digit.is_none() && (self == Self::Hex || character == '=');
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
        V::string_from_chars(&|sink| {
            let each = bytes.iter().map(Cell::get);
            match self {
                Self::Utf8 => text::decode_utf8(each, sink),
                Self::Latin1 => each.map(char::from).for_each(sink),
                // zephyr.js made a C string of it.
                Self::Ascii => each
                    .map(|byte| byte & 0x7f)
                    .take_while(|&byte| byte != 0)
                    .map(char::from)
                    .for_each(sink),
                Self::Hex => each.for_each(|byte| {
                    sink(HEX[usize::from(byte >> 4)].into());
                    sink(HEX[usize::from(byte & 15)].into());
                }),
                Self::Base64 => bytes.chunks(3).for_each(|group| {
                    let byte = |index: usize| usize::from(group.get(index).map_or(0, Cell::get));
                    let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
                    for index in 0..4 {
                        let digit = BASE64[bits >> (18 - 6 * index) & 63];
                        sink(if index <= group.len() { digit.into() } else { '=' });
                    }
                }),
            }
        })
    }
}

fn base64_digit(character: char) -> Option<u32> {
    match character {
        '-' => Some(62),
        '_' => Some(63),
        _ => BASE64
            .iter()
            .position(|&digit| char::from(digit) == character)
            .map(|digit| digit as u32),
    }
}
