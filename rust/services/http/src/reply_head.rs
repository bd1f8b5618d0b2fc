//! `http.ServerResponse`: its status and its headers.

use gust_core::Call;
use gust_core::classes;
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::members::Which;
use gust_engine::{Result, Value, ValueExt};
use gust_http::reply::{Asked, Known};
use gust_http::{status, text};

use super::connection::Connection;
use super::reply::{ASKED, HAS_HEAD, KEEPS_ALIVE, LINK, OUTGOING};
use super::server::Limit;
use crate::Host;
use crate::http_message::Role;
use crate::http_message::headers::{self, HEADERS};
use crate::http_message::outgoing::{self, Outgoing};
use crate::net::link::GUEST;
use crate::net::server::LISTENERS;
use crate::net::text::fill;
use crate::sockets::record::Record;

/// The record of a method's `this`, whose head can still be changed.
#[inline(never)]
fn unsent<H: Host>(call: &Call<H>, which: Which) -> Result<Record<H>> {
    let reply = Role::Reply.of::<H>(call, which)?;
    if reply.has(HAS_HEAD) {
        let parts = [which.name(), ": the headers have already been sent"];
        return Err(classes::coded::<H>(ErrorKind::Error, "ERR_HTTP_HEADERS_SENT", &parts));
    }
    Ok(reply)
}

/// Checks a header, and adds it once for each of its values.
#[inline(never)]
fn append<H: Host>(record: &Record<H>, name: &H::Value, value: &H::Value) -> Result {
    let count = value.array_length();
    for index in 0..count.unwrap_or(1) {
        let value = if count.is_some() { value.get_index(index)? } else { value.clone() };
        if value.is_undefined() {
            return Err(errors::must_be::<H>("a header's value", "given"));
        }
        headers::append(record, name, &value)?;
    }
    Ok(())
}

pub fn change<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (reply, added) = (unsent::<H>(call, which)?, Record::<H>::private());
    if which.index < 2 {
        append(&added, call.arg(0), call.arg(1))?;
    }
    if which.index != 1 {
        headers::remove(&reply, call.arg(0))?;
    }
    headers::copy(&added, &reply);
    Ok(call.this.clone())
}

pub fn find<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let reply = Role::Reply.of::<H>(call, which)?;
    let found = match which.index {
        0 | 1 => headers::get(&reply, call.arg(0), false),
        _ => headers::to_object(&reply, false),
    }?;
    match which.index {
        1 => Ok(H::Value::boolean(!found.is_undefined())),
        3 => found.enumerable_keys(),
        _ => Ok(found),
    }
}

pub fn write_head<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (reply, added) = (unsent::<H>(call, which)?, Record::<H>::private());
    let has_reason = call.arg(1).is_string();
    let given = call.arg(if has_reason || call.arg(1).is_nullish() { 2 } else { 1 });
    let add = &mut |name: &H::Value, value: &H::Value| append(&added, name, value);
    // An array has names and values by turns, or else pairs.
    match given.array_length().is_some() && given.get_index(0)?.is_string() {
        true => headers::each(given, add),
        false => headers::each_given::<H>(given, add),
    }?;
    let status = checked_status::<H>(call.arg(0))?;
    if has_reason {
        call.this.put("statusMessage", reason::<H>(status, call.arg(1))?);
    }
    call.this.put("statusCode", H::Value::int(status.into()));
    headers::each(&added.get(HEADERS), &mut |name, _| headers::remove(&reply, name).map(drop))?;
    headers::copy(&added, &reply);
    commit(&reply, None).map(|()| call.this.clone())
}

#[inline(never)]
fn checked_status<H: Host>(value: &H::Value) -> Result<u16> {
    match value.coerce_to_number()? as u32 {
        status @ 100..1000 => Ok(status as u16),
        _ => Err(errors::out_of_range::<H>("the status code")),
    }
}

#[inline(never)]
fn reason<H: Host>(status: u16, given: &H::Value) -> Result<H::Value> {
    if given.is_undefined() {
        let usual = status::phrase(Decimal::new(status.into()).as_str());
        return Ok(H::Value::string(usual.unwrap_or("unknown")));
    }
    headers::line::<H>(given, "the reason phrase")
}

#[inline(never)]
pub fn status_line<H: Host>(status: u16, given_reason: &H::Value) -> Result<H::Value> {
    let digits = H::Value::int(status.into()).to_text()?;
    fill("HTTP/1.1 % %\r\n", &[&digits, &reason::<H>(status, given_reason)?])
}

/// Makes the head. `whole` is the length of the body, if all of that is at hand.
#[inline(never)]
pub fn commit<H: Host>(reply: &Record<H>, whole: Option<u32>) -> Result {
    let status = checked_status::<H>(&reply.0.get("statusCode")?)?;
    let start = status_line::<H>(status, &reply.0.get("statusMessage")?)?;
    let draft = outgoing::draft(reply);
    let known = Known {
        declared: outgoing::take_length(&draft)?,
        whole,
        wants_chunks: headers::take(&draft, "transfer-encoding")?.is_truthy(),
    };
    let wish = headers::take(&draft, "connection")?.to_name();
    let connection =
        Some(Connection(reply.child(LINK).child(GUEST))).filter(|it| it.0.0.is_truthy());
    let server = connection.map(|it| it.server()).filter(|server| server.has(LISTENERS));
    let mut asked = Asked(reply.number(ASKED).unwrap_or(0));
    if server.is_none() || text::has_item(wish.as_bytes(), "close") {
        asked = asked.closing();
    }
    let plan = asked.plan(status, known);
    let fate = H::Value::string(if plan.keeps_alive { "keep-alive" } else { "close" });
    headers::add_default(&draft, "Connection", &fate)?;
    if let Some(server) = server.filter(|_| plan.keeps_alive)
        && let seconds @ 1.. = Limit::IdleTime.of(&server)? / 1000
    {
        let hint = fill("timeout=%", &[&H::Value::uint(seconds).to_text()?])?;
        headers::add_default(&draft, "Keep-Alive", &hint)?;
    }
    Outgoing(reply, OUTGOING).begin(start, &draft, plan.announced, plan.encoder)?;
    reply.set_flag(HAS_HEAD, true);
    reply.set_flag(KEEPS_ALIVE, plan.keeps_alive);
    Ok(())
}
