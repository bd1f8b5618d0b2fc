//! The TLS handshake of a link, between its TCP connection and its first event.

use gust_core::classes::is_object;
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;

use super::{Connection, Event, Link, OWNER, SECURITY};
use crate::Host;
use crate::ids::sockets::resource;
use crate::net::server::{HANDSHAKES, Server};
use crate::sockets::driver::{Net, Readiness};
use crate::sockets::owned::checked;
use crate::sockets::record::{Field, Record, USER, task};
use crate::tls::api::{certificate, socket};
use crate::tls::driver::{Detail, Progress, Tls};
use crate::tls::model::failure::{Failure, Reason};
use crate::tls::security;

// The fields of a link.
/// A record, until the handshake has succeeded.
const HANDSHAKE: Field = SECURITY + 1;
const HANDSHAKE_TIMER: Field = SECURITY + 2;
/// An event is on its way for the session's input.
const IS_REMINDED: Field = SECURITY + 3;

// The fields of that record.
const ADDRESS: Field = 0;
const PORT: Field = 1;
/// The name that the server must prove. A server's own handshake has none.
const HOST: Field = 2;
const HAS_SESSION: Field = 3;
const IS_BUSY: Field = 4;

/// How long a server may be silent, and by default how long a client may take in all.
const PATIENCE_MILLISECONDS: u32 = 10_000;

impl<H: Host> Link<H> {
    #[inline(never)]
    fn new_handshake(&self, address: &H::Value, port: u16) -> Record<H> {
        let handshake = Record::private();
        handshake.set(ADDRESS, address);
        handshake.set_number(PORT, port.into());
        self.set(HANDSHAKE, &handshake.0);
        handshake
    }

    /// Starts as a client.
    pub(super) fn greet(&self, host: &H::Value, address: &H::Value, port: u16) -> Result {
        let name = security::option::<H>(&self.get(SECURITY), security::NAME);
        self.new_handshake(address, port).set(HOST, if name.is_truthy() { &name } else { host });
        self.continue_handshake()
    }

    /// Starts as a server. The client gets no session until it speaks, so silence takes no memory.
    pub(in crate::net) fn await_greeting(&self, address: &H::Value, port: u16) -> Result {
        let server = Server::<H>(self.child(OWNER));
        self.set(SECURITY, &server.security());
        self.new_handshake(address, port);
        if server.length(HANDSHAKES) as usize >= H::Net::CAPACITY / 2 {
            Self(Record(server.element(HANDSHAKES, 0))).give_up(Failure::Tls(Reason::Crowded))?;
        }
        server.push(HANDSHAKES, &self.0.0);
        self.watch(Readiness::READ);
        let timeout = self.child(SECURITY).number(security::TIMEOUT).filter(|&it| it > 0);
        self.start_handshake_timer(timeout.unwrap_or(PATIENCE_MILLISECONDS))
    }

    #[inline(never)]
    fn start_handshake_timer(&self, milliseconds: u32) -> Result {
        let time_out = task::<H>(|link, _| {
            let (link, handshake) = (Self::of(link), link.child(HANDSHAKE));
            link.close_if_thrown(match (handshake.has(HOST), handshake.has(IS_BUSY)) {
                // The time has gone on this side's own arithmetic.
                (true, true) => link.start_handshake_timer(PATIENCE_MILLISECONDS),
                (true, false) => link.give_up(Failure::Socket(Code::TimedOut)),
                (false, _) => link.give_up(Failure::Tls(Reason::TimedOut)),
            })
        });
        self.start_timer(HANDSHAKE_TIMER, milliseconds, time_out)
    }

    /// Takes the news of the socket or of the driver, if the link is still shaking hands.
    fn continue_handshake(&self) -> Result {
        if !self.has(HANDSHAKE) || self.is_closed() {
            return Ok(());
        }
        let (handshake, socket) = (self.child(HANDSHAKE), checked::<H, _>(self.socket(), "TLS")?);
        let opened = match handshake.has(HAS_SESSION) {
            true => Ok(()),
            false => security::open::<H>(socket, &self.get(SECURITY), &handshake.get(HOST))?,
        };
        handshake.set_flag(HAS_SESSION, true);
        let wanted = match opened.and_then(|()| H::Tls::shake_hands(socket)) {
            Ok(Progress::Done) => return self.finish_handshake(&handshake),
            Ok(Progress::Busy) => Readiness::NONE,
            Ok(Progress::Waits(wanted)) => wanted,
            Err(failure) => return self.give_up(failure),
        };
        self.watch(wanted);
        handshake.set_flag(IS_BUSY, wanted == Readiness::NONE);
        if handshake.has(HOST) { self.start_handshake_timer(PATIENCE_MILLISECONDS) } else { Ok(()) }
    }

    fn finish_handshake(&self, handshake: &Record<H>) -> Result {
        let (address, host) = (handshake.get(ADDRESS), handshake.get(HOST));
        let port = handshake.number(PORT).unwrap_or(0) as u16;
        let check = security::option::<H>(&self.get(SECURITY), security::CHECK);
        if check.is_function() {
            let peer = security::detail::<H>(self.socket().ok(), Detail::Peer)?;
            let args = [host.clone(), certificate::describe::<H>(peer)?];
            let objection = check.call(&H::Value::undefined(), &args)?;
            if objection.is_truthy() || self.is_closed() {
                return self.close(&objection);
            }
        }
        self.leave_handshake();
        self.clear(HANDSHAKE);
        // The connection need not keep the certificates alive.
        self.set_flag(SECURITY, true);
        // This is what a connecting link counts as watching.
        self.watch(Readiness::WRITE);
        self.change(Connection::open);
        let is_client = host.is_string();
        self.tell(if is_client {
            Event::Connected(&address, port)
        } else {
            Event::Accepted(&address, port)
        })
    }

    #[inline(never)]
    fn give_up(&self, failure: Failure) -> Result {
        let handshake = self.child(HANDSHAKE);
        let peer = handshake.get(if handshake.has(HOST) { HOST } else { ADDRESS });
        self.close(&security::error::<H>(failure, &peer, &self.get(SECURITY))?)
    }

    /// Stops the timer of a handshake, and takes it off its server's list.
    #[inline(never)]
    pub(super) fn leave_handshake(&self) {
        self.stop_timer(HANDSHAKE_TIMER);
        if self.is_unannounced() {
            self.child(OWNER).remove(HANDSHAKES, 0, Some(&self.0.0));
        }
    }

    /// Whether a server has taken the link, but its handler has not heard of it.
    #[inline(never)]
    pub(super) fn is_unannounced(&self) -> bool {
        self.has(HANDSHAKE) && !self.child(HANDSHAKE).has(HOST)
    }

    /// Tells the server's object why such a link has closed.
    pub(super) fn report_handshake(&self, error: &H::Value) -> Result {
        let handshake = self.child(HANDSHAKE);
        let from = [handshake.get(ADDRESS), handshake.get(PORT)];
        if is_object(error) {
            socket::report::<H>(&self.child(OWNER).get(USER), error, from)
        } else {
            Ok(())
        }
    }

    /// Begins a turn of a secure link, and says whether its session has input.
    pub(super) fn take_secure_turn(&self) -> Result<bool> {
        self.clear(IS_REMINDED);
        self.continue_handshake()?;
        Ok(self.socket().is_ok_and(H::Tls::has_input))
    }

    /// Asks for a turn if the session has input, of which the socket will say nothing.
    #[inline(never)]
    pub(super) fn remind_of_input(&self) {
        let socket = self.socket().ok().filter(|_| self.is_secure() && !self.has(IS_REMINDED));
        if let Some(socket) =
            socket.filter(|&it| self.state().interest().read && H::Tls::has_input(it))
        {
            self.set_flag(IS_REMINDED, true);
            H::with_mailbox(|mailbox| mailbox.notify(resource::SOCKET.of(socket.0)));
        }
    }
}
