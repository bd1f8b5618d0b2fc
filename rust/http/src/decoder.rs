//! Reading a body (RFC 9112, sections 6 and 7).

use core::cell::Cell;

use crate::text::{hex_value, is_value_unit};
use crate::{Framing, Refusal};

/// The most bytes of sizes, extensions and trailers that may come with no data between them.
const MAX_OVERHEAD: u32 = 2048;

// What a decoder expects next. They are numbers so that it can be stored as such.
const DONE: u8 = 0;
const COUNTED_DATA: u8 = 1;
const ENDLESS_DATA: u8 = 2;
const CHUNK_DATA: u8 = 3;
const CHUNK_RETURN: u8 = 4;
const CHUNK_FEED: u8 = 5;
const FIRST_DIGIT: u8 = 6;
const DIGIT: u8 = 7;
const PADDING: u8 = 8;
const EXTENSION: u8 = 9;
const SIZE_FEED: u8 = 10;
const TRAILER_START: u8 = 11;
const TRAILER: u8 = 12;
const TRAILER_FEED: u8 = 13;
const LAST_FEED: u8 = 14;

/// Takes the framing off a body, however that is cut up. Extensions and trailers are dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoder {
    step: u8,
    overhead: u32,
    /// Of the body or of the chunk.
    left: u32,
}

/// What [`Decoder::decode`] has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The input now starts with this many bytes of the body.
    pub data: usize,
    /// What follows this many bytes is untouched, and belongs to the next message.
    pub used: usize,
}

impl Decoder {
    /// For the start of a body.
    pub fn new(framing: Framing) -> Self {
        let (step, left) = match framing {
            Framing::Length(0) => (DONE, 0),
            Framing::Length(length) => (COUNTED_DATA, length),
            Framing::Chunked => (FIRST_DIGIT, 0),
            Framing::UntilClose => (ENDLESS_DATA, 0),
        };
        Self { step, overhead: 0, left }
    }

    /// The state, to be kept as numbers.
    pub fn to_bits(self) -> [u32; 2] {
        [self.overhead << 8 | u32::from(self.step), self.left]
    }

    /// The reverse.
    pub fn from_bits([first, left]: [u32; 2]) -> Self {
        Self { step: first as u8, overhead: first >> 8, left }
    }

    /// Whether the body has ended.
    pub fn is_done(&self) -> bool {
        self.step == DONE
    }

    /// Whether the body would be whole if the connection ended now.
    pub fn may_end(&self) -> bool {
        matches!(self.step, DONE | ENDLESS_DATA)
    }

    /// How many more bytes of data there will be, if that is known.
    pub fn remaining(&self) -> Option<u32> {
        matches!(self.step, DONE | COUNTED_DATA).then_some(self.left)
    }

    /// Decodes in place, until the input or the body ends.
    pub fn decode(&mut self, input: &[Cell<u8>]) -> Result<Decoded, Refusal> {
        let (mut data, mut used) = (0, 0);
        while let Some(rest @ [next, ..]) = input.get(used..).filter(|_| !self.is_done()) {
            if self.step > CHUNK_DATA {
                self.step = self.follow(next.get())?;
                used += 1;
                continue;
            }
            let mut count = rest.len();
            if self.step != ENDLESS_DATA {
                count = count.min(self.left as usize);
                self.left -= count as u32;
                if self.left == 0 {
                    self.step = if self.step == CHUNK_DATA { CHUNK_RETURN } else { DONE };
                }
            }
            if let Some(target) = input.get(data..data + count).filter(|_| data < used) {
                target.iter().zip(rest).for_each(|(to, from)| to.set(from.get()));
            }
            (data, used, self.overhead) = (data + count, used + count, 0);
        }
        Ok(Decoded { data, used })
    }

    /// Takes a byte that is not data, and gives the next step.
    fn follow(&mut self, byte: u8) -> Result<u8, Refusal> {
        self.overhead += 1;
        if self.overhead > MAX_OVERHEAD {
            return Err(Refusal::Malformed);
        }
        if let (FIRST_DIGIT | DIGIT, Some(value)) = (self.step, hex_value(byte)) {
            self.left = self.left.checked_mul(16).ok_or(Refusal::BodyTooLarge)? | u32::from(value);
            return Ok(DIGIT);
        }
        Ok(match (self.step, byte) {
            (CHUNK_RETURN | TRAILER, b'\r') => self.step + 1,
            (CHUNK_FEED, b'\n') => FIRST_DIGIT,
            (DIGIT | PADDING, b' ' | b'\t') => PADDING,
            (DIGIT | PADDING, b';') => EXTENSION,
            (DIGIT | PADDING | EXTENSION, b'\r') => SIZE_FEED,
            (SIZE_FEED, b'\n') if self.left > 0 => CHUNK_DATA,
            (SIZE_FEED | TRAILER_FEED, b'\n') => TRAILER_START,
            (TRAILER_START, b'\r') => LAST_FEED,
            (LAST_FEED, b'\n') => DONE,
            (EXTENSION, _) if is_value_unit(byte.into()) => EXTENSION,
            (TRAILER_START | TRAILER, _) if is_value_unit(byte.into()) => TRAILER,
            _ => return Err(Refusal::Malformed),
        })
    }
}
