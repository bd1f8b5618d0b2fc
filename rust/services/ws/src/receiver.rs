//! From a connection's chunks to its messages. Between messages there is nothing to keep, so an idle
//! connection has no decoder.

use alloc::vec::Vec;
use core::cell::RefCell;

use gust_core::Service;
use gust_core::buffer::{self, contents};
use gust_engine::{Bytes, Grow, Result, Value, ValueExt};
use gust_websocket::frame::Opcode;
use gust_websocket::{Assembler, Decoder, Event, Role, Violation};

use crate::Host;
use crate::sockets::driver::Net;

/// What unfinished messages must leave free of the script heap, for each socket that could still
/// open, since a full heap ends the script. A message no longer than this is never refused for it.
const HEADROOM: usize = 512;

/// The receivers that have part of a frame or a message.
pub struct Receivers<H: Host>(RefCell<Vec<Receiver<H>>>);

impl<H: Host> Default for Receivers<H> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<H: Host> Service<H> for Receivers<H> {
    fn clear(&self) {
        self.0.take();
    }
}

fn suspended<H: Host>() -> &'static RefCell<Vec<Receiver<H>>> {
    &H::runtime().services.ws.0
}

pub enum Incoming<V> {
    /// A message or a control frame, as a Buffer.
    Whole(Opcode, V),
    Violation(Violation),
    /// The input is used up, and left something unfinished.
    Part,
    /// The input is used up.
    Nothing,
}

pub struct Receiver<H: Host> {
    connection: H::Value,
    decoder: Decoder,
    message: Message<H>,
}

/// The message that is coming. There is no Buffer between messages.
struct Message<H: Host> {
    buffer: H::Value,
    limit: usize,
}

impl<H: Host> Assembler for Message<H> {
    fn reserve(&mut self, length: usize, is_last: bool) -> bool {
        let room = self.room();
        if length <= room.len() {
            return true;
        }
        // Doubling keeps the work linear, however small the fragments are.
        let size = if is_last { length } else { length.saturating_mul(2).min(self.limit) };
        let with_headroom = size.saturating_add(H::Net::CAPACITY * HEADROOM);
        let is_contended = suspended::<H>().borrow().iter().any(|it| !it.message.room().is_empty());
        if is_contended && size > HEADROOM && H::Value::byte_array(with_headroom).is_none() {
            return false;
        }
        let grown = buffer::resized::<H>(room, size).map_err(H::Value::take_exception);
        grown.map(|grown| self.buffer = grown).is_ok()
    }

    fn room(&self) -> &Bytes {
        contents(&self.buffer)
    }
}

impl<H: Host> Message<H> {
    fn take(&mut self, length: usize) -> Result<H::Value> {
        let buffer = core::mem::replace(&mut self.buffer, H::Value::undefined());
        if length > 0 && contents(&buffer).len() == length {
            return Ok(buffer);
        }
        buffer::resized::<H>(contents(&buffer), length)
    }
}

impl<H: Host> Receiver<H> {
    /// The receiver that a connection left suspended, if it did.
    #[inline(never)]
    pub fn take(connection: &H::Value) -> Option<Self> {
        let mut all = suspended::<H>().borrow_mut();
        let place = all.iter().position(|it| it.connection.is(connection))?;
        let receiver = all.swap_remove(place);
        if all.is_empty() {
            *all = Vec::new();
        }
        Some(receiver)
    }

    /// That, or a new one.
    pub fn resume(connection: &H::Value, role: Role, limit: usize) -> Self {
        Self::take(connection).unwrap_or_else(|| Self {
            connection: connection.clone(),
            decoder: Decoder::new(role, limit),
            message: Message { buffer: H::Value::undefined(), limit },
        })
    }

    /// Keeps it for the connection's next chunk.
    pub fn suspend(self) -> Result {
        let mut all = suspended::<H>().borrow_mut();
        H::Value::if_room(all.grow_exactly(1))?;
        all.push(self);
        Ok(())
    }

    /// Takes bytes from the front of `input`, up to the end of the next thing to act on.
    #[inline(never)]
    pub fn next(&mut self, input: &mut &Bytes) -> Result<Incoming<H::Value>> {
        Ok(match self.decoder.feed(input, &mut self.message) {
            Ok(Some(Event::Message(opcode, length))) => {
                Incoming::Whole(opcode, self.message.take(length)?)
            }
            Ok(Some(Event::Control(opcode, bytes))) => {
                Incoming::Whole(opcode, buffer::resized::<H>(bytes, bytes.len())?)
            }
            Ok(None) => {
                if self.decoder.is_midway() {
                    Incoming::Part
                } else {
                    Incoming::Nothing
                }
            }
            Err(violation) => Incoming::Violation(violation),
        })
    }
}
