//! One connection, from the attempt to make it until it is closed.

use gust_hal::Bytes;
use gust_hal::posix::Code;

use crate::queue::{Blocks, Queue};
use crate::{Failure, Transport};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Connecting,
    Open,
    Closed,
}

/// How long a queue may get while all queues together are over their limit.
#[derive(Clone, Copy, Default)]
enum Ceiling {
    #[default]
    Unset,
    /// What one turn writes is the writer's own choice, and is always taken.
    AfterThisTurn,
    At(usize),
}

/// What a connection has only while something waits to be sent, even if that is an empty write.
#[derive(Clone, Copy, Default)]
struct Backlog {
    queue: Queue,
    ceiling: Ceiling,
    /// Input was taken while the queue was full.
    has_read: bool,
    is_throttled: bool,
    /// The peer has taken something since that was last checked.
    has_progressed: bool,
}

/// What a connection waits for of its stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interest {
    /// Input, or its end.
    pub read: bool,
    /// Room to send, or news of the attempt to connect.
    pub write: bool,
}

/// Whether the queue may take another write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// It may.
    Allowed,
    /// It may, and [`Connection::end_turn`] must be called once the writer has returned.
    UntilTurnEnds,
    /// The peer does not read and the writer does not wait, so the connection must be closed.
    Refused,
}

/// What became of a write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// The stream took all of it.
    Sent,
    /// It has gone once [`Connection::sent`] reaches what is now [`Connection::accepted`].
    Queued,
    /// The connection sends no more.
    Refused,
}

/// What came of reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Nothing yet.
    Nothing,
    /// This many bytes.
    Data(usize),
    /// The peer has closed. What is written before [`Connection::end`] is still sent.
    End,
    /// Reading failed.
    ReadFailed(Code),
    /// All that the peer sent has been read, so an earlier failure to send now counts.
    WriteFailed(Code),
}

/// The state of a connection, whose queue is full at `CHUNK` bytes.
///
/// When the stream is ready for the [`interest`](Self::interest), call [`flush`](Self::flush) and
/// [`read`](Self::read). Call [`restrain`](Self::restrain) before each [`write`](Self::write), and
/// [`check_progress`](Self::check_progress) now and then while there is a backlog.
/// Close the stream once the connection [`is_finished`](Self::is_finished).
#[derive(Clone, Copy)]
pub struct Connection<const CHUNK: usize> {
    phase: Phase,
    is_paused: bool,
    is_ending: bool,
    has_peer_ended: bool,
    /// It does not close the connection, since what the peer sent before it went is still to be read.
    send_failure: Option<Code>,
    sent: u64,
    backlog: Option<Backlog>,
}

impl<const CHUNK: usize> Connection<CHUNK> {
    /// One that is being made. Writes are queued meanwhile.
    pub const CONNECTING: Self = Self {
        phase: Phase::Connecting,
        is_paused: false,
        is_ending: false,
        has_peer_ended: false,
        send_failure: None,
        sent: 0,
        backlog: None,
    };

    /// One that is over, after sending this many bytes.
    pub const fn closed(sent: u64) -> Self {
        Self { phase: Phase::Closed, sent, ..Self::CONNECTING }
    }

    /// The stream is connected.
    pub fn open(&mut self) {
        if self.is_connecting() {
            self.phase = Phase::Open;
        }
    }

    /// Whether the stream is not connected yet.
    pub fn is_connecting(&self) -> bool {
        self.phase == Phase::Connecting
    }

    /// Whether it is connected.
    pub fn is_open(&self) -> bool {
        self.phase == Phase::Open
    }

    /// Whether it is over.
    pub fn is_closed(&self) -> bool {
        self.phase == Phase::Closed
    }

    /// Whether [`end`](Self::end) has been called.
    pub fn is_ending(&self) -> bool {
        self.is_ending
    }

    /// Whether it is ending, and has nothing left to send.
    pub fn is_finished(&self) -> bool {
        self.is_ending && self.is_open() && !self.has_backlog()
    }

    /// Whether any write waits for the stream.
    pub fn has_backlog(&self) -> bool {
        self.backlog.is_some()
    }

    /// Whether the writer should wait before it writes more.
    pub fn is_full(&self) -> bool {
        self.queued() >= CHUNK
    }

    /// Bytes that wait to be sent.
    pub fn queued(&self) -> usize {
        self.backlog.as_ref().map_or(0, |backlog| backlog.queue.length)
    }

    /// Bytes that the stream has taken.
    pub fn sent(&self) -> u64 {
        self.sent
    }

    /// Bytes that are sent or queued.
    pub fn accepted(&self) -> u64 {
        self.sent + self.queued() as u64
    }

    /// What to wait for.
    pub fn interest(&self) -> Interest {
        let is_throttled = self.backlog.as_ref().is_some_and(|backlog| backlog.is_throttled);
        Interest {
            read: self.is_open() && !(self.is_paused || self.has_peer_ended || is_throttled),
            write: self.is_connecting() || self.has_backlog(),
        }
    }

    /// Stops or resumes reading, which holds the peer back.
    pub fn pause(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
    }

    /// Takes no more writes.
    pub fn end(&mut self) {
        self.is_ending = true;
    }

    /// Keeps a peer that does not read from filling memory, even if the writer never waits.
    /// `is_over_limit` is about the queues of all connections together.
    pub fn restrain(&mut self, is_over_limit: bool) -> Growth {
        let Some(backlog) = self.backlog.as_mut().filter(|it| it.queue.length >= CHUNK) else {
            return Growth::Allowed;
        };
        // A writer that answers what it reads is slowed by not reading. One that only has much to
        // send must go on reading, or it would deadlock with a peer that answers.
        backlog.is_throttled = backlog.has_read;
        match backlog.ceiling {
            Ceiling::Unset if is_over_limit => {
                backlog.ceiling = Ceiling::AfterThisTurn;
                Growth::UntilTurnEnds
            }
            Ceiling::At(most) if is_over_limit && backlog.queue.length > most => Growth::Refused,
            _ => Growth::Allowed,
        }
    }

    /// Follows [`Growth::UntilTurnEnds`].
    pub fn end_turn(&mut self) {
        if let Some(backlog @ Backlog { ceiling: Ceiling::AfterThisTurn, .. }) = &mut self.backlog {
            backlog.ceiling = Ceiling::At(backlog.queue.length + CHUNK);
        }
    }

    /// Whether the peer has taken anything since the last call, or since the backlog began.
    pub fn check_progress(&mut self) -> bool {
        self.backlog.as_mut().is_none_or(|backlog| core::mem::take(&mut backlog.has_progressed))
    }

    /// Sends `bytes`, or queues a copy. If there is no memory for that, and [`sent`](Self::sent)
    /// has moved, the stream has a part of them and cannot go on.
    pub fn write<B: Blocks>(
        &mut self,
        stream: &mut impl Transport,
        blocks: &mut B,
        bytes: &Bytes,
    ) -> Result<Written, B::Error> {
        if self.is_closed() || self.is_ending || self.send_failure.is_some() {
            return Ok(Written::Refused);
        }
        let mut rest = bytes;
        if self.is_open() && !self.has_backlog() {
            rest = bytes.get(self.send(stream, bytes)..).unwrap_or_default();
            if self.send_failure.is_some() {
                return Ok(Written::Refused);
            } else if rest.is_empty() {
                return Ok(Written::Sent);
            }
        }
        let mut backlog = self.backlog.unwrap_or_default();
        backlog.queue.push(blocks, rest, CHUNK / 4)?;
        self.backlog = Some(backlog);
        Ok(Written::Queued)
    }

    /// Sends what the stream takes of the backlog. If that fails, it drops the rest and gives `false`.
    pub fn flush(&mut self, stream: &mut impl Transport, blocks: &mut impl Blocks) -> bool {
        if let (true, Some(mut backlog)) = (self.is_open(), self.backlog) {
            let before = backlog.queue.length;
            backlog.queue.drain(blocks, |bytes| self.send(stream, bytes));
            backlog.has_progressed |= backlog.queue.length < before;
            let goes_on = backlog.queue.length > 0 && self.send_failure.is_none();
            self.backlog = goes_on.then_some(backlog);
            if !goes_on {
                blocks.release(blocks.count());
            }
        }
        self.send_failure.is_none()
    }

    #[inline(never)]
    fn send(&mut self, stream: &mut impl Transport, bytes: &Bytes) -> usize {
        match if bytes.is_empty() { Ok(0) } else { stream.write_cells(bytes) } {
            Ok(count) => {
                self.sent += count as u64;
                return count;
            }
            Err(Failure(Code::WouldBlock)) => {}
            Err(Failure(Code::NotConnected)) => self.send_failure = Some(Code::BrokenPipe),
            Err(Failure(code)) => self.send_failure = Some(code),
        }
        0
    }

    /// Reads once, unless input is being held back. `into` must not be empty.
    pub fn read(&mut self, stream: &mut impl Transport, into: &mut [u8]) -> Input {
        if !self.interest().read {
            return Input::Nothing;
        }
        match (stream.read(into), self.send_failure) {
            (Ok(0), None | Some(Code::BrokenPipe)) => {
                self.has_peer_ended = true;
                Input::End
            }
            (Ok(0), Some(code)) => Input::WriteFailed(code),
            (Ok(count), _) => {
                if let Some(backlog) = &mut self.backlog {
                    backlog.has_read |= backlog.queue.length >= CHUNK;
                }
                Input::Data(count)
            }
            (Err(Failure(Code::WouldBlock)), _) => Input::Nothing,
            (Err(Failure(code)), _) => Input::ReadFailed(code),
        }
    }
}
