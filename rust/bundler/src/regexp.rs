//! Judges regular expressions with the compiler that firmware has.

use gust_regexp::{Error, Flags, Unicode};

/// Whether a pattern compiles depends on these tables only for the names of its groups.
struct AnyLetter;

impl Unicode for AnyLetter {
    fn upper(&self, c: u32) -> u32 {
        c
    }

    fn lower(&self, c: u32) -> u32 {
        c
    }

    fn is_id_start(&self, _: u32) -> bool {
        true
    }

    fn is_id_continue(&self, _: u32) -> bool {
        true
    }
}

/// As the engine stores a string: each UTF-16 code unit by itself, in UTF-8's form.
fn cesu8(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for unit in text.encode_utf16() {
        match char::from_u32(unit.into()) {
            Some(c) => bytes.extend(c.to_string().bytes()),
            None => bytes.extend([0xed, 0x80 | (unit >> 6) as u8 & 0x3f, 0x80 | unit as u8 & 0x3f]),
        }
    }
    bytes
}

/// What firmware lacks to compile this pattern. A pattern that is simply wrong lacks nothing.
pub fn lacking(pattern: &str, flags: &str) -> Option<&'static str> {
    let flags = Flags {
        ignore_case: flags.contains('i'),
        multiline: flags.contains('m'),
        dot_all: flags.contains('s'),
        unicode: flags.contains('u'),
        unicode_sets: flags.contains('v'),
    };
    let (pattern, mut buffer) = (cesu8(pattern), vec![0; 256]);
    loop {
        return match gust_regexp::compile(&AnyLetter, &pattern, flags, &mut buffer).err()? {
            Error::BufferTooShort => {
                buffer.resize(buffer.len() * 2, 0);
                continue;
            }
            Error::LacksProperty => Some("this \\p{…} in regular expressions"),
            Error::LacksStrings => Some("\\q{…} in regular expressions"),
            Error::TooLarge => Some("the room for so large a regular expression"),
            _ => None,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_firmware_has_is_not_lacking() {
        for (pattern, flags) in [
            (r"(?<é>a)\k<é>|(?<é>(?<!b))", "d"),
            (r"(?i:a)\p{Script=Greek}", ""),
            (r"[\p{L}--[😀-😎]]", "v"),
        ] {
            assert_eq!(lacking(pattern, flags), None, "{pattern}");
        }
    }

    #[test]
    fn the_rest_is_named() {
        assert!(lacking(r"[😀-😎]\P{Lu}", "u").unwrap().contains(r"\p"));
        assert!(lacking(r"[\q{ab}]", "v").unwrap().contains(r"\q"));
        assert!(lacking(&"()".repeat(3000), "").unwrap().contains("so large"));
    }
}
