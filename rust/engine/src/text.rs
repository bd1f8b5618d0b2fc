//! Streaming conversions between the engines' CESU-8, UTF-8, characters and digits. None allocates.

const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

/// Passes on the UTF-8 bytes of a character.
pub fn encode_utf8(character: char, sink: &mut dyn FnMut(u8)) {
    character.encode_utf8(&mut [0; 4]).bytes().for_each(sink);
}

/// Passes on the UTF-16 code units of a character.
pub fn encode_utf16(character: char, sink: &mut dyn FnMut(u16)) {
    let code = u32::from(character);
    match code.checked_sub(0x10000) {
        None => sink(code as u16),
        Some(bits) => {
            sink(0xd800 | (bits >> 10) as u16);
            sink(0xdc00 | bits as u16 & 0x3ff);
        }
    }
}

/// Passes on the CESU-8 bytes of a UTF-16 code unit.
pub fn encode_cesu8(unit: u16, mut sink: impl FnMut(u8)) {
    let (lead, following) = match unit {
        ..0x80 => (0, 0),
        0x80..0x800 => (0xc0, 1),
        _ => (0xe0, 2),
    };
    sink(lead | (unit >> (6 * following)) as u8);
    (0..following).rev().for_each(|place| sink(0x80 | (unit >> (6 * place)) as u8 & 0x3f));
}

/// Decodes UTF-8, with one U+FFFD for each longest invalid prefix, as Node.js and browsers do.
pub fn decode_utf8(bytes: impl Iterator<Item = u8>, sink: &mut dyn FnMut(char)) {
    decode_utf8_strictly(bytes, |character| sink(character.unwrap_or(REPLACEMENT)));
}

/// Likewise, with `None` in the place of each such U+FFFD.
pub fn decode_utf8_strictly(bytes: impl Iterator<Item = u8>, mut sink: impl FnMut(Option<char>)) {
    let mut bytes = bytes.peekable();
    while let Some(lead) = bytes.next() {
        // The narrower ranges for the second byte rule out overlong forms and surrogates.
        let (following, mut allowed) = match lead {
            0x00..=0x7f => {
                sink(Some(lead.into()));
                continue;
            }
            0xc2..=0xdf => (1, 0x80..=0xbf),
            0xe0 => (2, 0xa0..=0xbf),
            0xed => (2, 0x80..=0x9f),
            0xe1..=0xef => (2, 0x80..=0xbf),
            0xf0 => (3, 0x90..=0xbf),
            0xf1..=0xf3 => (3, 0x80..=0xbf),
            0xf4 => (3, 0x80..=0x8f),
            _ => {
                sink(None);
                continue;
            }
        };
        let code = (0..following).try_fold(u32::from(lead & (0x3f >> following)), |code, _| {
            let byte = bytes.next_if(|byte| allowed.contains(byte))?;
            allowed = 0x80..=0xbf;
            Some(code << 6 | u32::from(byte & 0x3f))
        });
        sink(code.and_then(char::from_u32));
    }
}

/// Turns an engine's CESU-8 into UTF-16 code units.
#[derive(Default)]
pub struct UnitDecoder {
    unit: u16,
    bytes_missing: u8,
}

impl UnitDecoder {
    /// Takes the next byte, and gives the unit that it completes.
    pub fn push(&mut self, byte: u8) -> Option<u16> {
        (self.unit, self.bytes_missing) = match byte {
            0x00..=0x7f => (byte.into(), 0),
            0x80..=0xbf => {
                (self.unit << 6 | u16::from(byte & 0x3f), self.bytes_missing.saturating_sub(1))
            }
            0xc0..=0xdf => ((byte & 0x1f).into(), 1),
            _ => ((byte & 0x0f).into(), 2),
        };
        (self.bytes_missing == 0).then_some(self.unit)
    }
}

/// Turns an engine's CESU-8, which may hold unpaired surrogates, into characters.
#[derive(Default)]
pub struct Cesu8Decoder {
    units: UnitDecoder,
    high_surrogate: Option<u32>,
}

impl Cesu8Decoder {
    /// Takes the next byte.
    pub fn push(&mut self, byte: u8, sink: &mut dyn FnMut(char)) {
        let Some(mut code) = self.units.push(byte).map(u32::from) else {
            return;
        };
        match (self.high_surrogate.take(), code) {
            (Some(high), 0xdc00..=0xdfff) => code = 0x10000 + ((high & 0x3ff) << 10 | code & 0x3ff),
            (Some(_), _) => sink(REPLACEMENT),
            (None, _) => {}
        }
        if let 0xd800..=0xdbff = code {
            self.high_surrogate = Some(code);
        } else {
            sink(char::from_u32(code).unwrap_or(REPLACEMENT));
        }
    }

    /// Ends the string.
    pub fn finish(self, sink: &mut dyn FnMut(char)) {
        if self.high_surrogate.is_some() {
            sink(REPLACEMENT);
        }
    }
}

/// A byte in lower-case hexadecimal.
pub fn hex_digits(byte: u8) -> [u8; 2] {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value & 15)];
    [digit(byte >> 4), digit(byte)]
}
