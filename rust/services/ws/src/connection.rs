//! One end of a WebSocket. [`Session`] makes the decisions, and this carries them out.

use core::cell::Cell;
use core::ops::Deref;

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::{Call, events};
use gust_engine::{Bytes, Result, Value};
use gust_hal::limits::setting;
use gust_hal::posix::Code;
use gust_websocket::frame::{self, Opcode};
use gust_websocket::session::{Reaction, Session, State};
use gust_websocket::{Role, Violation};

use super::receiver::{Incoming, Receiver};
use crate::Host;
use crate::net::link::{Event, Link, OWNER, STALL_MILLISECONDS};
use crate::sockets::driver::{Net, Switch};
use crate::sockets::owned::checked;
use crate::sockets::record::{Field, Kind, Record, USER, task};
use crate::sockets::script;

const DEFAULT_MAX_PAYLOAD: u32 = setting(option_env!("CONFIG_GUST_WS_MAX_PAYLOAD"), 4096) as u32;
const CLOSE_TIMEOUT: u32 = 5000;
const QUIET_PERIOD: u32 = 200;

const LINK: Field = 1;
const SESSION: Field = 2;
pub const MAX_PAYLOAD: Field = 3;
/// For the opening handshake, and then for the closing one.
pub const TIMER: Field = 4;
/// What has come of the opening handshake.
pub const HEAD: Field = 5;
pub const PROTOCOL: Field = 6;
/// The server that accepted it.
pub const SERVER: Field = 7;
/// For silence of the peer's.
const QUIET_TIMER: Field = 8;
const CLOSE_REASON: Field = 9;
pub const WANTS_ARRAY_BUFFER: Field = 10;
pub const URL: Field = 11;
/// Of a client, until it is open: its key, and the subprotocols that it offers.
pub const KEY: Field = 12;
pub const OFFERED: Field = 13;
/// Of one that an HTTP server has passed on, until it is open: its request, and what to call then.
pub const REQUEST: Field = 14;
pub const ON_OPEN: Field = 15;

pub struct Connection<H: Host>(pub Record<H>);

impl<H: Host> Deref for Connection<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.0
    }
}

/// The `maxPayload` option.
#[inline(never)]
pub fn payload_limit<H: Host>(options: &H::Value) -> Result<u32> {
    let given = script::property(options, "maxPayload")?;
    let limit = script::whole_or_zero::<H>(&given, "maxPayload", 1 << 30)?;
    Ok(if limit == 0 { DEFAULT_MAX_PAYLOAD } else { limit })
}

#[inline(never)]
pub fn random<H: Host>(bytes: &mut [u8]) -> Result {
    checked::<H, _>(H::Net::random(bytes), "get random bytes")
}

impl<H: Host> Connection<H> {
    /// One whose handshake has yet to end.
    #[inline(never)]
    pub fn new(role: Role) -> Self {
        let connection = Self(Record::new(Kind::WebSocket));
        connection.store(Session::new(role));
        connection
    }

    /// That of a method's `this`.
    pub fn of(call: &Call<H>) -> Result<Self> {
        Record::of(call, Kind::WebSocket).map(Self)
    }

    /// The one that a link carries.
    pub fn on(link: &Link<H>) -> Self {
        Self(link.child(OWNER))
    }

    #[inline(never)]
    pub fn set_link(&self, link: &Link<H>) {
        self.set(LINK, &link.0.0);
        link.set(OWNER, &self.0.0);
    }

    pub fn link(&self) -> Link<H> {
        link_of(self)
    }

    #[inline(never)]
    pub fn session(&self) -> Session {
        Session::from_bits(self.number(SESSION).unwrap_or(0))
    }

    pub fn store(&self, session: Session) {
        self.set_number(SESSION, session.to_bits());
    }

    #[inline(never)]
    pub fn advance(&self, state: State) {
        let mut session = self.session();
        session.advance(state);
        self.store(session);
    }

    /// Drops the link after a delay, unless a handshake ends first.
    #[inline(never)]
    pub fn abort_after(&self, milliseconds: u32) -> Result {
        self.start_timer(TIMER, milliseconds, task::<H>(|it, _| link_of(it).abort()))
    }

    #[inline(never)]
    fn emit(&self, event: &str, args: &[H::Value]) -> Result {
        events::dispatch::<H>(&self.get(USER), event, args)
    }

    #[inline(never)]
    pub fn send(&self, opcode: Opcode, payload: &Bytes, callback: &H::Value) -> Result {
        let mut mask = (self.session().role() == Role::Client).then_some([0; 4]);
        mask.iter_mut().try_for_each(|mask| random::<H>(mask))?;
        let whole = buffer::allocate::<H>(frame::size(payload.len(), mask.is_some()))?;
        frame::write(opcode, payload, mask, contents(&whole));
        self.link().write(contents(&whole), callback).map(drop)
    }

    #[inline(never)]
    pub fn start_closing(&self, payload: &Bytes) -> Result {
        let mut session = self.session();
        if !session.start_closing() {
            return Ok(());
        }
        self.store(session);
        self.abort_after(CLOSE_TIMEOUT)?;
        self.send(Opcode::Close, payload, &H::Value::undefined())
    }

    /// Ends the handshake, whose head was `length` long. `announce` tells the script.
    #[inline(never)]
    pub fn establish(&self, length: usize, announce: &dyn Fn() -> Result) -> Result {
        let head = self.take(HEAD);
        self.stop_timer(TIMER);
        self.link().switch(Switch::NoDelay, true);
        self.advance(State::Open);
        announce()?;
        self.receive(contents(&head).get(length..).unwrap_or_default())
    }

    /// Takes what the link tells after the handshake, and for a client that it closed during it.
    #[inline(never)]
    pub fn handle(&self, event: Event<H::Value>) -> Result {
        match event {
            Event::Data(chunk) => {
                self.stop_timer(QUIET_TIMER);
                if self.session().has_failed() {
                    self.end_once_quiet()?;
                }
                self.receive(contents(chunk))
            }
            Event::Closed(error) => self.finish(error),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn receive(&self, mut input: &Bytes) -> Result {
        let limit = self.number(MAX_PAYLOAD).unwrap_or(0) as usize;
        let mut receiver = Receiver::<H>::resume(&self.0.0, self.session().role(), limit);
        while self.session().takes_input() && !self.link().is_closed() {
            match receiver.next(&mut input)? {
                Incoming::Whole(opcode, payload) => self.react(opcode, payload)?,
                Incoming::Violation(violation) => self.fail(violation)?,
                Incoming::Nothing => break,
                Incoming::Part => {
                    receiver.suspend()?;
                    if STALL_MILLISECONDS == 0 {
                        break;
                    }
                    // The peer holds memory with its part of a message.
                    let fail =
                        task::<H>(|it, _| link_of(it).fail(Code::TimedOut, "read a message"));
                    return self.start_timer(QUIET_TIMER, STALL_MILLISECONDS, fail);
                }
            }
        }
        Ok(())
    }

    fn react(&self, opcode: Opcode, payload: H::Value) -> Result {
        let (mut session, bytes) = (self.session(), contents(&payload));
        let reaction = session.receive(opcode, bytes);
        self.store(session);
        match (reaction, opcode) {
            (Reaction::Ignore, _) => Ok(()),
            (Reaction::Close { ends_stream }, _) => {
                self.set(CLOSE_REASON, &Encoding::Utf8.read(bytes.get(2..).unwrap_or_default())?);
                self.start_closing(bytes)?;
                if ends_stream { self.link().end() } else { Ok(()) }
            }
            (Reaction::Deliver, Opcode::Ping) => {
                // Listeners get a copy, so that they cannot change the answer.
                self.emit("ping", &[buffer::resized::<H>(bytes, bytes.len())?])?;
                if !self.session().owes_pong() {
                    return Ok(());
                }
                self.send(Opcode::Pong, bytes, &H::Value::undefined())
            }
            (Reaction::Deliver, Opcode::Pong) => self.emit("pong", &[payload]),
            (Reaction::Deliver, _) => {
                self.emit("message", &[payload, H::Value::boolean(opcode == Opcode::Binary)])
            }
        }
    }

    fn fail(&self, violation: Violation) -> Result {
        let mut session = self.session();
        let is_error = session.fail(violation);
        self.store(session);
        self.start_closing(&violation.code().to_be_bytes().map(Cell::new))?;
        self.end_once_quiet()?;
        if !is_error {
            return Ok(());
        }
        let message = H::Value::string(match violation {
            Violation::Protocol => "the peer broke the WebSocket protocol",
            Violation::InvalidText => "the peer sent text that is not UTF-8",
            Violation::TooLarge => {
                "the peer sent a message beyond maxPayload, or the memory that is free"
            }
        });
        let error = script::new_error::<H>("NetworkError", message)?;
        events::dispatch_error::<H>(&self.get(USER), error)
    }

    /// Closing while the peer still sends would reset the link, and it might never see our close frame.
    #[inline(never)]
    fn end_once_quiet(&self) -> Result {
        self.start_timer(QUIET_TIMER, QUIET_PERIOD, task::<H>(|it, _| link_of(it).end()))
    }

    fn finish(&self, error: &H::Value) -> Result {
        self.stop_timer(TIMER);
        self.stop_timer(QUIET_TIMER);
        self.clear(HEAD);
        Receiver::<H>::take(&self.0.0);
        self.advance(State::Closed);
        super::server::forget(self)?;
        let session = self.session();
        // A peer that goes away is no error of ours, and the code says that it did.
        let has_gone = session.has_opened() && script::has_text(error, "code", "ECONNRESET")?;
        if error.is_truthy() && !has_gone {
            events::dispatch_error::<H>(&self.get(USER), error.clone())?;
        }
        self.emit("close", &[H::Value::int(session.close_code().into()), self.text(CLOSE_REASON)])
    }

    /// The string in a field, or an empty one.
    #[inline(never)]
    pub fn text(&self, field: Field) -> H::Value {
        if self.has(field) { self.get(field) } else { H::Value::string("") }
    }
}

pub fn link_of<H: Host>(connection: &Record<H>) -> Link<H> {
    Link(connection.child(LINK))
}
