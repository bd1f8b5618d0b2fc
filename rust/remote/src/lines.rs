//! Text that comes from a device.

use std::io::{self, Write};

use crate::Result;

/// A line is passed on unfinished once it is this long, so that memory is bounded.
const LONGEST: usize = 1 << 20;

/// Joins pieces of output into lines.
#[derive(Default)]
pub struct Lines(Vec<u8>);

impl Lines {
    /// The lines that `bytes` completes, without their endings.
    pub fn add(&mut self, bytes: &[u8]) -> Vec<String> {
        let mut lines = Vec::new();
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.0.extend(piece);
            if self.0.pop_if(|last| *last == b'\n').is_some() || self.0.len() >= LONGEST {
                self.0.pop_if(|last| *last == b'\r');
                lines.push(String::from_utf8_lossy(&std::mem::take(&mut self.0)).into_owned());
            }
        }
        lines
    }
}

/// Text that stays on its line, and gives the terminal no orders.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for character in String::from_utf8_lossy(bytes).chars() {
        if character.is_control() {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// Writes to standard output, which may have lost its reader.
pub fn print(text: &str) -> Result {
    let mut output = io::stdout().lock();
    output
        .write_all(text.as_bytes())
        .and_then(|()| output.flush())
        .map_err(|error| format!("cannot print: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_may_be_split_between_pieces() {
        let mut lines = Lines::default();
        assert_eq!(lines.add(b"a\r\n\ncaf\xc3"), ["a", ""]);
        assert_eq!(lines.add(b"\xa9\nrest"), ["café"]);
    }

    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(printable(b"a\n\x1b[2J\xff"), "a\\n\\u{1b}[2J\u{fffd}");
    }
}
