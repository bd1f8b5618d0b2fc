//! The tags, lengths and values of DER.

use gust_hal::Bytes;

/// The tag of an `INTEGER`.
pub const INTEGER: u8 = 0x02;
/// That of a `BIT STRING`.
pub const BITS: u8 = 0x03;
/// That of an `OCTET STRING`.
pub const OCTETS: u8 = 0x04;
/// That of an `OBJECT IDENTIFIER`.
pub const OID: u8 = 0x06;
/// That of a `SEQUENCE`.
pub const SEQUENCE: u8 = 0x30;

/// Values that follow one another. As an iterator, it gives the tag and the content of each, and
/// stops at one that is malformed.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Values<'a>(pub &'a Bytes);

impl<'a> Iterator for Values<'a> {
    type Item = (u8, &'a Bytes);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        let [tag, first, rest @ ..] = self.0 else {
            return None;
        };
        let (length, rest) = match first.get() {
            short @ ..=0x7f => (short.into(), rest),
            long @ 0x81..=0x83 => {
                let (digits, rest) = rest.split_at_checked(usize::from(long - 0x80))?;
                (digits.iter().fold(0, |sum, digit| sum << 8 | usize::from(digit.get())), rest)
            }
            _ => return None,
        };
        let (content, rest) = rest.split_at_checked(length)?;
        self.0 = rest;
        Some((tag.get(), content))
    }
}

impl Values<'_> {
    /// Takes the next value only if it has this tag, and gives its content.
    #[inline(never)]
    pub fn enter(&mut self, tag: u8) -> Option<Self> {
        let mut ahead = *self;
        let (_, content) = ahead.next().filter(|(found, _)| *found == tag)?;
        *self = ahead;
        Some(Self(content))
    }
}

/// Whether these are the same bytes.
#[inline(never)]
pub fn is(bytes: &Bytes, expected: &[u8]) -> bool {
    bytes.iter().map(core::cell::Cell::get).eq(expected.iter().copied())
}

/// Whether the bytes are one `SEQUENCE` and no more, as a certificate or a key is.
pub fn is_sequence(bytes: &Bytes) -> bool {
    let mut values = Values(bytes);
    values.enter(SEQUENCE).is_some() && values.0.is_empty()
}
