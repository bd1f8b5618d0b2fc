//! Framing a body that is sent.

use crate::Framing;
use crate::text::hex_digit;

const DROPPED: u32 = 0;
const COUNTED: u32 = 1;
const OVERRUN: u32 = 2;
const CHUNKED: u32 = 3;
const ENDLESS: u32 = 4;

/// Keeps what is sent to what the head has promised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoder {
    kind: u32,
    left: u32,
}

/// How to send one piece of a body: what is before it, a count of its bytes, and what is after it.
#[derive(Debug, Default)]
pub struct Frame {
    /// How many of its bytes are to be sent.
    pub count: usize,
    text: [u8; 17],
    middle: usize,
    end: usize,
}

impl Frame {
    /// What goes before the piece, and what after it.
    pub fn around(&mut self) -> (&mut [u8], &mut [u8]) {
        let text = self.text.get_mut(..self.end).unwrap_or_default();
        text.split_at_mut_checked(self.middle).unwrap_or_default()
    }

    #[inline(never)]
    fn add(&mut self, bytes: &[u8]) {
        for (slot, &byte) in self.text.iter_mut().skip(self.end).zip(bytes) {
            *slot = byte;
            self.end += 1;
        }
    }
}

impl Encoder {
    /// For a message that can have no body.
    pub const DROPPING: Self = Self { kind: DROPPED, left: 0 };

    /// For the start of a body.
    pub fn new(framing: Framing) -> Self {
        match framing {
            Framing::Length(left) => Self { kind: COUNTED, left },
            Framing::Chunked => Self { kind: CHUNKED, left: 0 },
            Framing::UntilClose => Self { kind: ENDLESS, left: 0 },
        }
    }

    /// The state, to be kept as numbers.
    pub fn to_bits(self) -> [u32; 2] {
        [self.kind, self.left]
    }

    /// The reverse.
    pub fn from_bits([kind, left]: [u32; 2]) -> Self {
        Self { kind, left }
    }

    /// Whether the pieces so far have just the length that was promised, if one was.
    pub fn has_kept_promise(&self) -> bool {
        self.left == 0 && self.kind != OVERRUN
    }

    /// Frames a piece. What goes beyond the promised length is left out, since the peer would take
    /// it for another message.
    pub fn frame(&mut self, length: u32, is_last: bool) -> Frame {
        let mut frame = Frame { count: length as usize, ..Frame::default() };
        match self.kind {
            ENDLESS => {}
            CHUNKED => {
                if length > 0 {
                    for place in (0..=length.ilog2() / 4).rev() {
                        frame.add(&[hex_digit((length >> (4 * place)) as u8)]);
                    }
                    frame.add(b"\r\n");
                    frame.middle = frame.end;
                    frame.add(b"\r\n");
                }
                if is_last {
                    frame.add(b"0\r\n\r\n");
                }
            }
            _ => {
                if self.kind == COUNTED && length > self.left {
                    self.kind = OVERRUN;
                }
                frame.count = length.min(self.left) as usize;
                self.left -= frame.count as u32;
            }
        }
        frame
    }
}
