//! Reads CESU-8 in either direction.

/// What is read at either end of the text. It is no character.
pub const NONE: u32 = 0xff_ffff;

/// The byte at `at`, or zero.
#[inline(always)]
pub fn byte(text: &[u8], at: usize) -> u8 {
    if at < text.len() { text[at] } else { 0 }
}

/// The code unit next to `at`, and the position on its other side.
fn unit(text: &[u8], at: usize, backward: bool) -> (u32, usize) {
    let mut start = at;
    if backward {
        start = start.wrapping_sub(1);
        while byte(text, start) & 0xc0 == 0x80 {
            start = start.wrapping_sub(1);
        }
    }
    if start >= text.len() {
        return (NONE, at);
    }
    let (mut value, mut end) = (u32::from(text[start]), start + 1);
    if value >= 0x80 {
        value &= 0x1f;
        while byte(text, end) & 0xc0 == 0x80 {
            value = (value << 6 | u32::from(byte(text, end) & 0x3f)) & 0xffff;
            end += 1;
        }
    }
    (value, if backward { start } else { end })
}

/// The character that two surrogates make, if they are a pair.
#[inline(always)]
pub fn pair(high: u32, low: u32) -> Option<u32> {
    (high >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10)
        .then(|| 0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff))
}

/// The character next to `at`, and the position on its other side. Only with `pairs` are two
/// surrogates one character.
pub fn read(text: &[u8], at: usize, backward: bool, pairs: bool) -> (u32, usize) {
    let (near, next) = unit(text, at, backward);
    if pairs && near >> 11 == 0xd800 >> 11 {
        let (far, after) = unit(text, next, backward);
        let (high, low) = if backward { (far, near) } else { (near, far) };
        if let Some(both) = pair(high, low) {
            return (both, after);
        }
    }
    (near, next)
}
