//! A TCP or TLS connection with its send queue, for a service to build a protocol on.
//!
//! Make a [`Link`] and [connect](Link::connect) it, or have a [`Server`](super::server::Server)
//! accept one. Its [`Handler`] then hears of each [`Event`]. No script need ever see it.
//!
//! [`gust_stream::Connection`] makes the decisions. That is all that a link has on the native heap,
//! and only until it has closed. Queued bytes and callbacks are on the script heap.

mod dial;
#[cfg(CONFIG_GUST_TLS)]
mod handshake;
mod sending;
mod stream;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ops::Deref;

use gust_core::{Service, buffer, cache, errors};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_hal::limits::setting;
use gust_hal::posix::Code;
use gust_stream::Input;

use crate::Host;
use crate::ids::net::cached;
use crate::sockets::driver::Readiness;
use crate::sockets::owned::{self, READY};
use crate::sockets::record::{Field, Record, USER, task};
pub use dial::Target;
pub use stream::Stream;

/// The most bytes in one [`Event::Data`].
pub const CHUNK: usize = setting(option_env!("CONFIG_GUST_NET_CHUNK_SIZE"), 16384);
/// How long a peer may make no progress, or 0 for ever.
pub const STALL_MILLISECONDS: u32 =
    (setting(option_env!("CONFIG_GUST_NET_STALL_TIMEOUT"), 60) as u32).saturating_mul(1000);

/// The record of the service that uses the link. For one that was accepted, at first its server's.
pub const OWNER: Field = owned::FIRST_FREE;
/// In [`Links`].
const PLACE: Field = OWNER + 1;
const TARGET: Field = OWNER + 2;
const BLOCKS: Field = OWNER + 3;
/// By turns, the count of sent bytes at which a callback is due, and that callback.
const CALLBACKS: Field = OWNER + 4;
const STALL_TIMER: Field = OWNER + 5;
/// The count of sent bytes, once it has closed.
const SENT: Field = OWNER + 6;
/// The record of a protocol that runs over a `net.Socket`, which is then the owner.
pub const GUEST: Field = OWNER + 7;
/// With TLS: its checked options until the handshake is over, or else `true`. The handshake has
/// the fields after it.
const SECURITY: Field = OWNER + 8;

/// The state of a link.
pub type Connection = gust_stream::Connection<CHUNK>;

/// What a link tells its handler.
pub enum Event<'a, V> {
    /// It has connected to this address and port. The address is a string, as the target had it.
    Connected(&'a V, u16),
    /// A server has taken it, from this address and port.
    Accepted(&'a V, u16),
    /// A Buffer of input. One is read in each round, so that no peer can starve another.
    Data(&'a V),
    /// Part of the queue may have gone.
    Sent,
    /// The peer has closed. The link follows, once what the handler writes now has gone.
    Ended,
    /// Always the last, with an error or a falsy value.
    Closed(&'a V),
}

/// It is called only from the event loop, so it may give listeners their turns.
/// What it throws closes the link.
pub type Handler<H> = fn(&Link<H>, Event<<H as gust_core::Host>::Value>) -> Result;

struct Entry<H: Host> {
    connection: Connection,
    handler: Handler<H>,
}

/// The links whose handlers have yet to hear that they closed.
pub struct Links<H: Host>(RefCell<Vec<Option<Entry<H>>>>);

impl<H: Host> Default for Links<H> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<H: Host> Service<H> for Links<H> {}

fn entries<H: Host>() -> &'static RefCell<Vec<Option<Entry<H>>>> {
    &H::runtime().services.net.0
}

/// A connection. Its [`USER`] is the `this` of the callbacks of its writes.
pub struct Link<H: Host>(pub Record<H>);

impl<H: Host> Deref for Link<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.0
    }
}

impl<H: Host> Link<H> {
    /// A link that counts as closed, until it is connected.
    #[inline(never)]
    pub fn new(owner: &Record<H>, user: &H::Value) -> Self {
        let link = Self(Record::private());
        link.set(OWNER, &owner.0);
        link.set(USER, user);
        link
    }

    /// The link that a task was given.
    pub fn of(record: &Record<H>) -> Self {
        Self(Record(record.0.clone()))
    }

    /// Lists the link as connecting.
    #[inline(never)]
    pub(super) fn start(&self, handler: Handler<H>) -> Result {
        let ready = || Ok(task::<H>(|link, readiness| Self::of(link).take_turn(readiness)));
        self.set(READY, &cache::once::<H>(cached::LINK_TASK, ready)?);
        let mut entries = entries::<H>().borrow_mut();
        let place = entries.iter().position(Option::is_none).unwrap_or(entries.len());
        let entry = Some(Entry { connection: Connection::CONNECTING, handler });
        match entries.get_mut(place) {
            Some(vacant) => *vacant = entry,
            None => {
                H::Value::if_room(entries.grow_exactly(1))?;
                entries.push(entry);
            }
        }
        drop(entries);
        self.set_number(PLACE, place as u32);
        Ok(())
    }

    /// Takes the link off the list, and gives its handler.
    #[inline(never)]
    fn forget(&self) -> Option<Handler<H>> {
        let place = self.number(PLACE)?;
        self.clear(PLACE);
        let mut entries = entries::<H>().borrow_mut();
        let entry = entries.get_mut(place as usize)?.take()?;
        if entries.iter().all(Option::is_none) {
            *entries = Vec::new();
        }
        Some(entry.handler)
    }

    #[inline(never)]
    fn entry(&self) -> Option<(Connection, Handler<H>)> {
        let place = self.number(PLACE)?;
        let entries = entries::<H>().borrow();
        entries.get(place as usize)?.as_ref().map(|entry| (entry.connection, entry.handler))
    }

    /// A copy of the state, so that nothing is borrowed while script code runs.
    #[inline(never)]
    pub fn state(&self) -> Connection {
        let closed = || Connection::closed(self.get(SENT).as_number().unwrap_or(0.0) as u64);
        self.entry().map_or_else(closed, |(connection, _)| connection)
    }

    /// Puts a changed copy back, and waits for what that now needs.
    #[inline(never)]
    fn store(&self, state: &Connection) {
        let place = self.number(PLACE).unwrap_or(u32::MAX);
        let mut entries = entries::<H>().borrow_mut();
        let entry = entries.get_mut(place as usize).and_then(Option::as_mut);
        let Some(entry) = entry.filter(|entry| !entry.connection.is_closed()) else {
            return;
        };
        let before = core::mem::replace(&mut entry.connection, *state).interest();
        drop(entries);
        let interest = state.interest();
        if interest != before {
            self.watch(Readiness::new(interest.read, interest.write));
            #[cfg(CONFIG_GUST_TLS)]
            self.remind_of_input();
        }
    }

    #[inline(never)]
    pub(super) fn change(&self, change: fn(&mut Connection)) {
        let mut state = self.state();
        change(&mut state);
        self.store(&state);
    }

    #[inline(never)]
    pub(super) fn tell(&self, event: Event<H::Value>) -> Result {
        self.entry().map_or(Ok(()), |(_, handler)| handler(self, event))
    }

    /// Has another handler hear of all that follows, and reads again if it was paused.
    pub fn hand_over(&self, handler: Handler<H>) {
        let place = self.number(PLACE).unwrap_or(u32::MAX);
        if let Some(Some(entry)) = entries::<H>().borrow_mut().get_mut(place as usize) {
            entry.handler = handler;
        }
        self.pause(false);
    }

    /// Whether the link is over, or has not begun.
    #[inline(never)]
    pub fn is_closed(&self) -> bool {
        self.state().is_closed()
    }

    /// Whether it has TLS.
    pub fn is_secure(&self) -> bool {
        cfg!(CONFIG_GUST_TLS) && self.has(SECURITY)
    }

    /// The protocol that ALPN chose, as a string, or else `false`.
    pub fn alpn_protocol(&self) -> H::Value {
        #[cfg(CONFIG_GUST_TLS)]
        {
            use crate::tls::{driver::Detail, security};
            let protocol = security::text::<H>(self.socket().ok(), Detail::Protocol);
            if let Ok(protocol) = protocol.map_err(H::Value::take_exception) {
                return protocol;
            }
        }
        H::Value::boolean(false)
    }

    /// Stops or resumes reading.
    pub fn pause(&self, is_paused: bool) {
        self.change(if is_paused { |it| it.pause(true) } else { |it| it.pause(false) });
    }

    /// Closes once the queue has gone.
    #[inline(never)]
    pub fn end(&self) -> Result {
        self.change(Connection::end);
        self.close_if_finished()
    }

    fn close_if_finished(&self) -> Result {
        if self.state().is_finished() { self.abort() } else { Ok(()) }
    }

    /// Closes now, with no error.
    #[inline(never)]
    pub fn abort(&self) -> Result {
        self.close(&H::Value::undefined())
    }

    /// Closes now, with the error for a code.
    #[inline(never)]
    pub fn fail(&self, code: Code, operation: &str) -> Result {
        self.close(&errors::posix::<H>(code, operation, "")?)
    }

    /// Closes now, with what a step threw, if it did.
    #[inline(never)]
    pub(super) fn close_if_thrown(&self, step: Result) -> Result {
        step.or_else(|thrown| self.close(&H::Value::take_exception(thrown)))
    }

    /// Closes now. The handler hears of it in a later turn, after the callbacks of unsent writes.
    #[inline(never)]
    pub fn close(&self, error: &H::Value) -> Result {
        let state = self.state();
        if state.is_closed() {
            return Ok(());
        }
        self.0.close();
        self.store(&Connection::closed(state.sent()));
        self.set(SENT, &H::Value::number(state.sent() as f64));
        self.clear(TARGET);
        #[cfg(CONFIG_GUST_TLS)]
        self.leave_handshake();
        let announce = task::<H>(|link, error| {
            let link = Self::of(link);
            let handler = link.forget();
            #[cfg(CONFIG_GUST_TLS)]
            if link.is_unannounced() {
                return link.report_handshake(error);
            }
            handler.map_or(Ok(()), |handler| handler(&link, Event::Closed(error)))
        });
        let deferred = self.drop_backlog(error).and_then(|()| self.later(announce, error));
        deferred.inspect_err(|_| _ = self.forget())
    }

    fn take_turn(&self, readiness: &H::Value) -> Result {
        let readiness = Readiness(readiness.as_small_int().unwrap_or(0) as u8);
        let steps = || {
            let must_read = readiness.has(Readiness::READ);
            #[cfg(CONFIG_GUST_TLS)]
            let must_read = self.is_secure() && self.take_secure_turn()? || must_read;
            self.continue_connecting()?;
            if readiness.has(Readiness::WRITE) {
                self.flush()?;
            }
            if must_read {
                self.read()?;
            }
            #[cfg(CONFIG_GUST_TLS)]
            self.remind_of_input();
            self.close_if_finished()
        };
        self.close_if_thrown(steps())
    }

    fn read(&self) -> Result {
        match self.receive()? {
            (Input::Nothing, _) => Ok(()),
            (Input::Data(_), chunk) => self.tell(Event::Data(&chunk)),
            (Input::End, _) => self.tell(Event::Ended).and_then(|()| self.end()),
            (Input::ReadFailed(code), _) => self.fail(code, "read"),
            (Input::WriteFailed(code), _) => self.fail(code, "write"),
        }
    }

    /// Not inlined, so that listeners get the stack that its staging takes.
    #[inline(never)]
    fn receive(&self) -> Result<(Input, H::Value)> {
        let (mut state, mut staging) = (self.state(), [0; CHUNK]);
        let input = state.read(&mut self.stream(), &mut staging);
        self.store(&state);
        let staging = Cell::from_mut(&mut staging[..]).as_slice_of_cells();
        match input {
            Input::Data(count) => Ok((input, buffer::resized::<H>(staging, count)?)),
            _ => Ok((input, H::Value::undefined())),
        }
    }

    fn stream(&self) -> Stream<H::Net> {
        #[cfg(CONFIG_GUST_TLS)]
        if self.is_secure() {
            use crate::tls::driver::Tls;
            return Stream::through(self.socket(), H::Tls::send, H::Tls::receive);
        }
        Stream::new(self.socket())
    }
}
