//! Building and cutting text, in ways that cannot panic and take little code.

use alloc::string::String;

use crate::{Error, Result};

/// A string that remembers a failure to grow, so that only its end needs checking.
#[derive(Default)]
pub struct Text {
    string: String,
    has_failed: bool,
}

impl Text {
    #[inline(never)]
    pub fn add(&mut self, more: &str) {
        // Doubling is quicker, but on a small heap the exact size may be all that fits.
        self.has_failed = self.has_failed
            || self.string.try_reserve(more.len()).is_err()
                && self.string.try_reserve_exact(more.len()).is_err();
        if !self.has_failed {
            self.string.push_str(more);
        }
    }

    #[inline(never)]
    pub fn extend(&mut self, parts: &[&str]) {
        parts.iter().for_each(|part| self.add(part));
    }

    #[inline(never)]
    pub fn add_char(&mut self, character: char) {
        self.add(character.encode_utf8(&mut [0; 4]));
    }

    pub fn add_number(&mut self, number: u32, radix: u32) {
        if number >= radix {
            self.add_number(number / radix, radix);
        }
        self.add_char(b"0123456789abcdef"[(number % radix) as usize & 15].into());
    }

    /// Removes the last `/` and all that follows.
    pub fn drop_segment(&mut self) {
        let length = cut_last(&self.string, b'/').0.map_or(0, str::len);
        while self.string.len() > length {
            self.string.pop();
        }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn finish(self) -> Result {
        if self.has_failed { Err(Error::OutOfMemory) } else { Ok(self.string) }
    }
}

/// All but the first `count` bytes.
#[inline(never)]
pub fn after(text: &str, count: usize) -> &str {
    text.get(count..).unwrap_or_default()
}

/// What comes before the first ASCII byte that is `wanted`, and the rest with that byte.
#[inline(never)]
pub fn split_before<'a>(text: &'a str, wanted: &dyn Fn(u8) -> bool) -> (&'a str, &'a str) {
    text.bytes().position(wanted).and_then(|at| text.split_at_checked(at)).unwrap_or((text, ""))
}

/// What comes before the first `mark`, and if there is one what comes after.
#[inline(never)]
pub fn cut(text: &str, mark: u8) -> (&str, Option<&str>) {
    let (before, rest) = split_before(text, &|byte| byte == mark);
    (before, rest.get(1..))
}

/// What comes before the last `mark` if there is one, and what comes after.
#[inline(never)]
pub fn cut_last(text: &str, mark: u8) -> (Option<&str>, &str) {
    match text.bytes().rposition(|byte| byte == mark) {
        Some(at) => (text.get(..at), after(text, at + 1)),
        None => (None, text),
    }
}

/// The pieces between each `mark`.
pub fn pieces(text: &str, mark: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    core::iter::from_fn(move || {
        let piece;
        (piece, rest) = cut(rest?, mark);
        Some(piece)
    })
}

/// The value of some digits, which stops growing once it is beyond 32 bits. No digits are 0.
#[inline(never)]
pub fn number(digits: &str, radix: u8) -> Option<u64> {
    digits.bytes().try_fold(0, |value: u64, byte| {
        let digit = char::from(byte).to_digit(16).filter(|&digit| digit < radix.into())?;
        Some((value * u64::from(radix) + u64::from(digit)).min(1 << 32))
    })
}

/// A copy without tabs and line breaks, which every part of a URL ignores.
pub fn without_breaks(text: &str) -> Result {
    let mut copy = Text::default();
    copy.has_failed = copy.string.try_reserve_exact(text.len()).is_err();
    text.chars()
        .filter(|one| !matches!(one, '\t' | '\n' | '\r'))
        .for_each(|one| copy.add_char(one));
    copy.finish()
}
