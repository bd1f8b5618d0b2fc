//! Reads and writes, between the host and the script.
//!
//! A host wants each answer before it takes the next request, so there is one at a time. It is
//! [posted](Exchange::post), [taken](Exchange::take), [answered](Exchange::answer) and
//! [concluded](Exchange::conclude).

use core::ops::Range;

use super::access::AttError;

/// The longest value of an attribute.
pub const MAX_VALUE: usize = 512;

/// How long a script has for an answer, in milliseconds.
pub const ANSWER_TIME: u32 = 5000;

/// The bits in the id of a request.
pub const ID_BITS: u32 = 23;

/// What a peer asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The value from an offset on.
    Read,
    /// A write, or all the parts of a long one.
    Write,
    /// A write that needs no answer.
    Command,
}

/// A read or a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// Which it is.
    pub operation: Operation,
    /// Who asks.
    pub peer: u8,
    /// The index of a value or descriptor.
    pub attribute: u16,
    /// Where in the value it starts.
    pub offset: u16,
    /// The length of a write's data, or the room for a read's.
    pub size: u16,
}

impl Request {
    /// Holds a read within the longest value, and refuses what else goes past it.
    pub fn limited(mut self) -> Result<Self, AttError> {
        let room = (MAX_VALUE as u16).checked_sub(self.offset).ok_or(AttError::INVALID_OFFSET)?;
        if self.size > room && self.operation != Operation::Read {
            return Err(AttError::INVALID_LENGTH);
        }
        self.size = self.size.min(room);
        Ok(self)
    }
}

/// How many bytes were read or written.
pub type Outcome = Result<u16, AttError>;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)] // So that it starts as zeros, which take no flash.
enum Stage {
    Idle,
    Posted,
    /// The peer has gone, but the script is still to have what it wrote.
    Orphaned,
    Taken,
    Settled(Outcome),
}

/// The request that the host is waiting on.
pub struct Exchange {
    stage: Stage,
    id: u32,
    request: Request,
}

impl Exchange {
    pub(super) const fn new() -> Self {
        let request =
            Request { operation: Operation::Read, peer: 0, attribute: 0, offset: 0, size: 0 };
        Self { stage: Stage::Idle, id: 0, request }
    }

    pub(super) fn post(&mut self, request: Request) {
        *self = Self { stage: Stage::Posted, id: (self.id + 1) % (1 << ID_BITS), request };
    }

    /// Hands the request to the script, with its id.
    pub(super) fn take(&mut self) -> Option<(u32, Request)> {
        self.stage = match (self.stage, self.request.operation) {
            (Stage::Posted, Operation::Command) => Stage::Settled(Ok(self.request.size)),
            (Stage::Posted, _) => Stage::Taken,
            (Stage::Orphaned, _) => Stage::Settled(Err(AttError::UNLIKELY)),
            _ => return None,
        };
        Some((self.id, self.request))
    }

    /// Answers with an error, or with the length of a read's data. Gives how much of that data to
    /// pass on, or `None` if it is too late.
    pub fn answer(&mut self, id: u32, answer: Result<usize, AttError>) -> Option<usize> {
        if self.stage != Stage::Taken || self.id != id {
            return None;
        }
        let Request { operation, size, .. } = self.request;
        let is_read = operation == Operation::Read;
        let length = if is_read { answer.unwrap_or(0).min(size.into()) } else { 0 };
        self.stage = Stage::Settled(answer.map(|_| if is_read { length as u16 } else { size }));
        Some(length)
    }

    fn refuse(&mut self) {
        if matches!(self.stage, Stage::Posted | Stage::Orphaned | Stage::Taken) {
            self.stage = Stage::Settled(Err(AttError::UNLIKELY));
        }
    }

    /// These rows are being withdrawn. The error also makes the host stop walking its table.
    pub(super) fn cancel(&mut self, rows: &Range<u16>) {
        if rows.contains(&self.request.attribute) {
            self.refuse();
        }
    }

    /// This peer's link is lost, so nobody is waiting for an answer.
    pub fn abandon(&mut self, peer: u8) {
        match (self.stage, self.request.operation) {
            _ if peer != self.request.peer => {}
            (Stage::Orphaned, _) | (_, Operation::Command) => {}
            (Stage::Posted, Operation::Write) => self.stage = Stage::Orphaned,
            _ => self.refuse(),
        }
    }

    /// Whether the host can stop waiting.
    pub fn is_settled(&self) -> bool {
        matches!(self.stage, Stage::Settled(_))
    }

    /// Ends the request, and gives its outcome if it has one.
    pub(super) fn conclude(&mut self) -> Option<Outcome> {
        match core::mem::replace(&mut self.stage, Stage::Idle) {
            Stage::Settled(outcome) => Some(outcome),
            _ => None,
        }
    }
}

/// Where one peer's long write has got to. The host keeps the parts, and joins them.
#[derive(Clone, Copy)]
pub(super) struct LongWrite(Option<(u16, u16)>);

impl LongWrite {
    pub const NONE: Self = Self(None);

    /// Accepts a part that starts a value, or continues the part before. Zephyr 4.3 loses a buffer
    /// for each write whose parts it cannot join.
    pub fn prepare(&mut self, part: Request) -> Result<(), AttError> {
        let Request { attribute, offset, size, .. } = part.limited()?;
        if offset != 0 && self.0.is_some_and(|end| end != (attribute, offset)) {
            return Err(AttError::INVALID_OFFSET);
        }
        self.0 = Some((attribute, offset + size));
        Ok(())
    }
}
