//! How many bytes at the end of a chunk must wait for the next, so that no character is split.

use gust_hal::Bytes;

/// For UTF-8.
pub fn unfinished_utf8(bytes: &Bytes) -> usize {
    for (count, byte) in (1..=3).zip(bytes.iter().rev()) {
        let length = match byte.get() {
            0x80..0xc0 => continue,
            ..0x80 => 1,
            0xc0..0xe0 => 2,
            0xe0..0xf0 => 3,
            0xf0.. => 4,
        };
        return if count < length { count } else { 0 };
    }
    0
}

/// For UTF-16, with the low byte first.
pub fn unfinished_utf16(bytes: &Bytes) -> usize {
    let odd = bytes.len() % 2;
    let is_high_surrogate = bytes.iter().rev().nth(odd).is_some_and(|high| high.get() >> 2 == 0x36);
    odd + 2 * usize::from(is_high_surrogate)
}

/// For bytes that are to be written in base64.
pub fn unfinished_base64(bytes: &Bytes) -> usize {
    bytes.len() % 3
}
