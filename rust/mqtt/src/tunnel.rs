//! MQTT over WebSocket (section 6): from a server's frames to the stream that they carry.
//!
//! A frame may hold any part of any number of packets. So, unlike [`gust_websocket::Decoder`], this
//! puts no message together, and a packet that is too large to keep can still be skipped.

use gust_websocket::frame::{MAX_CONTROL, Opcode};

use crate::state::{State, Word};
use crate::{Bytes, Room, Violation, take_up_to};

const FINAL: u8 = 0x80;

// The stages. 1 to 8 are the bytes that a long length still lacks.
const BETWEEN: u32 = 0;
const SHORT_LENGTH: u32 = 9;
const PAYLOAD: u32 = 10;

/// Something to act on.
#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// More of the stream.
    Data(&'a Bytes),
    /// A ping, whose payload is the room.
    Ping,
    /// The server is closing.
    Close,
}

/// The receiving half of a WebSocket whose handshake has ended.
pub struct Tunnel<'a>(pub(crate) State<'a>);

impl Tunnel<'_> {
    /// Takes bytes from the front of `input`, up to the end of the next piece or of `input`.
    pub fn feed<'a>(
        &self,
        input: &mut &'a Bytes,
        room: &mut dyn Room,
    ) -> Result<Option<Piece<'a>>, Violation> {
        let state = &self.0;
        loop {
            let (stage, left) = (state.get(Word::FrameStage), state.get(Word::FrameLeft));
            if stage != PAYLOAD {
                let Some(byte) = take_up_to(input, 1).first() else {
                    return Ok(None);
                };
                let next = self.take_header(stage, byte.get(), room);
                state.set(Word::FrameStage, next.ok_or(Violation::Malformed)?);
                continue;
            }
            let part = take_up_to(input, left);
            let is_whole = part.len() == left as usize;
            state.set(Word::FrameLeft, left - part.len() as u32);
            if is_whole {
                state.set(Word::FrameStage, BETWEEN);
            }
            match self.opcode() {
                Some(Opcode::Close) => return Ok(Some(Piece::Close)),
                Some(Opcode::Ping) => {
                    let room = room.bytes();
                    let rest = room.iter().skip(room.len().saturating_sub(left as usize));
                    rest.zip(part).for_each(|(to, from)| to.set(from.get()));
                    return Ok(is_whole.then_some(Piece::Ping));
                }
                Some(Opcode::Binary | Opcode::Continuation) if !part.is_empty() => {
                    return Ok(Some(Piece::Data(part)));
                }
                _ if is_whole => {}
                _ => return Ok(None),
            }
        }
    }

    /// `None` too for a frame with a reserved bit.
    fn opcode(&self) -> Option<Opcode> {
        Opcode::from_number(self.0.get(Word::FrameFirst) as u8 & !FINAL)
    }

    /// Gives the next stage, unless the byte breaks the protocol.
    fn take_header(&self, stage: u32, byte: u8, room: &mut dyn Room) -> Option<u32> {
        let state = &self.0;
        if stage == BETWEEN {
            state.set(Word::FrameFirst, byte.into());
            let is_in_place = match self.opcode()? {
                Opcode::Text => false,
                opcode @ (Opcode::Binary | Opcode::Continuation) => {
                    let was_in_message = state.has(Word::IsInMessage);
                    state.set(Word::IsInMessage, (byte < FINAL).into());
                    was_in_message == (opcode == Opcode::Continuation)
                }
                _ => byte >= FINAL,
            };
            return is_in_place.then_some(SHORT_LENGTH);
        }
        if stage != SHORT_LENGTH {
            let length = state.get(Word::FrameLeft).checked_mul(256)? | u32::from(byte);
            state.set(Word::FrameLeft, length);
            return Some(if stage == 1 { PAYLOAD } else { stage - 1 });
        }
        let opcode = self.opcode()?;
        if usize::from(byte) <= MAX_CONTROL {
            state.set(Word::FrameLeft, byte.into());
            return (opcode != Opcode::Ping || room.reserve(byte.into())).then_some(PAYLOAD);
        }
        // Anything higher has the bit of a mask, which a server may not use.
        match (opcode, byte) {
            (Opcode::Binary | Opcode::Continuation, 126) => Some(2),
            (Opcode::Binary | Opcode::Continuation, 127) => Some(8),
            _ => None,
        }
    }
}
