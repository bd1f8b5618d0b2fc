//! Streaming conversions between the engines' CESU-8, UTF-8 and characters. None allocates.

const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

/// Passes on the UTF-8 bytes of a character.
pub fn encode_utf8(character: char, sink: &mut dyn FnMut(u8)) {
    character.encode_utf8(&mut [0; 4]).bytes().for_each(sink);
}

/// Decodes UTF-8, with one U+FFFD for each longest invalid prefix, as Node.js and browsers do.
pub fn decode_utf8(bytes: impl Iterator<Item = u8>, sink: &mut dyn FnMut(char)) {
    let mut bytes = bytes.peekable();
    while let Some(lead) = bytes.next() {
        // The narrower ranges for the second byte rule out overlong forms and surrogates.
        let (following, mut allowed) = match lead {
            0x00..=0x7f => {
                sink(lead.into());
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
                sink(REPLACEMENT);
                continue;
            }
        };
        let code = (0..following).try_fold(u32::from(lead & (0x3f >> following)), |code, _| {
            let byte = bytes.next_if(|byte| allowed.contains(byte))?;
            allowed = 0x80..=0xbf;
            Some(code << 6 | u32::from(byte & 0x3f))
        });
        sink(code.and_then(char::from_u32).unwrap_or(REPLACEMENT));
    }
}

/// Turns an engine's CESU-8, which may hold unpaired surrogates, into characters.
#[derive(Default)]
pub struct Cesu8Decoder {
    unit: u32,
    bytes_missing: u8,
    high_surrogate: Option<u32>,
}

impl Cesu8Decoder {
    /// Takes the next byte.
    pub fn push(&mut self, byte: u8, sink: &mut dyn FnMut(char)) {
        (self.unit, self.bytes_missing) = match byte {
            0x00..=0x7f => (byte.into(), 0),
            0x80..=0xbf => {
                (self.unit << 6 | u32::from(byte & 0x3f), self.bytes_missing.saturating_sub(1))
            }
            0xc0..=0xdf => ((byte & 0x1f).into(), 1),
            _ => ((byte & 0x0f).into(), 2),
        };
        if self.bytes_missing > 0 {
            return;
        }
        let mut code = self.unit;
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
