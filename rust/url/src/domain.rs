//! Domain names, from any script to ASCII.
//!
//! Unicode's rules for that (UTS 46) need more tables than firmware has flash. So only letters that
//! need no more than lower-casing are taken, and a name with any other is refused, never guessed.

use alloc::vec::Vec;

use crate::text::{Text, pieces};
use crate::{Error, Result, percent};

/// DNS has no room for a longer label, and Punycode takes time in the square of the length.
const LONGEST_LABEL: usize = 255;

pub fn to_ascii(input: &str) -> Result {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(input.len()).map_err(|_| Error::OutOfMemory)?;
    percent::decode(input, b'+').for_each(|byte| bytes.push(byte));
    let mut lowered = Text::default();
    for character in str::from_utf8(&bytes).map_err(|_| Error::Invalid)?.chars() {
        lowered.add_char(normal_form(character).ok_or(Error::UnsupportedHost)?);
    }

    let mut name = Text::default();
    for (index, label) in pieces(&lowered.finish()?, b'.').enumerate() {
        name.add(if index > 0 { "." } else { "" });
        if label.bytes().all(|byte| byte.is_ascii()) {
            name.add(label);
        } else if label.starts_with("xn--") {
            return Err(Error::Invalid);
        } else if label.len() > LONGEST_LABEL {
            return Err(Error::UnsupportedHost);
        } else {
            punycode(label, &mut name);
        }
    }
    name.finish()
}

fn normal_form(character: char) -> Option<char> {
    let code = u32::from(character);
    char::from_u32(match character {
        'A'..='Z' | 'À'..='Ö' | 'Ø'..='Þ' | 'Α'..='Ρ' | 'Σ'..='Ϋ' | 'А'..='Я' => {
            code + 0x20
        }
        'Ѐ'..='Џ' => code + 0x50,
        // Here each capital is followed by its small letter.
        'Ā'..='į' | 'ı' | 'Ĵ'..='ķ' | 'Ŋ'..='ŷ' | 'Ș'..='ț' | 'Ґ'..='ґ' => code | 1,
        'Ĺ'..='ľ' | 'Ł'..='ň' | 'Ź'..='ž' => (code + 1) & !1,
        '。' | '．' | '｡' => '.'.into(),
        '\0'..='\x7f' | 'ß'..='ö' | 'ø'..='ÿ' | 'ά'..='ώ' | 'а'..='џ' => code,
        // Hiragana, Katakana, the common Han characters, and Hangul.
        'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | '\u{4e00}'..='\u{9fff}' | '가'..='힣' => code,
        _ => return None,
    })
}

/// RFC 3492. Within [`LONGEST_LABEL`] no sum overflows.
fn punycode(label: &str, name: &mut Text) {
    const BASE: u32 = 36;
    let codes = || label.chars().map(u32::from);
    let digit = |value: u32| {
        char::from(if value < 26 { b'a' + value as u8 } else { b'0' + (value - 26) as u8 })
    };

    name.add("xn--");
    let mut basic = 0;
    for character in label.chars().filter(char::is_ascii) {
        name.add_char(character);
        basic += 1;
    }
    name.add(if basic > 0 { "-" } else { "" });

    let (mut current, mut delta, mut bias, mut handled) = (0x80, 0, 72, basic);
    while let Some(next) = codes().filter(|&code| code >= current).min() {
        delta += (next - current) * (handled + 1);
        for code in codes() {
            delta += u32::from(code < next);
            if code != next {
                continue;
            }
            let (mut rest, mut level) = (delta, BASE);
            loop {
                let threshold = level.saturating_sub(bias).clamp(1, 26);
                if rest < threshold {
                    break;
                }
                name.add_char(digit(threshold + (rest - threshold) % (BASE - threshold)));
                rest = (rest - threshold) / (BASE - threshold);
                level += BASE;
            }
            name.add_char(digit(rest));

            delta /= if handled == basic { 700 } else { 2 };
            handled += 1;
            delta += delta / handled;
            bias = 0;
            while delta > (BASE - 1) * 26 / 2 {
                delta /= BASE - 1;
                bias += BASE;
            }
            bias += BASE * delta / (delta + 38);
            delta = 0;
        }
        (current, delta) = (next + 1, delta + 1);
    }
}
