//! The fields that packets are made of.

use gust_websocket::is_utf8;

use crate::{Bytes, take_up_to};

/// Takes fields from the front of some bytes. One that is malformed or cut short comes out empty,
/// and is remembered, so that a whole packet needs only one check.
pub struct Reader<'a> {
    /// What is left.
    pub rest: &'a Bytes,
    /// Whether all fields so far were whole and valid.
    pub is_valid: bool,
}

impl<'a> Reader<'a> {
    /// One at the start of `bytes`.
    pub fn new(bytes: &'a Bytes) -> Self {
        Self { rest: bytes, is_valid: true }
    }

    /// So many bytes.
    #[inline(never)]
    pub fn bytes(&mut self, count: u32) -> &'a Bytes {
        let part = take_up_to(&mut self.rest, count);
        self.is_valid &= part.len() == count as usize;
        if self.is_valid { part } else { &[] }
    }

    /// An integer of up to four bytes, the highest first.
    #[inline(never)]
    pub fn number(&mut self, width: u32) -> u32 {
        self.bytes(width).iter().fold(0, |number, byte| number << 8 | u32::from(byte.get()))
    }

    /// An integer with seven bits in each of up to four bytes, the lowest first.
    #[inline(never)]
    pub fn variable(&mut self) -> u32 {
        let mut number = 0;
        for place in 0..4 {
            let byte = self.number(1);
            number |= (byte & 0x7f) << (7 * place);
            if byte < 0x80 {
                return number;
            }
        }
        self.is_valid = false;
        0
    }

    /// Bytes that follow their count.
    #[inline(never)]
    pub fn binary(&mut self) -> &'a Bytes {
        let count = self.number(2);
        self.bytes(count)
    }

    /// Likewise for UTF-8 without U+0000.
    #[inline(never)]
    pub fn text(&mut self) -> &'a Bytes {
        let text = self.binary();
        self.is_valid &= is_utf8(text) && text.iter().all(|byte| byte.get() != 0);
        text
    }
}
