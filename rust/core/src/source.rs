//! Turns the bytes of a script file into source text, however an editor saved it.
//! The firmware build does the same to built-in scripts, in `zephyr/scripts/buildlib/source.py`.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use gust_engine::{Form, Grow, Result, Value, ValueExt};

use crate::Host;
use crate::errors::{self, Decimal, ErrorKind};

/// Why a file is not source text.
#[derive(Debug, PartialEq, Eq)]
pub enum Undecodable {
    /// This line holds bytes that are not text.
    BadBytes(u32),
    /// There is no memory for the text.
    NoMemory,
}

type Decoded = core::result::Result<String, Undecodable>;

/// Decodes UTF-8, or UTF-16 with a byte-order mark. Every line ending becomes `\n`, and a `#!` line
/// becomes a comment.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut copy = Vec::new();
    copy.grow_exactly(bytes.len()).map_err(|_| Undecodable::NoMemory)?;
    copy.extend_from_slice(bytes);
    decode_owned(copy)
}

/// UTF-8 is decoded in place, so a script's text is in memory only once.
fn decode_owned(bytes: Vec<u8>) -> Decoded {
    let mut bytes = match bytes.as_slice() {
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes)?,
        // Without a mark, UTF-16 would pass as UTF-8 full of NULs.
        [0, ..] | [_, 0, ..] => return Err(Undecodable::BadBytes(1)),
        _ => bytes,
    };

    let mut mark = if bytes.starts_with("\u{feff}".as_bytes()) { 0..3 } else { 0..0 };
    let mut previous = 0;
    bytes.retain_mut(|byte| {
        let is_second_half = mem::replace(&mut previous, *byte) == b'\r' && *byte == b'\n';
        if *byte == b'\r' {
            *byte = b'\n';
        }
        mark.next().is_none() && !is_second_half
    });
    if let Some(start @ [b'#', b'!']) = bytes.first_chunk_mut() {
        *start = *b"//";
    }

    String::from_utf8(bytes).map_err(|error| {
        let valid = error.as_bytes().iter().take(error.utf8_error().valid_up_to());
        Undecodable::BadBytes(1 + valid.filter(|&&byte| byte == b'\n').count() as u32)
    })
}

/// What is not UTF-16 becomes a byte that is not UTF-8 either.
fn from_utf16(
    bytes: &[u8],
    unit: fn([u8; 2]) -> u16,
) -> core::result::Result<Vec<u8>, Undecodable> {
    const INVALID: u8 = 0xff;
    let (pairs, odd) = bytes.as_chunks();
    let mut text = Vec::new();
    text.grow_exactly(3 * pairs.len() + odd.len()).map_err(|_| Undecodable::NoMemory)?;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match character {
            Ok(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(_) => text.push(INVALID),
        }
    }
    text.extend(odd.iter().map(|_| INVALID));
    Ok(text)
}

/// Decodes and loads the contents of the file at `path`.
pub fn load<H: Host>(path: &str, bytes: &[u8], form: Form) -> Result<H::Value> {
    load_decoded::<H>(path, decode(bytes), form)
}

/// The same, without a copy.
pub fn load_owned<H: Host>(path: &str, bytes: Vec<u8>, form: Form) -> Result<H::Value> {
    load_decoded::<H>(path, decode_owned(bytes), form)
}

fn load_decoded<H: Host>(path: &str, decoded: Decoded, form: Form) -> Result<H::Value> {
    match decoded {
        Ok(text) => H::Value::load_source(path, &text, form),
        Err(Undecodable::NoMemory) => Err(H::Value::native_heap_exhausted()),
        Err(Undecodable::BadBytes(line)) => {
            let line = Decimal::new(line);
            let parts =
                [path, ":", line.as_str(), ": this line is not valid text; save the file as UTF-8"];
            Err(errors::throw::<H>(ErrorKind::Syntax, &parts))
        }
    }
}
