//! Percent-encoding.

use crate::Result;
use crate::text::Text;

/// The printable ASCII characters that a part encodes. Every part encodes all that is not printable.
#[derive(Clone, Copy)]
pub struct Set(pub &'static [u8]);

pub const CONTROLS: Set = Set(b"");
pub const FRAGMENT: Set = Set(b" \"<>`");
pub const QUERY: Set = Set(b" \"#<>");
pub const SPECIAL_QUERY: Set = Set(b" \"#<>'");
pub const PATH: Set = Set(b" \"#<>?`{}");
pub const CREDENTIALS: Set = Set(b" \"#<>?`{}/:;=@[\\]^|");

impl Set {
    #[inline(never)]
    pub fn encode_byte(self, byte: u8, sink: &mut dyn FnMut(char)) {
        if (b' '..=b'~').contains(&byte) && !is_among(byte, self.0) {
            return sink(byte.into());
        }
        sink('%');
        for digit in [byte >> 4, byte & 15] {
            sink(b"0123456789ABCDEF"[usize::from(digit)].into());
        }
    }

    #[inline(never)]
    pub fn add(self, text: &str, target: &mut Text) {
        text.bytes().for_each(|byte| self.encode_byte(byte, &mut |one| target.add_char(one)));
    }

    #[inline(never)]
    pub fn encode(self, text: &str) -> Result {
        let mut encoded = Text::default();
        self.add(text, &mut encoded);
        encoded.finish()
    }
}

#[allow(clippy::manual_contains, reason = "that would link a large search for long slices")]
pub fn is_among(byte: u8, bytes: &[u8]) -> bool {
    bytes.iter().any(|&one| one == byte)
}

/// The bytes that text stands for, with `plus` for each bare `+`. A stray `%` is itself.
pub fn decode(text: &str, plus: u8) -> impl Iterator<Item = u8> {
    let mut rest = text.as_bytes();
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    core::iter::from_fn(move || {
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            rest = after;
            return Some((high << 4 | low) as u8);
        }
        let byte = *rest.split_off_first()?;
        Some(if byte == b'+' { plus } else { byte })
    })
}
