//! Turns the bytes of a script file into source text, however an editor saved it.
//! The firmware build does the same to built-in scripts, in `zephyr/scripts/buildlib/source.py`.

use alloc::string::String;

use gust_engine::{Form, Result, Value, ValueExt};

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

/// Decodes UTF-8, or UTF-16 with a byte-order mark. Every line ending becomes `\n`, and a `#!` line
/// becomes a comment.
pub fn decode(bytes: &[u8]) -> core::result::Result<String, Undecodable> {
    match bytes {
        [0xff, 0xfe, rest @ ..] => {
            collect(&mut utf16(rest, u16::from_le_bytes), rest.len() / 2 * 3)
        }
        [0xfe, 0xff, rest @ ..] => {
            collect(&mut utf16(rest, u16::from_be_bytes), rest.len() / 2 * 3)
        }
        // Without a mark, UTF-16 would pass as UTF-8 full of NULs.
        [0, ..] | [_, 0, ..] => Err(Undecodable::BadBytes(1)),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => {
            let mut characters = rest.utf8_chunks().flat_map(|chunk| {
                let fault = (!chunk.invalid().is_empty()).then_some(None);
                chunk.valid().chars().map(Some).chain(fault)
            });
            collect(&mut characters, rest.len())
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> impl Iterator<Item = Option<char>> {
    let (pairs, odd) = bytes.as_chunks();
    char::decode_utf16(pairs.iter().copied().map(unit))
        .map(core::result::Result::ok)
        .chain(odd.iter().map(|_| None))
}

fn collect(
    characters: &mut dyn Iterator<Item = Option<char>>,
    capacity: usize,
) -> core::result::Result<String, Undecodable> {
    let mut text = String::new();
    text.try_reserve_exact(capacity).map_err(|_| Undecodable::NoMemory)?;
    let (mut line, mut previous) = (1, '\0');
    for character in characters {
        let character = character.ok_or(Undecodable::BadBytes(line))?;
        match character {
            '\n' if previous == '\r' => {}
            '\n' | '\r' => {
                text.push('\n');
                line += 1;
            }
            '!' if text == "#" => {
                text.clear();
                text.push_str("//");
            }
            _ => text.push(character),
        }
        previous = character;
    }
    Ok(text)
}

/// Decodes and loads the contents of the file at `path`.
pub fn load<H: Host>(path: &str, bytes: &[u8], form: Form) -> Result<H::Value> {
    match decode(bytes) {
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
