//! RFC 6455 without extensions, as state machines that do no I/O and allocate nothing.
//!
//! - [`handshake`] checks the HTTP exchange that opens a connection, from either end.
//! - [`Decoder`] turns the bytes that follow, split anywhere, into messages and control frames.
//! - [`frame`] writes frames.
//! - [`session`] says what each of those calls for, and how a connection closes.
//! - [`url`] checks what a client is given.
//!
//! No input makes any of them panic, or do more than a fixed amount of work for each byte.
//! Payloads are slices of cells, because they live in a script's memory.

#![no_std]
#![forbid(unsafe_code)]

mod decoder;
pub mod frame;
pub mod handshake;
pub mod session;
pub mod url;
mod utf8;

pub use decoder::{Assembler, Decoder, Event, Role, Violation};
pub use utf8::is_utf8;

/// A payload.
pub type Bytes = [core::cell::Cell<u8>];
