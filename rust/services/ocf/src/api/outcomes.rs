//! What became of a request of the client, as the `Answer` that `ocf_client.js` passes around.

use gust_engine::{Kind, Result, Thrown, Value, ValueExt};
use gust_ocf::{Code, Endpoint, Failure, Ticket};

use super::peers::{self, peers};
use super::{creation, searches};
use crate::Host;
use crate::ocf::model::exchange::EXTRAS;
use crate::ocf::script::{self, as_strings};
use crate::ocf::words::{Held, Word};
use crate::ocf::{failures, values};

const TIMEOUT: &str = "TimeoutError";

/// A whole response, with its body on the script heap.
pub struct Response<V> {
    pub peer: Endpoint,
    pub status: Code,
    pub is_ocf: bool,
    pub is_observing: bool,
    pub body: V,
}

pub type Outcome<V> = core::result::Result<Response<V>, Failure>;

pub fn reason(failure: Failure) -> &'static str {
    match failure {
        Failure::TimedOut => "no answer in time",
        Failure::Unreachable => "the request could not be sent",
        Failure::Rejected => "the peer rejected the request",
        Failure::Garbled => "the answer came garbled",
        Failure::TooLarge => "the answer is past CONFIG_GUST_OCF_MAX_BODY_SIZE",
        Failure::MemoryFull => "out of room; raise CONFIG_GUST_OCF_BUFFER_SIZE",
    }
}

/// Gives an outcome to the search or the request that it belongs to.
pub fn receive<H: Host>(ticket: Ticket, outcome: Outcome<H::Value>) -> Result {
    let answer = Word::Ticket.holding::<H>(&H::Value::int(ticket.0 as i32));
    let status = outcome.map(|response| {
        Word::Origin.put::<H>(&answer, &values::origin(&response.peer));
        Word::IsOcf.put_flag::<H>(&answer, response.is_ocf);
        Word::IsObserving.put_flag::<H>(&answer, response.is_observing);
        Word::Body.put::<H>(&answer, &response.body);
        response.status
    });
    Word::Status.put::<H>(&answer, &H::Value::int(status.map_or(0, Code::decimal) as i32));
    if let Err(failure) = status {
        let class = if failure == Failure::TimedOut { TIMEOUT } else { "NetworkError" };
        Word::Name.put::<H>(&answer, &H::Value::string(class));
        Word::Message.put::<H>(&answer, &H::Value::string(reason(failure)));
    }
    if searches::search::<H>().ticket == Some(ticket) {
        return searches::take_reply::<H>(status, &answer);
    }
    Word::Receive.call::<H>(&Held::Session.get::<H>(), &[answer]).map(drop)
}

/// Such as 404, or 0 where nothing usable came.
#[inline(never)]
pub fn status<H: Host>(answer: &H::Value) -> u32 {
    Word::Status.read::<H>(answer).as_small_int().unwrap_or(0) as u32
}

/// Whether an answer, or the error for it, says that the peer was silent.
#[inline(never)]
pub fn is_timeout<H: Host>(failure: &H::Value) -> bool {
    script::is_text(&Word::Name.read::<H>(failure), TIMEOUT)
}

/// Learns what an answer shows of the device that was asked.
pub fn note<H: Host>(device: &H::Value, answer: &H::Value) -> Result {
    let (status, is_silent) = (status::<H>(answer), is_timeout::<H>(answer));
    if let Some(known) = peers::<H>().device(device) {
        known.is_adrift |= is_silent;
        if status > 0 {
            known.heard = peers::now::<H>();
        }
    }
    if (1..300).contains(&status) {
        Word::IsOcf.put::<H>(device, &Word::IsOcf.read::<H>(answer));
    }
    if is_silent { searches::refresh_addresses::<H>() } else { Ok(()) }
}

#[cold]
#[inline(never)]
fn failed<H: Host>(answer: &H::Value, method: &str, subject: &H::Value) -> Thrown {
    let (class, reason) =
        (Word::Name.read::<H>(answer).to_name(), Word::Message.read::<H>(answer).to_name());
    let status = status::<H>(answer);
    let (class, message): (&str, &[&str]) = match status {
        0 => (&class, &[method, ": ", &reason]),
        401 | 403 => ("SecurityError", &["Access denied"]),
        404 => ("OcfResourceNotFound", &["Access denied"]),
        _ => ("OcfResourceError", &[method, ": unexpected response"]),
    };
    failures::create::<H>(class, message, subject, status)
        .map_or_else(|thrown| thrown, Value::throw)
}

/// Throws the error for an answer that is no success.
#[inline(never)]
pub fn check<H: Host>(answer: &H::Value, method: &str, subject: &H::Value) -> Result {
    match status::<H>(answer) {
        1..300 => Ok(()),
        _ => Err(failed::<H>(answer, method, subject)),
    }
}

/// The body of an answer, which must be a success. `holder` is as for [`values::decode`].
#[inline(never)]
pub fn content<H: Host>(
    answer: &H::Value,
    method: &str,
    subject: &H::Value,
    holder: &H::Value,
) -> Result<H::Value> {
    check::<H>(answer, method, subject)?;
    let body = Word::Body.read::<H>(answer);
    let content =
        if body.is_undefined() { H::Value::object() } else { values::decode::<H>(&body, holder)? };
    if content.kind() == Kind::Object {
        Ok(content)
    } else {
        Err(failed::<H>(answer, method, subject))
    }
}

/// Adds to `fields` the types and the interfaces in a peer's body.
#[inline(never)]
fn add_kinds<H: Host>(fields: &H::Value, body: &H::Value) -> Result {
    Word::ResourceTypes.put::<H>(fields, &as_strings(Word::Rt.of::<H>(body)?)?);
    Word::Interfaces.put::<H>(fields, &as_strings(Word::If.of::<H>(body)?)?);
    Ok(())
}

/// Replaces the properties of a resource with those of an answer, and gives the resource.
pub fn take_properties<H: Host>(remote: &H::Value, answer: &H::Value) -> Result<H::Value> {
    let resource = Word::Resource.read::<H>(remote);
    let content = content::<H>(answer, "retrieve", &resource, &peers::base_of::<H>(remote))?;
    if Word::ResourceTypes.of::<H>(&resource)?.array_length() == Some(0) {
        let fields = H::Value::object();
        add_kinds::<H>(&fields, &content)?;
        peers::describe::<H>(remote, &fields)?;
    }
    Word::Properties.assign::<H>(&resource, &script::without(content, "rt if")?).map(|()| resource)
}

/// Shows on a new resource the body that describes it, and gives the resource.
pub fn take_created<H: Host>(remote: &H::Value, body: &H::Value) -> Result<H::Value> {
    let (fields, extras) = (creation::flags::<H>(body)?, body.get(EXTRAS)?);
    add_kinds::<H>(&fields, body)?;
    Word::MediaTypes.put::<H>(&fields, &as_strings(Word::MediaTypes.of::<H>(&extras)?)?);
    Word::Slow.put_flag::<H>(&fields, Word::Slow.is_set::<H>(&extras)?);
    peers::describe::<H>(remote, &fields)?;
    let (resource, properties) = (Word::Resource.read::<H>(remote), Word::Rep.of::<H>(body)?);
    let properties = if properties.is_truthy() { properties } else { H::Value::object() };
    Word::Properties.assign::<H>(&resource, &properties).map(|()| resource)
}
