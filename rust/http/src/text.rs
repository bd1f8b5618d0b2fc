//! What may stand in a head.

/// Whether a UTF-16 code unit may be in a method or the name of a header.
pub fn is_token_unit(unit: u16) -> bool {
    u8::try_from(unit).is_ok_and(|byte| is_among(byte, b"!#$%&'*+-.^_`|~"))
}

/// Whether it may be in a header's value or a reason phrase. Each is sent as one byte, so a higher
/// one could turn into a line break.
pub fn is_value_unit(unit: u16) -> bool {
    matches!(unit, 0x09 | 0x20..=0x7e | 0x80..=0xff)
}

/// Whether a list with commas has an item, in any case.
#[inline(never)]
pub fn has_item(mut list: &[u8], item: &str) -> bool {
    loop {
        let (first, rest) = split_before(list, b",");
        if is(first.trim_ascii(), item) {
            return true;
        }
        let [_, rest @ ..] = rest else {
            return false;
        };
        list = rest;
    }
}

/// The number that is all of `digits`, or `u32::MAX` for any from there up.
#[inline(never)]
pub fn decimal(digits: &[u8]) -> Option<u32> {
    let add = |number: u32, &digit: &u8| {
        Some(number.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)?))
    };
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// Whether `text` is `word`, in any case.
#[inline(never)]
pub fn is(text: &[u8], word: &str) -> bool {
    text.eq_ignore_ascii_case(word.as_bytes())
}

/// What comes before the first of `ends`, and the rest.
#[inline(never)]
pub fn split_before<'a>(bytes: &'a [u8], ends: &[u8]) -> (&'a [u8], &'a [u8]) {
    let end = bytes.iter().position(|byte| ends.iter().any(|end| end == byte));
    end.and_then(|end| bytes.split_at_checked(end)).unwrap_or((bytes, &[]))
}

#[inline(never)]
pub(crate) fn is_among(byte: u8, others: &[u8]) -> bool {
    byte.is_ascii_alphanumeric() || split_before(others, &[byte]).0.len() < others.len()
}

#[inline(never)]
pub(crate) fn hex_value(digit: u8) -> Option<u8> {
    char::from(digit).to_digit(16).map(|value| value as u8)
}

pub(crate) fn hex_digit(value: u8) -> u8 {
    b"0123456789ABCDEF"[usize::from(value & 15)]
}

/// Finds `key` in a table of `key value` rows with commas between them, which takes less flash than
/// a table of slices.
#[inline(never)]
pub(crate) fn look_up(table: &'static str, key: &[u8]) -> Option<&'static str> {
    let mut rows = table.as_bytes().split(|&byte| byte == b',').map(|row| split_before(row, b" "));
    let (_, value) = rows.find(|(known, _)| known.eq_ignore_ascii_case(key))?;
    str::from_utf8(value.get(1..)?).ok()
}
