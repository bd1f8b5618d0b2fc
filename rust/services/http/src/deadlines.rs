//! The timers of a connection, which keep a slow or endless client from holding it.

use gust_core::events;
use gust_engine::{Result, Value};
use gust_http::Refusal;

use super::admission;
use super::connection::{
    CHECK, Connection, DEADLINE, INPUT, IS_LINGERING, PACE_MARK, REPLY, REQUEST, WEIGHT, is_heard,
};
use super::server::Limit;
use crate::Host;
use crate::http_message::body::RECEIVED;
use crate::net::link::GUEST;
use crate::sockets::record::{Field, USER, closure, task};
use crate::sockets::script::{self, invoke};

/// How long a peer may go on sending what nobody wants.
const LINGER: u32 = 2000;
/// Closing while the peer still sends would reset the link, and it might never see the response.
/// So that waits for this much silence.
const QUIET: u32 = 200;
/// The least of a body that must come in each `headersTimeout`, while it is being read.
const LEAST_PACE: u32 = 256;

impl<H: Host> Connection<H> {
    /// After this much silence, the request, the response and the server get `'timeout'`. If none of
    /// them listens, the connection is closed.
    #[inline(never)]
    pub fn set_timeout(&self, milliseconds: &H::Value) -> Result {
        let socket = self.link().get(USER);
        invoke(&socket, "setTimeout", core::slice::from_ref(milliseconds))?;
        if is_heard::<H>(&socket, "timeout")? {
            return Ok(());
        }
        let on_timeout = closure::<H>(&[&self.0.0], |closure, call| {
            let (connection, name) = (Self(closure.child(0)), H::Value::string("timeout"));
            let mut is_kept = !connection.link().has(GUEST);
            for emitter in
                [connection.get(REQUEST), connection.get(REPLY), connection.server().get(USER)]
            {
                let args = core::slice::from_ref(call.this);
                is_kept |= emitter.is_truthy() && events::emit_now::<H>(&emitter, &name, args)?;
            }
            if is_kept { Ok(()) } else { connection.link().abort() }
        });
        script::listen(&socket, "on", "timeout", &on_timeout)
    }

    /// Starts a timer for one of the server's limits, unless that is off.
    #[inline(never)]
    fn time(&self, field: Field, limit: Limit, task: H::Value) -> Result {
        self.stop_timer(field);
        match limit.of(&self.server())? {
            0 => Ok(()),
            milliseconds => self.start_timer(field, milliseconds, task),
        }
    }

    /// Refuses the request, or closes if there is none, once a limit has passed.
    #[inline(never)]
    pub fn set_deadline(&self, limit: Limit) -> Result {
        let expire = task::<H>(|it, _| match Self::of(it) {
            connection if connection.is_idle() => connection.link().abort(),
            connection => connection.refuse(Refusal::TooSlow),
        });
        self.time(DEADLINE, limit, expire)
    }

    #[inline(never)]
    pub fn stop_timers(&self) {
        self.stop_timer(DEADLINE);
        self.stop_timer(CHECK);
    }

    /// It is between requests, for at most a limit.
    #[inline(never)]
    pub fn await_request(&self, limit: Limit) -> Result {
        admission::list(self, true);
        self.clear(WEIGHT);
        self.link().pause(false);
        self.start_timer(
            CHECK,
            admission::GRACE,
            task::<H>(|it, _| admission::trim(&Self::of(it))),
        )?;
        self.set_deadline(limit)
    }

    /// Refuses a body that only drips, though it is being read.
    #[inline(never)]
    pub fn watch_pace(&self) -> Result {
        self.set(PACE_MARK, &self.child(REQUEST).get(RECEIVED));
        let check = task::<H>(|it, _| {
            let received = it.child(REQUEST).number(RECEIVED).unwrap_or(0);
            let is_slow = received.wrapping_sub(it.number(PACE_MARK).unwrap_or(0)) < LEAST_PACE;
            match Self::of(it) {
                it if is_slow && it.link().state().interest().read => it.refuse(Refusal::TooSlow),
                it => it.watch_pace(),
            }
        });
        self.time(CHECK, Limit::HeadTime, check)
    }

    /// Gives the peer a moment to finish sending.
    #[inline(never)]
    pub fn cut_off_soon(&self) -> Result {
        self.stop_timers();
        self.start_timer(DEADLINE, LINGER, task::<H>(|it, _| Self::of(it).link().abort()))
    }

    /// Takes no more requests, and closes once the peer has stopped sending.
    #[inline(never)]
    pub fn linger(&self) -> Result {
        self.set_flag(IS_LINGERING, true);
        self.clear(INPUT);
        self.clear(WEIGHT);
        self.link().pause(false);
        self.cut_off_soon().and_then(|()| self.end_once_quiet())
    }

    #[inline(never)]
    pub fn end_once_quiet(&self) -> Result {
        self.start_timer(CHECK, QUIET, task::<H>(|it, _| Self::of(it).link().end()))
    }
}
