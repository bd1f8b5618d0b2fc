//! From a stream of bytes to packets.

use crate::state::{Setting, State, Word};
use crate::{Bytes, Kind, Packet, Reader, Violation, packet, take_up_to};

/// The longest body of a packet that is no message.
const MAX_CONTROL: u32 = 2048;
/// So many bytes of one packet show that the broker is alive. A trickle does not.
const PROGRESS: u32 = 256;

// The stages. 1 to 4 are the bytes of the length.
const BETWEEN: u32 = 0;
const KEEPING: u32 = 5;
const SKIPPING: u32 = 6;

/// Where something is put together. It must keep its bytes from one call to the next.
pub trait Room {
    /// Replaces the room with one of exactly this length. Gives `false` if there is no memory.
    fn reserve(&mut self, length: usize) -> bool;

    /// That room.
    fn bytes(&self) -> &Bytes;
}

/// Something to act on.
#[derive(Debug, PartialEq, Eq)]
pub enum Frame<'a> {
    /// A packet with this first byte, whose body is the room.
    Whole(u8),
    /// A message is announced that is beyond the limit, or the memory that there is.
    TooLarge {
        /// Of its whole packet.
        size: u32,
        /// Its topic if that has come as well, and otherwise empty.
        topic: &'a Bytes,
    },
    /// That message has gone by. The session must still get this much of it, to answer the broker.
    Skipped(Packet<'a>),
}

/// The receiving half of a connection.
pub struct Framer<'a>(pub(crate) State<'a>);

impl Framer<'_> {
    /// Takes bytes from the front of `input`, up to the end of the next frame or of `input`.
    #[inline(never)]
    pub fn feed<'a>(
        &self,
        input: &mut &'a Bytes,
        room: &mut dyn Room,
    ) -> Result<Option<Frame<'a>>, Violation> {
        let state = &self.0;
        loop {
            let stage = state.get(Word::Stage);
            if stage >= KEEPING {
                return self.take_body(input, stage == SKIPPING, room.bytes());
            }
            let Some(byte) = take_up_to(input, 1).first().map(|byte| byte.get()) else {
                return Ok(None);
            };
            state.set(Word::Stage, stage + 1);
            if stage == BETWEEN {
                Kind::of(byte).ok_or(Violation::Malformed)?;
                state.set(Word::First, byte.into());
                for word in [Word::Length, Word::Received, Word::TopicLength, Word::SkippedId] {
                    state.set(word, 0);
                }
                continue;
            }
            let length = state.get(Word::Length) | u32::from(byte & 0x7f) << (7 * (stage - 1));
            state.set(Word::Length, length);
            if byte >= 0x80 {
                if stage == 4 {
                    return Err(Violation::Malformed);
                }
                continue;
            }
            let is_message = state.get(Word::First) >> 4 == Kind::Publish as u32;
            let size = 1 + stage + length;
            let fits = match is_message {
                true => size <= state.setting(Setting::MaxPacketSize),
                false => length <= MAX_CONTROL,
            };
            if fits && room.reserve(length as usize) {
                state.set(Word::Stage, KEEPING);
            } else if is_message {
                state.set(Word::Stage, SKIPPING);
                let topic = Reader::new(take_up_to(&mut { *input }, length)).binary();
                return Ok(Some(Frame::TooLarge { size, topic }));
            } else {
                return Err(Violation::TooLarge);
            }
        }
    }

    fn take_body<'a>(
        &self,
        input: &mut &'a Bytes,
        is_skipping: bool,
        room: &Bytes,
    ) -> Result<Option<Frame<'a>>, Violation> {
        let state = &self.0;
        let (length, start) = (state.get(Word::Length), state.get(Word::Received));
        let part = take_up_to(input, length - start);
        let end = start + part.len() as u32;
        if is_skipping {
            self.look_for_id(start, part);
        } else {
            let room = room.get(start as usize..).unwrap_or_default();
            room.iter().zip(part).for_each(|(to, from)| to.set(from.get()));
        }
        state.set(Word::Received, end);
        if end == length || end / PROGRESS != start / PROGRESS {
            state.set(Word::HasProgressed, 1);
        }
        if end < length {
            return Ok(None);
        }
        state.set(Word::Stage, BETWEEN);
        let first = state.get(Word::First) as u8;
        if !is_skipping {
            return Ok(Some(Frame::Whole(first)));
        }
        let has_id = packet::qos(first) > 0;
        let id = if has_id { state.get(Word::SkippedId) as u16 } else { 0 };
        if has_id && id == 0 || state.get(Word::TopicLength) + 2 + 2 * u32::from(has_id) > length {
            return Err(Violation::Malformed);
        }
        Ok(Some(Frame::Skipped(Packet::bare(first, id))))
    }

    /// The identifier follows the topic, which follows its length.
    fn look_for_id(&self, start: u32, part: &Bytes) {
        for (place, byte) in (start..).zip(part) {
            let word = match place.checked_sub(2 + self.0.get(Word::TopicLength)) {
                _ if place < 2 => Word::TopicLength,
                Some(0 | 1) => Word::SkippedId,
                Some(_) => return,
                None => continue,
            };
            self.0.set(word, self.0.get(word) << 8 | u32::from(byte.get()));
        }
    }
}
