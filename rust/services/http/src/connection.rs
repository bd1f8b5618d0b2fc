//! One connection of a server: its requests, one after another.
//!
//! It is a `net.Socket` as well, which hears of each event first.

use core::ops::Deref;

use gust_core::{buffer, events};
use gust_engine::{Result, Value, ValueExt};
use gust_http::{Refusal, reply::Asked};

use super::server::Limit;
use super::{admission, reply, request};
use crate::Host;
use crate::http_message::body::Body;
use crate::http_message::{Verdict, read_head, refusal_error};
use crate::net::api::socket_events;
use crate::net::link::{Event, GUEST, Link, OWNER};
use crate::net::server::LISTENERS;
use crate::sockets::driver::Switch;
use crate::sockets::record::{Field, Record, USER};
use crate::sockets::script;

const LINK: Field = 0;
const SERVER: Field = 1;
/// What has come, and has yet to be parsed.
pub const INPUT: Field = 2;
/// Until its body has come, and it has been answered.
pub const REQUEST: Field = 3;
/// Until it has been sent.
pub const REPLY: Field = 4;
/// For the end of the present phase.
pub const DEADLINE: Field = 5;
/// For a check within it.
pub const CHECK: Field = 6;
/// How much of the body had come at the last check.
pub const PACE_MARK: Field = 7;
/// No other request will be read.
const IS_LAST: Field = 8;
/// It only waits for the peer to stop sending.
pub const IS_LINGERING: Field = 9;
/// About how much of the script heap the head of its request takes.
pub const WEIGHT: Field = 10;

pub struct Connection<H: Host>(pub Record<H>);

impl<H: Host> Deref for Connection<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.0
    }
}

/// Whether an emitter has a listener for an event.
#[inline(never)]
pub fn is_heard<H: Host>(emitter: &H::Value, event: &str) -> Result<bool> {
    Ok(emitter.is_truthy() && events::count::<H>(emitter, &H::Value::string(event))? > 0)
}

pub fn handle<H: Host>(link: &Link<H>, event: Event<H::Value>) -> Result {
    let connection = Connection(link.child(GUEST));
    match event {
        Event::Accepted(..) => {
            let server = link.get(OWNER);
            socket_events::handle(link, event)?;
            if link.is_closed() { Ok(()) } else { Connection::open(link, &server) }
        }
        _ if connection.0.0.is_undefined() => socket_events::handle(link, event),
        Event::Data(chunk) => {
            socket_events::handle(link, event).and_then(|()| connection.receive(chunk))
        }
        Event::Closed(error) => {
            connection.leave();
            connection.abandon()?;
            // What a client does is no error of the script's.
            let (is_told, nothing) =
                (is_heard::<H>(&link.get(USER), "error")?, H::Value::undefined());
            socket_events::handle(link, Event::Closed(if is_told { error } else { &nothing }))
        }
        _ => socket_events::handle(link, event),
    }
}

impl<H: Host> Connection<H> {
    fn open(link: &Link<H>, server: &H::Value) -> Result {
        let connection = Self(Record::private());
        connection.set(LINK, &link.0.0);
        connection.set(SERVER, server);
        link.set(GUEST, &connection.0.0);
        link.switch(Switch::NoDelay, true);
        let silence = Limit::Silence.of(&connection.server())?;
        if silence > 0 {
            connection.set_timeout(&H::Value::uint(silence))?;
        }
        connection.await_request(Limit::HeadTime)
    }

    /// The connection that a task was given.
    pub fn of(record: &Record<H>) -> Self {
        Self(Record(record.0.clone()))
    }

    pub fn link(&self) -> Link<H> {
        Link(self.child(LINK))
    }

    pub fn server(&self) -> Record<H> {
        self.child(SERVER)
    }

    /// Whether it is in the middle of a request or a response.
    #[inline(never)]
    pub fn is_busy(&self) -> bool {
        self.has(REQUEST) || self.link().state().has_backlog()
    }

    /// Whether it is open, and nothing has come of its next request.
    #[inline(never)]
    pub fn is_idle(&self) -> bool {
        !(self.is_busy() || self.has(INPUT) || self.has(IS_LINGERING) || self.link().is_closed())
    }

    /// It is over, or no longer HTTP.
    #[inline(never)]
    fn leave(&self) {
        self.stop_timers();
        admission::list(self, false);
        self.link().clear(GUEST);
    }

    fn receive(&self, chunk: &H::Value) -> Result {
        if self.has(IS_LINGERING) {
            return self.end_once_quiet();
        }
        let was_idle = self.is_idle();
        self.set(INPUT, &script::joined::<H>(&self.get(INPUT), chunk)?);
        self.advance()?;
        // A head that comes whole needs no timer.
        let is_partial = self.has(INPUT) && !self.has(REQUEST);
        if was_idle && is_partial { self.set_deadline(Limit::HeadTime) } else { Ok(()) }
    }

    /// Takes what it can of the input.
    #[inline(never)]
    fn advance(&self) -> Result {
        if self.link().is_closed() {
            return Ok(());
        }
        let verdict = if self.has(REQUEST) { self.read_body() } else { self.read_request() };
        if let Err(refusal) = verdict? {
            return self.refuse(refusal);
        } else if !self.has(REQUEST) {
            return Ok(());
        }
        let request = Body(self.child(REQUEST));
        request.flow()?;
        if !request.is_over() {
            return Ok(());
        } else if self.has(REPLY) {
            // Reading on is how it hears of a client that leaves.
            self.link().pause(self.has(INPUT));
            return Ok(());
        }
        self.clear(REQUEST);
        if self.has(IS_LAST) || !self.server().has(LISTENERS) {
            return if self.has(INPUT) { self.linger() } else { self.link().end() };
        } else if !self.has(INPUT) {
            return self.await_request(Limit::IdleTime);
        }
        // A response is never finished in the turn of its request, so this goes no deeper.
        self.await_request(Limit::HeadTime).and_then(|()| self.advance())
    }

    #[inline(never)]
    fn read_body(&self) -> Verdict {
        let request = Body(self.child(REQUEST));
        if request.is_over() {
            return Ok(Ok(()));
        }
        let verdict = request.feed(self.take(INPUT), Limit::BodySize.of(&self.server())?)?;
        if request.is_over() {
            self.stop_timers();
        }
        Ok(verdict.map(|rest| self.set(INPUT, &rest)))
    }

    fn read_request(&self) -> Verdict {
        let (link, emitter, mut found) = (self.link(), self.server().get(USER), None);
        let limit = Limit::HeadSize.of(&self.server())?;
        let mut weight = buffer::contents(&self.get(INPUT)).len();
        let verdict = read_head((self, INPUT), true, limit, &mut |head, list| {
            weight = head.length + admission::HEADER_WEIGHT * head.headers.len();
            let request = request::create(&link, head, list)?;
            found = Some((request, Asked::of(head), head.is_upgrade(), head.expects_continue()));
            Ok(())
        })?;
        if verdict.is_ok() && !admission::weigh(self, weight)? {
            return Ok(Err(Refusal::Crowded));
        }
        let Some((request, mut asked, is_upgrade, expects_continue)) = found else {
            return Ok(verdict);
        };
        let object = request.0.0.clone();
        if is_upgrade && is_heard::<H>(&emitter, "upgrade")? {
            self.leave();
            request.complete();
            link.hand_over(socket_events::handle::<H>);
            let rest = Some(self.take(INPUT)).filter(Value::is_truthy);
            let args = [object, link.get(USER), rest.map_or_else(|| buffer::allocate::<H>(0), Ok)?];
            return events::dispatch::<H>(&emitter, "upgrade", &args).map(Ok);
        }
        let asks_first = expects_continue && is_heard::<H>(&emitter, "checkContinue")?;
        if asks_first {
            // If the script says no, there is no telling whether the body will come.
            asked = asked.closing();
        }
        let reply = reply::create(self, &object, asked)?;
        self.set(REQUEST, &object);
        self.set(REPLY, &reply);
        if let Err(refusal) = self.read_body()? {
            return Ok(Err(refusal));
        } else if !request.is_over() {
            self.set_deadline(Limit::RequestTime)?;
            self.watch_pace()?;
        }
        if expects_continue && !asks_first {
            reply::write_continue(&link)?;
        }
        let event = if asks_first { "checkContinue" } else { "request" };
        events::dispatch::<H>(&emitter, event, &[object, reply]).map(Ok)
    }

    /// The response has been sent.
    pub fn finish(&self, keeps_alive: bool) -> Result {
        self.clear(REPLY);
        if !keeps_alive {
            self.set_flag(IS_LAST, true);
        }
        let request = Body(self.child(REQUEST));
        if request::discard_if_unwanted(&request)? && !request.is_over() {
            self.cut_off_soon()?;
        }
        self.advance()
    }

    /// Answers with an error, unless a response has begun or the script will, and closes.
    #[inline(never)]
    pub fn refuse(&self, refusal: Refusal) -> Result {
        let (link, emitter) = (self.link(), self.server().get(USER));
        let may_answer = !self.has(REQUEST) || reply::is_unsent::<H>(&self.get(REPLY));
        self.linger()?;
        self.abandon()?;
        if is_heard::<H>(&emitter, "clientError")? {
            let args = [refusal_error::<H>(refusal)?, link.get(USER)];
            return events::dispatch::<H>(&emitter, "clientError", &args);
        }
        if may_answer { reply::write_refusal(&link, refusal.status()) } else { Ok(()) }
    }

    /// Tells the request and the response that they will not be finished.
    #[inline(never)]
    fn abandon(&self) -> Result {
        self.clear(INPUT);
        let (request, reply) = (self.take(REQUEST), self.take(REPLY));
        reply::part::<H>(&reply);
        request::abort::<H>(&request, &|| reply::emit_close::<H>(&reply))
    }
}
