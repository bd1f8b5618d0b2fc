//! CoAP and OCF as state machines, without I/O.
//!
//! A [`Stack`] is one device: a client, and a server once it has an [`Identity`]. It owns no socket,
//! reads no clock and never allocates. Its tables have the sizes in [`limits`], and all data of
//! variable length shares one block of memory that the owner provides.
//!
//! The owner calls [`Stack::at`] with the time and its [`Outside`], and on the result:
//! - [`Turn::receive`] for each datagram that arrives;
//! - [`Turn::tick`] when [`Stack::deadline`] has come, which any call may bring forward;
//! - the other methods, to serve and to ask.
//!
//! Datagrams and [`Event`]s leave through the [`Outside`] during those calls.

#![no_std]
#![forbid(unsafe_code)]

pub mod cbor;
mod client;
pub mod coap;
mod endpoint;
pub mod limits;
pub mod links;
mod messaging;
mod pool;
mod server;
mod stack;

pub use client::{Answer, Failure, Request};
pub use coap::Code;
pub use endpoint::{Endpoint, GROUPS, PORT, Transport};
pub use server::{Identity, Incoming, Observation, Policy, Resource, ResourceId};
pub use stack::{Stack, Turn};

/// Milliseconds on a clock that never goes back.
pub type Millis = u64;

/// Names a request, an observer or a search. It is a positive `i32`, and they go round in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(pub u32);

/// The two forms that payloads take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    /// OIC 1.1: content format 60.
    Oic,
    /// OCF 1.0 and later: content format 10000, with the version options.
    Ocf,
}

/// Why a call was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// Its table is full.
    TableFull,
    /// The shared memory is full.
    MemoryFull,
    /// A path, a URI or a body is past its limit.
    TooLong,
    /// The path is already registered.
    Exists,
    /// The ticket's request has been answered, or its observation has ended.
    Gone,
    /// Nothing could be sent.
    Unreachable,
}

/// What the stack tells its owner.
pub enum Event<'a> {
    /// A request for the server, to be answered with [`Turn::respond`].
    Request(Incoming<'a>),
    /// An observer has gone without cancelling.
    ObserverLost(Ticket),
    /// The answer to a [`Turn::request`], a notification that follows it, or a reply to a search.
    Answer(Ticket, Answer<'a>),
    /// A request or an observation has ended with no usable answer.
    Failed(Ticket, Failure),
}

/// The world around a stack.
pub trait Outside {
    /// Sends a datagram, and says whether that was possible. It must not change the bytes, which
    /// are mutable only so that they can be lent as cells.
    fn send(&mut self, peer: Endpoint, datagram: &mut [u8]) -> bool;

    /// Takes an event.
    fn event(&mut self, event: Event<'_>);

    /// A number that no peer can predict.
    fn random(&mut self) -> u32;
}

/// Adds `bytes` to an FNV-1a hash, which starts as 0. It tells values apart and guards nothing.
#[inline(never)]
pub fn digest(hash: u32, bytes: &[u8]) -> u32 {
    const BASIS: u32 = 0x811c_9dc5;
    let step = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    bytes.iter().fold(hash ^ BASIS, step) ^ BASIS
}
