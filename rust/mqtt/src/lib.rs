//! An MQTT 3.1.1 and 5 client, as state machines that do no I/O, read no clock and allocate nothing.
//!
//! - [`Framer`] turns a stream, split anywhere, into packets, and skips a message that is too large.
//! - [`Packet`] checks one and takes it apart, and [`Writer`] makes one.
//! - [`Session`] says what to send, what each packet calls for, and when to ping or connect again.
//! - [`Tunnel`] takes the stream out of WebSocket frames.
//! - [`url`] and [`topic`] check what a client is given.
//!
//! All that they remember is in [`STATE_SIZE`] bytes and a [`Store`], which the caller lends. Both
//! can then lie in a script's memory, and be collected with its client. That is also why bytes are
//! cells. No input makes any of them panic.

#![no_std]
#![forbid(unsafe_code)]

mod framer;
mod packet;
pub mod property;
mod reader;
pub mod reason;
mod session;
mod state;
pub mod topic;
mod tunnel;
pub mod url;
mod writer;

pub use framer::{Frame, Framer, Room};
pub use gust_websocket::Bytes;
pub use packet::{Kind, Packet};
pub use reader::Reader;
pub use session::{
    Alarm, Event, Failure, MAX_IN_FLIGHT, MAX_UNRELEASED, OVERHEAD, Reaction, Request, Session,
    Step, Store,
};
pub use state::{STATE_SIZE, Setting};
pub use tunnel::{Piece, Tunnel};
pub use writer::{Connect, MAX_LENGTH, Message, Writer, acknowledgement};

/// Why the connection must be dropped. Each has the number of its reason code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// Bytes that are no packet.
    Malformed = 0x81,
    /// A packet that a broker may not send, or not now.
    Protocol = 0x82,
    /// More than [`MAX_UNRELEASED`] messages of QoS 2 at once.
    TooMany = 0x93,
    /// A packet that is too large, and is no message that could be skipped.
    TooLarge = 0x95,
}

/// The first `count` bytes, or all if there are fewer. They leave `input`.
#[inline(never)]
fn take_up_to<'a>(input: &mut &'a Bytes, count: u32) -> &'a Bytes {
    let (part, rest) = input.split_at_checked(count as usize).unwrap_or((input, &[]));
    *input = rest;
    part
}

/// The word at a position among some with commas between them, or an empty one.
/// One string takes much less flash than a table of slices.
#[inline(never)]
fn word(words: &'static str, position: usize) -> &'static str {
    let bytes = words.as_bytes().split(|&byte| byte == b',').nth(position);
    str::from_utf8(bytes.unwrap_or_default()).unwrap_or_default()
}
