//! A host with a limit on memory, and a search in terms of UTF-16, as a script sees it.

#![allow(dead_code)]

use gust_regexp::{CHUNK, Error, Flags, Host, Outcome, Sizes, UNSET, Unicode};

#[derive(Default)]
pub struct Machine {
    pub most_chunks: usize,
    pub peak_chunks: usize,
    pub polls: usize,
    /// After so many polls it unwinds, as firmware would end the run.
    pub most_polls: Option<usize>,
    chunks: Vec<[u8; CHUNK]>,
}

impl Machine {
    pub fn with_bytes(bytes: usize) -> Self {
        Self { most_chunks: bytes / CHUNK, ..Self::default() }
    }
}

fn single<I: ExactSizeIterator<Item = char>>(c: u32, convert: fn(char) -> I) -> u32 {
    let converted = char::from_u32(c).map(convert).filter(|all| all.len() == 1);
    converted.and_then(|mut all| all.next()).map_or(c, u32::from)
}

impl Unicode for Machine {
    fn upper(&self, c: u32) -> u32 {
        single(c, char::to_uppercase)
    }

    fn lower(&self, c: u32) -> u32 {
        single(c, char::to_lowercase)
    }

    /// Near enough for the characters that the tests use.
    fn is_id_start(&self, c: u32) -> bool {
        char::from_u32(c).is_some_and(char::is_alphabetic)
    }

    fn is_id_continue(&self, c: u32) -> bool {
        char::from_u32(c).is_some_and(char::is_alphanumeric)
    }
}

impl Host for Machine {
    fn keep(&mut self, chunk: &[u8; CHUNK]) -> bool {
        let fits = self.chunks.len() < self.most_chunks;
        if fits {
            self.chunks.push(*chunk);
            self.peak_chunks = self.peak_chunks.max(self.chunks.len());
        }
        fits
    }

    fn give_back(&mut self, chunk: &mut [u8; CHUNK]) {
        *chunk = self.chunks.pop().expect("it asks only for what was kept");
    }

    fn poll(&mut self) {
        self.polls += 1;
        if Some(self.polls) == self.most_polls {
            std::panic::resume_unwind(Box::new(Stopped));
        }
    }
}

pub struct Stopped;

pub fn utf16(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

pub fn cesu8(units: &[u16]) -> Vec<u8> {
    let tail = |bits: u16| 0x80 | bits as u8 & 0x3f;
    let encode = |&unit: &u16| match unit {
        ..0x80 => vec![unit as u8],
        0x80..0x800 => vec![0xc0 | (unit >> 6) as u8, tail(unit)],
        _ => vec![0xe0 | (unit >> 12) as u8, tail(unit >> 6), tail(unit)],
    };
    units.iter().flat_map(encode).collect()
}

/// The start and end of each group.
pub type Spans = Vec<Option<(usize, usize)>>;

pub struct Pattern {
    pub code: Vec<u32>,
    pub sizes: Sizes,
    sticky: bool,
}

impl Pattern {
    pub fn new(pattern: &str, flags: &str) -> Result<Self, Error> {
        Self::from_bytes(&cesu8(&utf16(pattern)), flags)
    }

    /// The buffer starts too short, so that running out of it at any point is tested too.
    pub fn from_bytes(pattern: &[u8], letters: &str) -> Result<Self, Error> {
        let flags = Flags {
            ignore_case: letters.contains('i'),
            multiline: letters.contains('m'),
            dot_all: letters.contains('s'),
            unicode: letters.contains('u'),
            unicode_sets: letters.contains('v'),
        };
        let mut code = Vec::new();
        loop {
            match gust_regexp::compile(&Machine::default(), pattern, flags, &mut code) {
                Err(Error::BufferTooShort) => code.resize(code.len() * 3 / 2 + 1, !0),
                Err(error) => return Err(error),
                Ok(sizes) => {
                    code.truncate(sizes.words);
                    return Ok(Self { code, sizes, sticky: letters.contains('y') });
                }
            }
        }
    }

    pub fn find(&self, machine: &mut Machine, text: &[u16], from: usize) -> Result<Spans, Outcome> {
        let (bytes, from) = (cesu8(text), cesu8(&text[..from]).len());
        let mut slots = vec![0; self.sizes.slots];
        let outcome = gust_regexp::find(machine, &self.code, &bytes, from, self.sticky, &mut slots);
        assert!(machine.chunks.is_empty(), "every chunk is taken back");
        if outcome != Outcome::Found {
            return Err(outcome);
        }
        let index = |at: u32| bytes[..at as usize].iter().filter(|&b| b & 0xc0 != 0x80).count();
        let span = |slots: &[u32]| {
            assert!(slots[0] <= slots[1] && (slots[0] == UNSET) == (slots[1] == UNSET));
            (slots[0] != UNSET).then(|| (index(slots[0]), index(slots[1])))
        };
        Ok(slots.chunks(2).take(self.sizes.groups).map(span).collect())
    }

    pub fn is_match(&self, text: &[u16]) -> bool {
        self.find(&mut Machine::with_bytes(usize::MAX), text, 0).is_ok()
    }
}
