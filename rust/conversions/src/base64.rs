//! The one base64 of the firmware.
//!
//! The `base64` crate is only the tests' oracle. It takes slices, where a script's bytes are cells and
//! its text a stream, and it can neither skip stray characters, as `Buffer` must, nor stop at a full
//! target, as `Uint8Array` must.

use core::cell::Cell;

/// The value of a digit, in either alphabet.
pub fn digit(byte: u8) -> Option<u32> {
    Some(u32::from(match byte {
        b'A'..=b'Z' => byte - b'A',
        b'a'..=b'z' => byte - b'a' + 26,
        b'0'..=b'9' => byte - b'0' + 52,
        b'+' | b'-' => 62,
        b'/' | b'_' => 63,
        _ => return None,
    }))
}

/// Passes on the digits.
#[inline(never)]
pub fn encode(bytes: &[Cell<u8>], is_url: bool, is_padded: bool, sink: &mut dyn FnMut(u8)) {
    for group in bytes.chunks(3) {
        let byte = |index: usize| u32::from(group.get(index).map_or(0, Cell::get));
        let bits = byte(0) << 16 | byte(1) << 8 | byte(2);
        for index in 0..if is_padded { 4 } else { group.len() + 1 } {
            sink(match (bits >> (18 - 6 * index) & 63) as u8 {
                _ if index > group.len() => b'=',
                value @ ..26 => b'A' + value,
                value @ ..52 => b'a' + (value - 26),
                value @ ..62 => b'0' + (value - 52),
                62 if is_url => b'-',
                62 => b'+',
                _ if is_url => b'_',
                _ => b'/',
            });
        }
    }
}
