//! The one answer that a request may have, and notifications.
//!
//! Most requests are answered by their handler, so what an answer needs waits in the registry while
//! that runs. Only one that is still open then gets its [`Exchange`] as its tag, and the record of its
//! target as its internal value.

use gust_core::members::Which;
use gust_core::{errors, report, tags};
use gust_engine::{Kind, Result, Thrown, Value, ValueExt};
use gust_ocf::{Code, Error, Ticket};

use super::resources::{registry, served, served_at};
use super::{creation, representation};
use crate::ids::ocf::class;
use crate::ocf::model::exchange::{self, Cause, Exchange, Operation};
use crate::ocf::model::registry::{Open, Served};
use crate::ocf::words::{Held, Word};
use crate::ocf::{Attempt, attempt, failures, script};
use crate::{Call, Host};

/// `request.respond(data)` and `request.respondWithError(error)`.
pub fn respond<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let reply = match which.index {
        0 => Ok(call.arg(0)),
        _ => Err(exchange::failure(Word::Name.of::<H>(call.arg(0))?.to_name().as_bytes())),
    };
    let outcome = match take_open::<H>(call.this, &|| script::is_current::<H>(call)) {
        Some(open) => answer::<H>(&open, reply),
        None if !tags::is_class(call.this, class::OCF_REQUEST) => {
            return Err(errors::must_be::<H>("this", "a request"));
        }
        None if script::is_current::<H>(call) => Err(refusal::<H>(call.this, Error::Gone)),
        None => Err(failures::stopped::<H>()),
    };
    match outcome {
        Ok(()) => Ok(Held::Done.get::<H>()),
        Err(thrown) => script::settled(Err(thrown)),
    }
}

/// The data of a success, or the status of a failure.
pub type Reply<'a, V> = core::result::Result<&'a V, Code>;

/// Answers from Gust's own code. It does nothing to a request that has had its answer.
#[inline(never)]
pub fn conclude<H: Host>(request: &H::Value, reply: Reply<H::Value>) {
    if let Some(open) = take_open::<H>(request, &|| true) {
        drop(answer::<H>(&open, reply).map_err(H::Value::take_exception));
    }
}

/// Keeps a request open once its handler has returned, unless that has answered it.
pub fn leave_open<H: Host>() {
    let running = registry::<H>().running.take();
    if let Some(Open { request, exchange, target }) = running {
        tags::mark(&request, class::OCF_REQUEST, exchange.pack());
        request.set_internal(&target.record);
    }
}

/// Counts a request as answered, if it was open and of this session.
#[inline(never)]
fn take_open<H: Host>(request: &H::Value, is_current: &dyn Fn() -> bool) -> Option<Open<H::Value>> {
    if let running @ Some(_) = registry::<H>().running.take_if(|open| open.request.is(request)) {
        return running;
    }
    let bits = tags::state(request, class::OCF_REQUEST).filter(|_| is_current())?;
    let exchange = Exchange::unpack(bits, registry::<H>().latest_request)?;
    tags::mark(request, class::OCF_REQUEST, Exchange::OVER);
    let mut record = request.internal();
    if record.is_undefined() {
        // One that its handler froze may have refused that.
        record = Word::State.read::<H>(&Word::Target.read::<H>(request));
    }
    Some(Open { request: request.clone(), exchange, target: served::<H>(record) })
}

#[cold]
#[inline(never)]
fn refusal<H: Host>(request: &H::Value, error: Error) -> Thrown {
    failures::refusal::<H>(error, "", &Word::Source.read::<H>(request))
}

#[inline(never)]
fn answer<H: Host>(open: &Open<H::Value>, reply: Reply<H::Value>) -> Result {
    let sent = match reply {
        Ok(data) => succeed::<H>(open, data),
        Err(status) => fail::<H>(open.exchange.cause, status),
    };
    let outcome = sent.map_err(|thrown| abandon::<H>(open.exchange.cause, thrown))?;
    outcome.map(drop).map_err(|error| refusal::<H>(&open.request, error))
}

/// Gives the client a server error, as its answer could not be made.
#[cold]
#[inline(never)]
pub fn abandon<H: Host>(cause: Cause, thrown: Thrown) -> Thrown {
    let error = H::Value::take_exception(thrown);
    drop(fail::<H>(cause, Code::SERVER_ERROR).map_err(H::Value::take_exception));
    error.throw()
}

#[inline(never)]
fn send<H: Host>(ticket: Ticket, status: Code, body: &[u8]) -> Attempt {
    attempt::<H>(&mut |stack| stack.respond(ticket, status, body).map(|()| 0))
}

/// Sends an error, which also ends an observation that the request started.
#[inline(never)]
pub fn fail<H: Host>(cause: Cause, status: Code) -> Attempt {
    let Cause::Peer(ticket) = cause else {
        return Ok(Ok(0));
    };
    registry::<H>().take_observer(&|observer| observer.request == ticket);
    send::<H>(ticket, status, &[])
}

fn succeed<H: Host>(open: &Open<H::Value>, data: &H::Value) -> Attempt {
    let Open { request, exchange, target } = open;
    let mut named = None;
    if !data.is_nullish() {
        named = Some(served::<H>(Word::State.of::<H>(data)?)).filter(|it| it.resource.is(data));
        if named.is_none() && data.kind() != Kind::Object {
            return Err(errors::must_be::<H>("respond: the data", "an object"));
        }
    }
    let is_given = !data.is_nullish() && named.is_none();
    if exchange.operation == Operation::Create && data.is_nullish() {
        let path = Word::ResourcePath.of::<H>(&Word::Data.of::<H>(request)?)?;
        named = Some(served_at::<H>(&path).unwrap_or_else(|| served::<H>(Held::Newest.get::<H>())));
    }
    let subject = named.as_ref().unwrap_or(target);
    let body = match (exchange.operation, exchange.cause) {
        _ if is_given => data.clone(),
        (Operation::Create, _) if !subject.resource.is_undefined() => {
            creation::description::<H>(&subject.resource)?
        }
        (Operation::Retrieve, Cause::Peer(_)) => {
            representation::of::<H>(subject, &mut || Word::Options.of::<H>(request))?
        }
        _ => H::Value::undefined(),
    };
    match exchange.cause {
        Cause::Peer(ticket) => representation::encode::<H>(subject, &body, &|bytes| {
            send::<H>(ticket, exchange.operation.success(), bytes)
        }),
        Cause::Poll => notify::<H>(target, &body).map(|()| Ok(0)),
        Cause::Departure => Ok(Ok(0)),
    }
}

/// Sends each observer `data`, or for `undefined` the representation for its query.
pub fn notify<H: Host>(served: &Served<H::Value>, data: &H::Value) -> Result {
    let (mut last, mut failure) = (None, None);
    loop {
        let Some(observer) = registry::<H>().next_observer(&served.record, last) else {
            break;
        };
        last = Some(observer.ticket);
        let body = if data.is_undefined() {
            representation::of::<H>(served, &mut || Ok(observer.query.clone()))?
        } else {
            data.clone()
        };
        let send = |bytes: &[u8]| {
            attempt::<H>(&mut |stack| stack.notify(observer.ticket, bytes).map(u32::from))
        };
        match representation::encode::<H>(served, &body, &send)? {
            Ok(0) | Err(Error::Gone) => {}
            Ok(_) => warn_of_loss::<H>(&served.record)?,
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    failure.map_or(Ok(()), |error| Err(failures::refusal::<H>(error, "", &H::Value::undefined())))
}

fn warn_of_loss<H: Host>(record: &H::Value) -> Result {
    if let Some(entry) = registry::<H>().with_record(record)
        && !core::mem::replace(&mut entry.has_warned, true)
    {
        let advice = " fell behind and misses notifications; notify less often, or raise \
            CONFIG_GUST_OCF_BUFFER_SIZE";
        report::warn::<H>(&["an observer of ", &entry.path.to_utf8()?, advice]);
    }
    Ok(())
}
