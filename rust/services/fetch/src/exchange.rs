//! One call of `fetch`, from its first connection until it has let go of the last.

use core::ops::Deref;

use gust_core::classes::is_object;
use gust_core::{cache, errors, promise};
use gust_engine::{Result, Value, ValueExt};

use super::whole;
use crate::Host;
use crate::http_message::body::{self, Body, LINK, ON_FLOW, Use};
use crate::http_message::coded_error;
use crate::ids::fetch::cached;
use crate::net::text::fill;
use crate::sockets::driver::Net;
use crate::sockets::record::{Field, Record, closure, task};
use crate::sockets::script::{self, invoke, property};

/// That of the response, and then that of its whole body.
pub const PLEDGE: Field = body::SPARE;
// These are for a whole body.
pub const WHOLE: Field = body::FIRST_FREE;
pub const WHOLE_FORM: Field = WHOLE + 1;
// These are the options that are numbers, in the order of their names.
pub const TIMEOUT: Field = WHOLE + 2;
pub const MAX_BODY: Field = WHOLE + 3;
pub const MAX_HEAD: Field = WHOLE + 4;
pub const SIGNAL: Field = WHOLE + 5;
const ON_ABORT: Field = WHOLE + 6;
const TIMER: Field = WHOLE + 7;
pub const HAS_RESPONSE: Field = WHOLE + 8;
/// The rest is for the request, and goes with it.
pub const REQUEST: Field = WHOLE + 9;

// The fields of a request.
pub const METHOD: Field = 0;
// The next field is for headers.
/// The scheme and the authority.
pub const ORIGIN: Field = 2;
pub const URL: Field = 3;
/// A byte array, or an asynchronous iterator.
pub const PAYLOAD: Field = 4;
/// How much of a byte array has been sent.
pub const OFFSET: Field = 5;
/// What has come of a head.
pub const INPUT: Field = 6;
/// How much of `maxHeaderSize` interim responses have taken.
pub const INTERIM: Field = 7;
pub const REDIRECT_MODE: Field = 8;
pub const REDIRECTS: Field = 9;
pub const TLS_OPTIONS: Field = 10;
pub const OUTGOING: Field = 11;

/// The body of the response, with what else the call needs.
pub struct Exchange<H: Host>(pub Body<H>);

impl<H: Host> Deref for Exchange<H> {
    type Target = Body<H>;

    fn deref(&self) -> &Body<H> {
        &self.0
    }
}

/// A record whose one list has the exchanges that hold a socket for a body that nobody reads.
#[inline(never)]
fn unread<H: Host>() -> Result<Record<H>> {
    cache::once::<H>(cached::UNREAD, || Ok(H::Value::array())).map(Record)
}

impl<H: Host> Exchange<H> {
    /// One that has no link.
    #[inline(never)]
    pub fn new() -> Self {
        let exchange = Self(Body(Record::private()));
        exchange.set(LINK, &H::Value::array());
        exchange.set(ON_FLOW, &task::<H>(|it, _| Self::of(it).on_flow()));
        exchange
    }

    /// The exchange that a task was given.
    pub fn of(record: &Record<H>) -> Self {
        Self(Body::of(record))
    }

    /// The exchange in a field.
    pub fn within(record: &Record<H>, field: Field) -> Self {
        Self(Body(record.child(field)))
    }

    /// Sends the request. If this throws, it holds nothing.
    pub fn start(&self, pledge: &H::Value) -> Result {
        self.check_signal()?;
        // Responses that a script has forgotten must not be able to take every socket.
        let unread = unread::<H>()?;
        if unread.length(0) as usize >= H::Net::CAPACITY / 3 {
            let reason = "the body was dropped, since too many others were unread too";
            Self::of(&Record(unread.element(0, 0)))
                .break_off(&coded_error::<H>("EMFILE", reason)?)?;
        }
        self.set(PLEDGE, pledge);
        let begin = || {
            if self.has(SIGNAL) {
                let on_abort = closure::<H>(&[&self.0.0.0], |closure, _| {
                    let exchange = Self::within(closure, 0);
                    exchange.give_up(exchange.get(SIGNAL).get("reason")?)
                });
                script::listen(&self.get(SIGNAL), "addEventListener", "abort", &on_abort)?;
                self.set(ON_ABORT, &on_abort);
            }
            self.restart_timer()?;
            self.connect()
        };
        begin().or_else(|thrown| self.give_up(H::Value::take_exception(thrown)))
    }

    /// Throws the reason of its signal, if that has been aborted.
    #[inline(never)]
    pub fn check_signal(&self) -> Result {
        let signal = self.get(SIGNAL);
        match property(&signal, "aborted")?.is_truthy() {
            true => Err(signal.get("reason")?.throw()),
            false => Ok(()),
        }
    }

    /// Starts the timeout anew.
    #[inline(never)]
    pub fn restart_timer(&self) -> Result {
        if !self.has(TIMEOUT) || self.is_over() {
            return Ok(());
        }
        let expire = task::<H>(|exchange, _| {
            let template = "fetch failed: timed out after % ms; see the option timeout";
            let message = fill(template, &[&exchange.get(TIMEOUT).to_text()?])?;
            Self::of(exchange).give_up(script::new_error::<H>("TimeoutError", message)?)
        });
        self.start_timer(TIMER, self.number(TIMEOUT).unwrap_or(0), expire)?;
        // A host build runs while the link is read. It need not wait for a body that nobody wants.
        call_if_there(&self.get(TIMER), "unref")
    }

    /// The script has been given the response.
    pub fn await_reader(&self) -> Result {
        unread::<H>()?.push(0, &self.0.0.0);
        self.restart_timer()
    }

    /// Fails as the network does: with a `TypeError` that has a `cause`.
    #[inline(never)]
    pub fn break_off(&self, cause: &H::Value) -> Result {
        let error = errors::create::<H>(errors::ErrorKind::Type, &[])?;
        error.put_hidden("message", fill("fetch failed: %", &[&property(cause, "message")?])?);
        error.put_hidden("cause", cause.clone());
        error.put("code", property(cause, "code")?);
        self.give_up(error)
    }

    /// Lets go of everything, and tells whoever waits for the response or its body.
    #[inline(never)]
    pub fn give_up(&self, error: H::Value) -> Result {
        if self.is_over() {
            return Ok(());
        }
        self.fail(&error);
        self.release()?;
        if self.has(HAS_RESPONSE) {
            return self.wake();
        }
        promise::settle(&self.take(PLEDGE), Err(error.throw()))
    }

    /// Closes the link, which then tells this exchange nothing more.
    #[inline(never)]
    pub fn hang_up(&self) -> Result {
        let link = self.link();
        self.set(LINK, &H::Value::array());
        link.abort()
    }

    #[inline(never)]
    fn release(&self) -> Result {
        self.stop_timer(TIMER);
        self.hang_up()?;
        unread::<H>()?.remove(0, 0, Some(&self.0.0.0));
        script::listen(&self.get(SIGNAL), "removeEventListener", "abort", &self.take(ON_ABORT))?;
        let request = self.take(REQUEST);
        if request.is_undefined() {
            return Ok(());
        }
        call_if_there(&Record::<H>(request).get(PAYLOAD), "return")
    }

    fn on_flow(&self) -> Result {
        if self.is(Use::Flows) {
            whole::gather(self)?;
        } else if self.is(Use::Discards) && !self.is_over() {
            self.complete();
        }
        if self.is_over() {
            return self.release();
        } else if !self.is(Use::None) {
            unread::<H>()?.remove(0, 0, Some(&self.0.0.0));
        }
        if self.is(Use::Reads) { self.restart_timer() } else { Ok(()) }
    }
}

#[inline(never)]
fn call_if_there<V: Value>(object: &V, method: &str) -> Result {
    if is_object(object) && object.get(method)?.is_function() {
        invoke(object, method, &[])?;
    }
    Ok(())
}
