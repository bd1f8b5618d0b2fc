//! Classes of characters, and case.

use crate::code::NEGATED;

/// The large tables, which the engine has already. It is asked only about what is not ASCII.
pub trait Unicode {
    /// The capital, or `c` itself unless that is one character.
    fn upper(&self, c: u32) -> u32;
    /// The small letter, or `c` itself unless that is one character.
    fn lower(&self, c: u32) -> u32;
    /// Whether `c` has the property ID_Start.
    fn is_id_start(&self, c: u32) -> bool;
    /// Whether `c` has the property ID_Continue.
    fn is_id_continue(&self, c: u32) -> bool;
}

// A class is even, which leaves a bit for NEGATED. The next three bits say which bit of
// ASCII_CLASSES is its own, so two classes that differ only beyond ASCII share one.
pub const DIGIT: u32 = 0x00;
pub const WORD: u32 = 0x02;
pub const ID_CONTINUE: u32 = 0x12;
pub const SPACE: u32 = 0x04;
const WHITE_SPACE: u32 = 0x14;
pub const LINE_END: u32 = 0x06;
pub const ANY: u32 = 0x08;
const ASCII: u32 = 0x18;
pub const ID_START: u32 = 0x0a;
const LETTER: u32 = 0x1a;

/// The names that `\p` knows, each followed by its class.
pub const PROPERTIES: &[u8] = b"L\x1aLetter\x1aAny\x08ASCII\x18White_Space\x14space\x14\
    ID_Start\x0aIDS\x0aID_Continue\x12IDC\x12";

static ASCII_CLASSES: [u8; 0x80] = {
    const fn bit(class: u32, is_in: bool) -> u8 {
        (is_in as u8) << (class >> 1 & 7)
    }
    let mut table = [0; 0x80];
    let mut c = 0u8;
    while c < 0x80 {
        table[c as usize] = bit(DIGIT, c.is_ascii_digit())
            | bit(WORD, c.is_ascii_alphanumeric() || c == b'_')
            | bit(SPACE, matches!(c, b' ' | b'\t'..=b'\r'))
            | bit(LINE_END, matches!(c, b'\n' | b'\r'))
            | bit(ASCII, true)
            | bit(LETTER, c.is_ascii_alphabetic());
        c += 1;
    }
    table
};

/// Up to 256 characters in a row, in one word.
#[derive(Clone, Copy)]
pub struct Row(u32);

const fn row(first: u32, last: u32) -> Row {
    assert!(last - first < 256);
    Row(first << 8 | (last - first))
}

const fn one(c: u32) -> Row {
    row(c, c)
}

fn is_among(rows: &[Row], c: u32) -> bool {
    rows.iter().any(|row| c.wrapping_sub(row.0 >> 8) <= row.0 & 0xff)
}

/// What `\s` and White_Space have in common beyond ASCII.
const WIDE_SPACES: &[Row] = &[
    one(0xa0),
    one(0x1680),
    row(0x2000, 0x200a),
    row(0x2028, 0x2029),
    one(0x202f),
    one(0x205f),
    one(0x3000),
];

/// Where ID_Start and Letter differ: the category Nl, Other_ID_Start, and a letter kept for syntax.
const LETTER_EXCEPTIONS: &[Row] = &[
    row(0x16ee, 0x16f0),
    row(0x1885, 0x1886),
    one(0x2118),
    one(0x212e),
    row(0x2160, 0x2182),
    row(0x2185, 0x2188),
    one(0x2e2f),
    one(0x3007),
    row(0x3021, 0x3029),
    row(0x3038, 0x303a),
    row(0x309b, 0x309c),
    row(0xa6e6, 0xa6ef),
    row(0x10140, 0x10174),
    one(0x10341),
    one(0x1034a),
    row(0x103d1, 0x103d5),
    row(0x12400, 0x1246e),
];

/// These hold every character that is neither its own [`canonical`] form nor that form's
/// [`other_case`], such as the final sigma and the Kelvin sign.
const THIRD_CASES: &[Row] = &[
    one(0xb5),
    one(0x17f),
    row(0x1c5, 0x1cb),
    one(0x1f2),
    one(0x345),
    one(0x3c2),
    row(0x3d0, 0x3d6),
    row(0x3f0, 0x3f5),
    row(0x1c80, 0x1c88),
    row(0x1e9b, 0x1e9e),
    row(0x1f88, 0x1ffc),
    row(0x2126, 0x212b),
    one(0xfb05),
];

/// Calls `each` with those from `first` to `last` that may be a third case of some letter.
#[inline(always)]
pub fn third_cases(first: u32, last: u32, mut each: impl FnMut(u32)) {
    for row in THIRD_CASES {
        let mut c = first.max(row.0 >> 8);
        while c <= last.min((row.0 >> 8) + (row.0 & 0xff)) {
            each(c);
            c += 1;
        }
    }
}

#[inline(always)]
pub fn is_ascii_letter(c: u32) -> bool {
    (c | 0x20).wrapping_sub(u32::from(b'a')) < 26
}

#[inline(always)]
pub fn is_digit(c: u32) -> bool {
    c.wrapping_sub(u32::from(b'0')) < 10
}

#[inline(always)]
pub fn is_ascii_in_class(class: u32, c: u8) -> bool {
    (u32::from(ASCII_CLASSES[usize::from(c & 0x7f)]) >> (class >> 1 & 7) ^ class) & NEGATED != 0
}

pub fn is_in_class(unicode: &impl Unicode, class: u32, c: u32) -> bool {
    if c < 0x80 { is_ascii_in_class(class, c as u8) } else { is_wide_in_class(unicode, class, c) }
}

#[inline(never)]
fn is_wide_in_class(unicode: &impl Unicode, class: u32, c: u32) -> bool {
    let kind = class & !NEGATED;
    let is_in = match kind {
        LINE_END => c | 1 == 0x2029,
        SPACE | WHITE_SPACE => {
            c == if kind == SPACE { 0xfeff } else { 0x85 } || is_among(WIDE_SPACES, c)
        }
        ID_START | LETTER => {
            unicode.is_id_start(c) != (kind == LETTER && is_among(LETTER_EXCEPTIONS, c))
        }
        ID_CONTINUE => unicode.is_id_continue(c),
        _ => kind == ANY,
    };
    is_in != (class & NEGATED != 0)
}

/// Two characters differ only in case if this is the same for both. With the flag `u` or `v`, which
/// `pairs` stands for, that is by Unicode's simple case folding; without, by their capitals.
pub fn canonical(unicode: &impl Unicode, c: u32, pairs: bool) -> u32 {
    let mut form = c;
    if c >= 0x80 {
        form = unicode.upper(c);
        if !pairs {
            return if form < 0x80 { c } else { form };
        }
        form = match c {
            // The dotless i, and three whose capitals are several characters.
            0x131 => c,
            0x1fd3 => 0x390,
            0x1fe3 => 0x3b0,
            0xfb05 => 0xfb06,
            _ if form < 0x80 => form,
            _ => unicode.lower(form),
        };
    }
    if is_ascii_letter(form) { form | 0x20 } else { form }
}

/// The usual other character with this canonical form, or else the form itself.
pub fn other_case(unicode: &impl Unicode, form: u32, pairs: bool) -> u32 {
    if form < 0x80 {
        return if is_ascii_letter(form) { form ^ 0x20 } else { form };
    }
    let other = if pairs { unicode.upper(form) } else { unicode.lower(form) };
    if other != form && canonical(unicode, other, pairs) == form { other } else { form }
}
