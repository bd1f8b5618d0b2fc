//! Well-formed strings, `RegExp.escape`, and the old methods that put HTML around a string.

use gust_engine::{Call, Result, ValueExt, text};

use crate::operations::{Derived, Operations};

/// A string's `this`.
#[inline(never)]
fn text_of<V: Operations>(call: &Call<V>) -> Result<V> {
    call.this.to_object()?;
    call.this.to_text()
}

/// Passes on each character, or as an error half of a surrogate pair.
#[inline(never)]
fn each_code_point<V: Operations>(text: &V, sink: &mut dyn FnMut(core::result::Result<char, u16>)) {
    let (mut unit, mut missing, mut leading) = (0_u16, 0, None);
    text.each_cesu8_byte(&mut |byte| {
        let bits = u16::from(byte);
        (unit, missing) = match byte {
            0..0x80 => (bits, 0),
            0x80..0xc0 => (unit << 6 | bits & 0x3f, missing - 1),
            0xc0..0xe0 => (bits & 0x1f, 1),
            _ => (bits & 0xf, 2),
        };
        if missing > 0 {
            return;
        }
        let mut point = u32::from(unit);
        match leading.take() {
            Some(first) if (0xdc00..0xe000).contains(&unit) => {
                point = 0x1_0000 + ((u32::from(first) & 0x3ff) << 10 | point & 0x3ff);
            }
            Some(first) => sink(Err(first)),
            None => {}
        }
        if (0xd800..0xdc00).contains(&unit) {
            leading = Some(unit);
        } else {
            sink(char::from_u32(point).ok_or(unit));
        }
    });
    if let Some(first) = leading {
        sink(Err(first));
    }
}

pub(crate) fn is_well_formed<V: Operations>(call: &Call<V>) -> Result<V> {
    let mut is_whole = true;
    each_code_point(&text_of(call)?, &mut |point| is_whole &= point.is_ok());
    Ok(V::boolean(is_whole))
}

pub(crate) fn to_well_formed<V: Operations>(call: &Call<V>) -> Result<V> {
    let text = text_of(call)?;
    V::string_from_chars(&|sink| text.each_char(sink))
}

/// `RegExp.escape`.
pub(crate) fn escape_for_pattern<V: Operations>(call: &Call<V>) -> Result<V> {
    let text = call.arg(0);
    if !text.is_string() {
        return Err(V::type_error("expected a string"));
    }
    V::string_from_chars(&|sink| {
        let mut is_first = true;
        each_code_point(text, &mut |point| escape(point, core::mem::take(&mut is_first), sink));
    })
}

/// EncodeForRegExpEscape. A first letter or digit must not join an escape that comes before it.
fn escape(point: core::result::Result<char, u16>, is_first: bool, sink: &mut dyn FnMut(char)) {
    let unit = match point {
        Ok(character) if is_among(character, b"^$\\.*+?()[]{}|/") => {
            sink('\\');
            return sink(character);
        }
        Ok(control @ '\t'..='\r') => {
            sink('\\');
            return sink(b"tnvfr"[control as usize - '\t' as usize].into());
        }
        Ok(character)
            if is_first && character.is_ascii_alphanumeric()
                || is_among(character, b",-=<>#&!%:;@~'`\" \xa0")
                || is_wide_space(character) =>
        {
            character as u16
        }
        Ok(character) => return sink(character),
        Err(half) => half,
    };
    let (letter, skipped) = if unit > 0xff { ('u', 0) } else { ('x', 1) };
    sink('\\');
    sink(letter);
    let digits = unit.to_be_bytes().into_iter().skip(skipped).flat_map(text::hex_digits);
    digits.for_each(|digit| sink(digit.into()));
}

fn is_among(character: char, latin1: &[u8]) -> bool {
    latin1.iter().any(|&byte| char::from(byte) == character)
}

/// The white space and line terminators beyond Latin-1.
fn is_wide_space(character: char) -> bool {
    matches!(
        u32::from(character),
        0x1680 | 0x2000..=0x200a | 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000 | 0xfeff
    )
}

/// CreateHTML. `opening` is the tag, and after a space the attribute if there is one.
#[inline(never)]
pub(crate) fn markup<V: Operations>(call: &Call<V>, opening: &str) -> Result<V> {
    let text = text_of(call)?;
    let tag = opening.as_bytes().split(|&byte| byte == b' ').next().unwrap_or_default();
    let value = if tag.len() < opening.len() { Some(call.arg(0).to_text()?) } else { None };
    V::string_from_cesu8(&|sink| {
        let write = |sink: &mut dyn FnMut(u8), bytes: &[u8]| bytes.iter().copied().for_each(sink);
        sink(b'<');
        write(sink, opening.as_bytes());
        if let Some(value) = &value {
            write(sink, b"=\"");
            value.each_cesu8_byte(&mut |byte| match byte {
                b'"' => write(sink, b"&quot;"),
                _ => sink(byte),
            });
            sink(b'"');
        }
        sink(b'>');
        text.each_cesu8_byte(sink);
        write(sink, b"</");
        write(sink, tag);
        sink(b'>');
    })
}
