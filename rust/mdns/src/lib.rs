//! A responder of multicast DNS (RFC 6762) for one name, `<label>.local`.
//!
//! Make a [`Responder`], and tell it the device's addresses with [`Responder::move_to`]. Pass it
//! each datagram with [`Responder::receive`], and call [`Responder::poll`] at its
//! [`deadline`](Responder::deadline). Times are in microseconds.
//!
//! It probes for its name, and takes `<label>-2` and so on if another host has it. Two hosts that
//! probe at once both announce, and then probe again after random delays; the records are not
//! compared. Nothing here reads a clock, allocates or panics.

#![no_std]
#![forbid(unsafe_code)]

mod reading;
mod responder;
mod writing;

pub use responder::Responder;

/// The port of the protocol.
pub const PORT: u16 = 5353;
/// Its group in IPv4.
pub const GROUP_V4: [u8; 4] = [224, 0, 0, 251];
/// Its group in IPv6.
pub const GROUP_V6: [u16; 8] = [0xff02, 0, 0, 0, 0, 0, 0, 0xfb];

/// A datagram to send. The longest that is written has 151 bytes.
pub type Packet = heapless::Vec<u8, 160>;

/// What the name stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Addresses {
    /// In IPv4.
    pub v4: Option<[u8; 4]>,
    /// In IPv6.
    pub v6: Option<[u8; 16]>,
}

impl Addresses {
    /// The data of the record of this type, if there is one.
    #[inline(never)]
    fn of_type(&self, kind: u16) -> Option<&[u8]> {
        match kind {
            A => self.v4.as_ref().map(|address| &address[..]),
            AAAA => self.v6.as_ref().map(|address| &address[..]),
            _ => None,
        }
    }
}

// Types of record.
const A: u16 = 1;
const AAAA: u16 = 28;
const NSEC: u16 = 47;
const ANY: u16 = 255;

const INTERNET: u16 = 1;
/// In a question's class it asks for a unicast reply. In a record's, it replaces what caches hold.
const TOP_BIT: u16 = 0x8000;
const HEADER: usize = 12;
