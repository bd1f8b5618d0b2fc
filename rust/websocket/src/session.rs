//! The life of a connection (RFC 6455, sections 5.5 and 7): what may be sent, and what each frame
//! that comes calls for.

use crate::frame::Opcode;
use crate::{Bytes, Role, Violation, is_utf8};

/// The close code of a close frame that has none.
const NO_CODE: u16 = 1005;
/// The close code of a connection that ended without a close frame.
pub const BROKEN: u16 = 1006;

// The bits of a session. The close code is above them.
const STATE: u32 = 3;
const IS_CLIENT: u32 = 1 << 2;
const HAS_OPENED: u32 = 1 << 3;
const HAS_FAILED: u32 = 1 << 4;
const OWES_PONG: u32 = 1 << 5;
const CODE_SHIFT: u32 = 6;

/// `readyState`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum State {
    Connecting,
    Open,
    Closing,
    Closed,
}

/// What to do about something that has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reaction {
    /// Nothing, since the connection is closing.
    Ignore,
    /// Pass it on. After a ping, see whether the session still [owes a pong](Session::owes_pong).
    Deliver,
    /// [Start closing](Session::start_closing), with the same payload.
    Close {
        /// Then end the stream, which is the server's part.
        ends_stream: bool,
    },
}

/// One end of a connection. It is a number below 2²⁰, so that it can be kept anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Session(u32);

impl Session {
    /// One whose handshake has yet to end.
    pub fn new(role: Role) -> Self {
        Self(if role == Role::Client { IS_CLIENT } else { 0 })
    }

    /// The session that gave these [bits](Self::to_bits).
    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The session as a number.
    pub fn to_bits(self) -> u32 {
        self.0
    }

    /// Which end this is.
    pub fn role(self) -> Role {
        if self.0 & IS_CLIENT != 0 { Role::Client } else { Role::Server }
    }

    /// How far it has come.
    pub fn state(self) -> State {
        match self.0 & STATE {
            0 => State::Connecting,
            1 => State::Open,
            2 => State::Closing,
            _ => State::Closed,
        }
    }

    /// Moves on to `state`, and never back.
    pub fn advance(&mut self, state: State) {
        self.0 = self.0 & !STATE | state.max(self.state()) as u32;
        if self.state() == State::Open {
            self.0 |= HAS_OPENED;
        }
    }

    /// Whether the handshake succeeded, whatever has happened since.
    pub fn has_opened(self) -> bool {
        self.0 & HAS_OPENED != 0
    }

    /// Whether the peer broke the protocol.
    pub fn has_failed(self) -> bool {
        self.0 & HAS_FAILED != 0
    }

    /// Whether input still counts. What follows a close frame or a violation does not.
    pub fn takes_input(self) -> bool {
        self.0 >> CODE_SHIFT == 0
    }

    /// The code to report once the stream has closed.
    pub fn close_code(self) -> u16 {
        if self.takes_input() { BROKEN } else { (self.0 >> CODE_SHIFT) as u16 }
    }

    /// Whether to send a close frame, which is done once at most.
    pub fn start_closing(&mut self) -> bool {
        let was_open = self.state() == State::Open;
        if was_open {
            self.advance(State::Closing);
        }
        was_open
    }

    /// Takes a message or a control frame from the decoder.
    pub fn receive(&mut self, opcode: Opcode, payload: &Bytes) -> Reaction {
        if opcode == Opcode::Close {
            self.set_code(match payload {
                [high, low, ..] => u16::from_be_bytes([high.get(), low.get()]),
                _ => NO_CODE,
            });
            return Reaction::Close { ends_stream: self.role() == Role::Server };
        }
        if opcode == Opcode::Ping {
            self.0 |= OWES_PONG;
        }
        if self.state() == State::Open { Reaction::Deliver } else { Reaction::Ignore }
    }

    /// Takes a violation from the decoder, and says whether it is worth an error.
    /// Then [start closing](Self::start_closing) with its code.
    pub fn fail(&mut self, violation: Violation) -> bool {
        self.set_code(violation.code());
        self.0 |= HAS_FAILED;
        self.state() == State::Open
    }

    fn set_code(&mut self, code: u16) {
        if self.takes_input() {
            self.0 |= u32::from(code) << CODE_SHIFT;
        }
    }

    /// Whether the last ping is still to be answered.
    pub fn owes_pong(self) -> bool {
        self.0 & OWES_PONG != 0 && self.state() == State::Open
    }

    /// A pong has been sent.
    pub fn note_pong(&mut self) {
        self.0 &= !OWES_PONG;
    }

    /// How to send bytes whose kind is not given. zephyr.js servers sent everything as text.
    pub fn opcode_for(self, bytes: &Bytes) -> Opcode {
        if self.role() == Role::Server && is_utf8(bytes) { Opcode::Text } else { Opcode::Binary }
    }
}
