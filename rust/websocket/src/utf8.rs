//! UTF-8, checked a byte at a time, so that a character may span fragments and a fault shows at once.

use crate::Bytes;

#[derive(Clone, Copy, Default)]
pub struct Validator {
    /// Continuation bytes still to come, and the range that the next must be in.
    missing: u8,
    range: (u8, u8),
}

impl Validator {
    /// Whether the text can still be valid with this byte.
    pub fn push(&mut self, byte: u8) -> bool {
        const ANY: (u8, u8) = (0x80, 0xbf);
        if self.missing > 0 {
            let fits = (self.range.0..=self.range.1).contains(&byte);
            *self = Self { missing: self.missing - 1, range: ANY };
            return fits;
        }
        // The narrow ranges rule out overlong forms, surrogates, and all beyond U+10FFFF.
        (self.missing, self.range) = match byte {
            0..=0x7f => return true,
            0xc2..=0xdf => (1, ANY),
            0xe0 => (2, (0xa0, 0xbf)),
            0xed => (2, (0x80, 0x9f)),
            0xe1..=0xef => (2, ANY),
            0xf0 => (3, (0x90, 0xbf)),
            0xf1..=0xf3 => (3, ANY),
            0xf4 => (3, (0x80, 0x8f)),
            _ => return false,
        };
        true
    }

    pub fn is_at_boundary(self) -> bool {
        self.missing == 0
    }
}

/// Whether these bytes can be sent as text.
pub fn is_utf8(bytes: &Bytes) -> bool {
    let mut validator = Validator::default();
    bytes.iter().all(|byte| validator.push(byte.get())) && validator.is_at_boundary()
}
