//! The one answer that a request may have, and notifications.
//!
//! A request's tag holds its [`Exchange`], and is closed once it has been answered. Its internal
//! value is the record of its target.

use gust_core::members::Which;
use gust_core::{errors, report, tags};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_ocf::{Code, Error, Ticket};

use super::resources::{registry, served, served_at};
use super::{creation, representation};
use crate::ids::ocf::class;
use crate::ocf::model::exchange::{self, Cause, Exchange, Operation};
use crate::ocf::model::registry::Served;
use crate::ocf::words::{Held, Word};
use crate::ocf::{Attempt, attempt, failures, script};
use crate::{Call, Host};

/// `request.respond(data)` and `request.respondWithError(error)`.
pub fn respond<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let request = call.this;
    let open = tags::state(request, class::OCF_REQUEST);
    if open.is_none() && !tags::is_class(request, class::OCF_REQUEST) {
        return Err(errors::must_be::<H>("this", "a request"));
    }
    let reply = match which.index {
        0 => Ok(call.arg(0)),
        _ => Err(exchange::failure(Word::Name.of::<H>(call.arg(0))?.to_name().as_bytes())),
    };
    let outcome = if script::is_current::<H>(call) {
        answer::<H>(request, open, reply)
    } else {
        Err(failures::stopped::<H>())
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
    let outcome = answer::<H>(request, tags::state(request, class::OCF_REQUEST), reply);
    drop(outcome.map_err(H::Value::take_exception));
}

fn answer<H: Host>(request: &H::Value, open: Option<u32>, reply: Reply<H::Value>) -> Result {
    let mut outcome = Err(Error::Gone);
    if let Some(bits) = open {
        let exchange = Exchange::unpack(bits, registry::<H>().latest_request);
        let sent = match reply {
            Ok(data) => succeed::<H>(request, exchange, data),
            Err(status) => fail::<H>(exchange.cause, status),
        };
        tags::close(request);
        outcome = sent.map_err(|thrown| {
            let error = H::Value::take_exception(thrown);
            drop(fail::<H>(exchange.cause, Code::SERVER_ERROR).map_err(H::Value::take_exception));
            error.throw()
        })?;
    }
    match outcome {
        Ok(_) => Ok(()),
        Err(error) => Err(failures::refusal::<H>(error, "", &Word::Source.of::<H>(request)?)),
    }
}

#[inline(never)]
pub fn send<H: Host>(ticket: Ticket, status: Code, body: &[u8]) -> Attempt {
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

fn succeed<H: Host>(request: &H::Value, exchange: Exchange, data: &H::Value) -> Attempt {
    let target = served::<H>(request.internal());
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
    let subject = named.as_ref().unwrap_or(&target);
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
        Cause::Peer(ticket) => {
            let body = representation::encode::<H>(subject, &body)?;
            send::<H>(ticket, exchange.operation.success(), &body)
        }
        Cause::Poll => notify::<H>(&target, &body).map(|()| Ok(0)),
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
        let body = representation::encode::<H>(served, &body)?;
        match attempt::<H>(&mut |stack| stack.notify(observer.ticket, &body).map(u32::from))? {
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
