//! UUIDs, as scripts write them and as they go on the air.

use gust_engine::text::hex_digits;

/// The low 96 bits of every short UUID, least significant first.
const BASE: [u8; 12] = [0xfb, 0x34, 0x9b, 0x5f, 0x80, 0, 0, 0x80, 0, 0x10, 0, 0];

/// All 128 bits, least significant first. So the ways to write one UUID compare equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Uuid(pub [u8; 16]);

impl Uuid {
    /// Reads the characters that `produce` gives: 4, 8 or 32 hex digits, with any dashes among the
    /// 32. Also gives the width that they had, in bytes.
    pub fn parse(produce: impl FnOnce(&mut dyn FnMut(u8))) -> Option<(Self, usize)> {
        let (mut bytes, mut digits, mut has_dash, mut is_hex) = ([0; 16], 0, false, true);
        produce(&mut |character| match (
            char::from(character).to_digit(16),
            bytes.get_mut(15 - (digits / 2).min(15)),
        ) {
            (Some(digit), Some(byte)) => {
                *byte = *byte << 4 | digit as u8;
                digits += 1;
            }
            _ if character == b'-' => has_dash = true,
            _ => is_hex = false,
        });
        let [base @ .., low, high, third, fourth] = &mut bytes;
        match digits {
            32 => {}
            8 if !has_dash => *base = BASE,
            4 if !has_dash => (*base, *low, *high, *third, *fourth) = (BASE, *third, *fourth, 0, 0),
            _ => return None,
        }
        is_hex.then_some((Self(bytes), digits / 2))
    }

    /// The fewest bytes that it can be written in: 2, 4 or 16.
    #[inline(never)]
    pub fn width(&self) -> usize {
        match self.0 {
            _ if !self.0.starts_with(&BASE) => 16,
            [.., 0, 0] => 2,
            _ => 4,
        }
    }

    /// Its 16-bit form, if it has one.
    pub fn short(&self) -> Option<u16> {
        (self.width() == 2).then_some(u16::from_le_bytes([self.0[12], self.0[13]]))
    }

    /// Its bytes at a width that it can be written in.
    pub fn bytes(&self, width: usize) -> &[u8] {
        self.0.get(BASE.len()..BASE.len() + width).unwrap_or(&self.0)
    }

    /// Its bytes in a table, since GATT has no 32-bit form.
    pub fn in_gatt(&self) -> &[u8] {
        self.bytes(if self.width() == 2 { 2 } else { 16 })
    }

    /// The shortest way to write it, in lower case.
    #[inline(never)]
    pub fn text(&self) -> heapless::String<32, u8> {
        let mut text = heapless::String::new();
        for &byte in self.bytes(self.width()).iter().rev() {
            for digit in hex_digits(byte) {
                let _ = text.push(digit.into());
            }
        }
        text
    }
}
