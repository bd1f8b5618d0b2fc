//! TLS sessions, each on a connected socket that never blocks.
//!
//! [Open](Tls::open) one, [add](Tls::add) its parts, and [shake hands](Tls::shake_hands) until that
//! is done. Close it before its socket.

use gust_hal::{Bytes, posix};

use super::model::failure::Failure;
use crate::sockets::driver::{Readiness, Socket};

/// The most protocols that one side may offer by ALPN.
pub const MAX_PROTOCOLS: u32 = 8;

/// What kind of session to open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// Whether it answers a client.
    pub is_server: bool,
    /// Whether the peer must have a trusted certificate. A client always requires that.
    pub verifies_peer: bool,
    /// Whether the [`Part::Host`] is an IP address, which is checked but not sent.
    pub host_is_address: bool,
    /// Whether it may use what the platform has beyond firmware's versions and algorithms.
    pub may_exceed_firmware: bool,
    /// Where the parts that are not added lie in Zephyr's store, if not under the image's own tag.
    pub tag: Option<i32>,
    /// Seconds since 1970. Without it, the dates of certificates are not checked.
    pub now: Option<i64>,
}

/// What is added to a session before its handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A certificate to trust, in DER. With any, the platform's own are not trusted.
    Authority,
    /// The next certificate of this side's chain, in DER.
    Certificate,
    /// The private key of the first of those, in DER.
    Key,
    /// The next protocol for ALPN.
    Protocol,
    /// The name that the server's certificate must be for.
    Host,
}

/// What is known once the handshake is done. It is empty if there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// The protocol that ALPN chose.
    Protocol,
    /// The name that the client sent.
    ServerName,
    /// The cipher suite by its standard name, with `_` or `-` between the words.
    Cipher,
    /// Such as `TLSv1.2`.
    Version,
    /// The peer's own certificate, in DER.
    Peer,
}

/// How far a handshake has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The peer has passed every check.
    Done,
    /// Another thread is computing. The socket's owner gets an event when it has finished.
    Busy,
    /// It goes on once the socket is ready for this.
    Waits(Readiness),
}

/// A TLS library.
pub trait Tls {
    /// Seconds since 1970, by the clock that `Date` reads, once that has been set.
    fn now() -> Option<i64>;

    /// Whether Zephyr's store has anything under a tag, or `None` if there is no such store.
    fn has_credentials(tag: i32) -> Option<bool>;

    /// Gives a socket a session.
    fn open(socket: Socket, settings: &Settings) -> Result<(), Failure>;

    /// Gives the session a copy of a part.
    fn add(socket: Socket, part: Part, bytes: &Bytes) -> Result<(), Failure>;

    /// Takes the handshake further. It never waits.
    fn shake_hands(socket: Socket) -> Result<Progress, Failure>;

    /// As `Net::send`. Bytes count as sent only once the stack has all of their record, so after
    /// `WouldBlock` the same stream must be offered again, in pieces of any size.
    fn send(socket: Socket, bytes: &Bytes) -> posix::Result<usize>;

    /// As `Net::receive`.
    fn receive(socket: Socket, into: &Bytes) -> posix::Result<usize>;

    /// Whether there is something to receive that the socket's readiness does not show.
    fn has_input(socket: Socket) -> bool;

    /// Copies as much of a detail as fits, and gives its whole length.
    fn describe(socket: Socket, detail: Detail, into: &Bytes) -> usize;

    /// Ends the session in whatever state it is, if the socket has one. It never waits.
    fn close(socket: Socket);
}
