//! From a stream of bytes to messages.

use core::cell::Cell;

use crate::Bytes;
use crate::frame::{self, FINAL, LENGTH_IN_2, LENGTH_IN_8, MASKED, MAX_CONTROL, Opcode};
use crate::utf8::{self, Validator};

const RESERVED_BITS: u8 = 0x70;

/// Which end of the connection is decoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It must get masked frames.
    Server,
    /// It must get unmasked ones.
    Client,
}

/// Why the connection must be failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// A frame that the protocol does not allow, or not there.
    Protocol,
    /// Text, or the reason of a close frame, that is not UTF-8.
    InvalidText,
    /// A message beyond the limit, or beyond the memory that there is.
    TooLarge,
}

impl Violation {
    /// The code to close with.
    pub fn code(self) -> u16 {
        match self {
            Self::Protocol => 1002,
            Self::InvalidText => 1007,
            Self::TooLarge => 1009,
        }
    }
}

/// Where a message is put together.
pub trait Assembler {
    /// Makes room for `length` bytes in all, keeping those so far. `is_last` says that no more will
    /// be asked for this message. Gives `false` if there is no memory.
    fn reserve(&mut self, length: usize, is_last: bool) -> bool;

    /// That room.
    fn room(&self) -> &Bytes;
}

/// Something whole has come.
#[derive(Debug)]
pub enum Event<'a> {
    /// A text or binary message of this length, at the start of the assembler's room.
    Message(Opcode, usize),
    /// A control frame. That of a close frame is empty, or a valid code and reason.
    Control(Opcode, &'a Bytes),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Start,
    ShortLength,
    /// With the short length, and the bytes still to come.
    LongLength(u8, u8),
    /// With the bytes so far.
    Mask(u8),
    Payload,
    Failed(Violation),
}

/// The receiving half of a connection.
pub struct Decoder {
    role: Role,
    max_message: usize,
    stage: Stage,
    // Of the frame that is coming.
    opcode: Opcode,
    is_final: bool,
    length: u64,
    received: usize,
    mask: [u8; 4],
    // Of the message that is coming, which control frames may interrupt.
    message: Option<Opcode>,
    assembled: usize,
    text: Validator,
    control: [u8; MAX_CONTROL],
}

impl Decoder {
    /// One for a connection whose handshake has just ended.
    pub fn new(role: Role, max_message: usize) -> Self {
        Self {
            role,
            max_message,
            stage: Stage::Start,
            opcode: Opcode::Continuation,
            is_final: false,
            length: 0,
            received: 0,
            mask: [0; 4],
            message: None,
            assembled: 0,
            text: Validator::default(),
            control: [0; MAX_CONTROL],
        }
    }

    /// Takes bytes from the front of `input`, up to the end of the next event or of `input`.
    /// A length is refused as soon as it is announced. After a violation, every call repeats it.
    pub fn feed(
        &mut self,
        input: &mut &Bytes,
        assembler: &mut impl Assembler,
    ) -> Result<Option<Event<'_>>, Violation> {
        match self.advance(input, assembler) {
            Ok(false) => Ok(None),
            Ok(true) if self.opcode.is_control() => {
                let payload = Cell::from_mut(&mut self.control[..]).as_slice_of_cells();
                Ok(Some(Event::Control(
                    self.opcode,
                    payload.get(..self.received).unwrap_or(payload),
                )))
            }
            Ok(true) => {
                let length = core::mem::take(&mut self.assembled);
                Ok(self.message.take().map(|opcode| Event::Message(opcode, length)))
            }
            Err(violation) => {
                self.stage = Stage::Failed(violation);
                Err(violation)
            }
        }
    }

    /// Whether part of a frame or a message has come, and its rest has not.
    pub fn is_midway(&self) -> bool {
        self.stage != Stage::Start || self.message.is_some()
    }

    /// Says whether it stopped at an event.
    fn advance(
        &mut self,
        input: &mut &Bytes,
        assembler: &mut impl Assembler,
    ) -> Result<bool, Violation> {
        loop {
            if let Stage::Failed(violation) = self.stage {
                return Err(violation);
            } else if self.stage == Stage::Payload {
                self.take_payload(input, assembler.room())?;
                if (self.received as u64) < self.length {
                    return Ok(false);
                }
                self.stage = Stage::Start;
                if self.is_final {
                    return self.check_end().map(|()| true);
                }
            } else if let Some((byte, rest)) = input.split_first() {
                *input = rest;
                self.stage = self.take_header(byte.get(), assembler)?;
            } else {
                return Ok(false);
            }
        }
    }

    fn take_header(
        &mut self,
        byte: u8,
        assembler: &mut impl Assembler,
    ) -> Result<Stage, Violation> {
        match self.stage {
            Stage::Start => {
                self.opcode = Opcode::from_number(byte & 0x0f).ok_or(Violation::Protocol)?;
                self.is_final = byte & FINAL != 0;
                let is_in_place = match self.opcode {
                    Opcode::Continuation => self.message.is_some(),
                    Opcode::Text | Opcode::Binary => self.message.replace(self.opcode).is_none(),
                    _ => self.is_final,
                };
                require(is_in_place && byte & RESERVED_BITS == 0)?;
                Ok(Stage::ShortLength)
            }
            Stage::ShortLength => {
                let short = byte & !MASKED;
                require((byte & MASKED != 0) == (self.role == Role::Server))?;
                require(!self.opcode.is_control() || usize::from(short) <= MAX_CONTROL)?;
                self.length = 0;
                match short {
                    LENGTH_IN_2 => Ok(Stage::LongLength(short, 2)),
                    LENGTH_IN_8 => Ok(Stage::LongLength(short, 8)),
                    _ => self.accept_length(short.into(), assembler),
                }
            }
            Stage::LongLength(short, missing) => {
                self.length = self.length << 8 | u64::from(byte);
                if missing > 1 {
                    return Ok(Stage::LongLength(short, missing - 1));
                }
                // The top bit must be clear, and the shortest form used.
                require(self.length >> 63 == 0 && frame::length_form(self.length).0 == short)?;
                self.accept_length(self.length, assembler)
            }
            Stage::Mask(count) => {
                self.mask[usize::from(count) % 4] = byte;
                Ok(if count == 3 { Stage::Payload } else { Stage::Mask(count + 1) })
            }
            Stage::Payload | Stage::Failed(_) => Ok(self.stage),
        }
    }

    fn accept_length(
        &mut self,
        length: u64,
        assembler: &mut impl Assembler,
    ) -> Result<Stage, Violation> {
        (self.length, self.received) = (length, 0);
        let fits = self.opcode.is_control()
            || (length <= (self.max_message - self.assembled) as u64
                && assembler.reserve(self.assembled + length as usize, self.is_final));
        if !fits {
            return Err(Violation::TooLarge);
        }
        Ok(if self.role == Role::Server { Stage::Mask(0) } else { Stage::Payload })
    }

    fn take_payload(&mut self, input: &mut &Bytes, room: &Bytes) -> Result<(), Violation> {
        let wanted = self.length as usize - self.received;
        let (part, rest) = input.split_at_checked(wanted).unwrap_or((input, &[]));
        *input = rest;

        let is_control = self.opcode.is_control();
        let target = if is_control {
            Cell::from_mut(&mut self.control[..]).as_slice_of_cells().get(self.received..)
        } else {
            room.get(self.assembled..)
        };
        let target =
            target.filter(|target| target.len() >= part.len()).ok_or(Violation::TooLarge)?;
        let is_text = !is_control && self.message == Some(Opcode::Text);
        for (masked, cell) in part.iter().zip(target) {
            cell.set(masked.get() ^ self.mask[self.received % 4]);
            self.received += 1;
            if is_text && !self.text.push(cell.get()) {
                return Err(Violation::InvalidText);
            }
        }
        self.assembled += if is_control { 0 } else { part.len() };
        Ok(())
    }

    fn check_end(&mut self) -> Result<(), Violation> {
        let is_valid_text = match (self.opcode, self.control.get_mut(..self.received)) {
            (Opcode::Close, Some([high, low, reason @ ..])) => {
                require(frame::is_close_code(u16::from_be_bytes([*high, *low])))?;
                utf8::is_utf8(Cell::from_mut(reason).as_slice_of_cells())
            }
            (Opcode::Close, Some([_])) => return Err(Violation::Protocol),
            (opcode, _) => opcode.is_control() || self.text.is_at_boundary(),
        };
        is_valid_text.then_some(()).ok_or(Violation::InvalidText)
    }
}

fn require(condition: bool) -> Result<(), Violation> {
    condition.then_some(()).ok_or(Violation::Protocol)
}
