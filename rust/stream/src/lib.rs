//! A connection as a state machine, over any [`embedded_io`] stream that does not block.
//!
//! - [`dial`] goes from a host's name to the address to connect to.
//! - [`Connection`] decides what is sent, queued, held back or refused, and when to close.
//! - [`text`] keeps the characters of a stream whole.
//!
//! Nothing here reads a clock or allocates. The caller lends the [`Transport`], and the [`Blocks`]
//! that unsent bytes wait in.

#![no_std]
#![forbid(unsafe_code)]

mod connection;
pub mod dial;
mod queue;
pub mod text;
mod transport;

pub use connection::{Connection, Growth, Input, Interest, Written};
pub use embedded_io;
pub use queue::Blocks;
pub use transport::{Failure, Transport};
