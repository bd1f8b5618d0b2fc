//! `http.ServerResponse`: its body and its events.

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::instance_of_class;
use gust_core::members::{Which, getters, methods, table};
use gust_core::{Call, cache, events};
use gust_engine::{Result, Value, ValueExt};
use gust_http::reply::Asked;

use super::connection::{Connection, is_heard};
use super::{reply_head, request};
use crate::Host;
use crate::http_message::outgoing::{self, Outgoing};
use crate::http_message::{Role, coded_error};
use crate::ids::http::cached;
use crate::net::api::socket::restart_timer;
use crate::net::link::{GUEST, Link, OWNER};
use crate::net::text::fill;
use crate::sockets::record::{Field, Record, USER, closure};
use crate::sockets::script::{self, without_callback};

/// That of the connection, and a closed one afterwards.
pub const LINK: Field = 0;
// The next field is for headers.
pub const ASKED: Field = 2;
pub const OUTGOING: Field = 3;
/// The head can no longer be changed.
pub const HAS_HEAD: Field = OUTGOING + outgoing::FIELDS;
pub const KEEPS_ALIVE: Field = HAS_HEAD + 1;
// These are in the order of their getters.
const HAS_ENDED: Field = HAS_HEAD + 2;
const HAS_FINISHED: Field = HAS_HEAD + 3;
const HAS_CLOSED: Field = HAS_HEAD + 4;
const NEEDS_DRAIN: Field = HAS_HEAD + 5;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::REPLY, || {
        let members = table![
            methods("write end flushHeaders", write::<H>),
            methods("writeHead", reply_head::write_head::<H>),
            methods("setHeader appendHeader removeHeader", reply_head::change::<H>),
            methods("getHeader hasHeader getHeaders getHeaderNames", reply_head::find::<H>),
            methods::<H>("destroy setTimeout writeContinue", |call, which| {
                let reply = Role::Reply.of::<H>(call, which)?;
                match which.index {
                    2 if reply.has(HAS_HEAD) => Ok(H::Value::undefined()),
                    2 => write_continue(&Link(reply.child(LINK))).map(|()| H::Value::undefined()),
                    _ => request::control(&Link(reply.child(LINK)), call, which),
                }
            }),
            getters(
                "writableEnded writableFinished destroyed writableNeedDrain headersSent finished \
                 writableLength",
                describe::<H>
            ),
        ];
        let class = super::message_class::<H>("ServerResponse", members)?;
        class.get("prototype")?.put("statusCode", H::Value::int(200));
        Ok(class)
    })
}

pub fn create<H: Host>(
    connection: &Connection<H>,
    request: &H::Value,
    asked: Asked,
) -> Result<H::Value> {
    let (reply, link) =
        (Role::Reply.adopt::<H>(instance_of_class(&class::<H>()?)?), connection.link());
    reply.set(LINK, &link.0.0);
    reply.set_number(ASKED, asked.0);
    reply.0.put_hidden("req", request.clone());
    reply.0.put_hidden("socket", link.get(USER));
    Ok(reply.0)
}

#[inline(never)]
fn write_text<H: Host>(link: &Link<H>, text: &H::Value) -> Result {
    link.write(contents(&Encoding::Latin1.to_byte_array(text)?), &H::Value::undefined()).map(drop)
}

#[inline(never)]
pub fn write_continue<H: Host>(link: &Link<H>) -> Result {
    write_text(link, &H::Value::string("HTTP/1.1 100 Continue\r\n\r\n"))
}

/// Sends the whole response to a request that was refused.
pub fn write_refusal<H: Host>(link: &Link<H>, status: u16) -> Result {
    let start = reply_head::status_line::<H>(status, &H::Value::undefined())?;
    write_text(link, &fill("%Connection: close\r\nContent-Length: 0\r\n\r\n", &[&start])?)
}

/// Whether a value is a response of which nothing has been sent.
pub fn is_unsent<H: Host>(reply: &H::Value) -> bool {
    let is_unsent = |it: Record<H>| !it.has(HAS_HEAD) || Outgoing(&it, OUTGOING).holds_head();
    Role::Reply.find(reply).is_some_and(is_unsent)
}

/// Emits `'drain'` once the queue has gone. While input is held back, only a write can tell that the
/// client has left.
#[inline(never)]
fn await_drain<H: Host>(reply: &Record<H>) -> Result {
    let on_sent = closure::<H>(&[&reply.0], |closure, call| {
        let reply = closure.child(0);
        let link = Link(reply.child(LINK));
        if call.arg(0).is_truthy() {
            return link.abort();
        } else if reply.has(HAS_ENDED) {
            return Ok(());
        } else if link.state().has_backlog() {
            return await_drain(&reply);
        }
        reply.clear(NEEDS_DRAIN);
        events::dispatch::<H>(&reply.0, "drain", &[])
    });
    Link(reply.child(LINK)).write(&[], &on_sent)?;
    reply.set_flag(NEEDS_DRAIN, true);
    Ok(())
}

/// Parts a response from its connection. The value may be `undefined`.
#[inline(never)]
pub fn part<H: Host>(reply: &H::Value) {
    if let Some(reply) = Role::Reply.find::<H>(reply) {
        reply.set(LINK, &H::Value::array());
        reply.set_flag(HAS_CLOSED, true);
    }
}

/// Tells the script of that.
#[inline(never)]
pub fn emit_close<H: Host>(reply: &H::Value) -> Result {
    if reply.is_undefined() { Ok(()) } else { events::dispatch::<H>(reply, "close", &[]) }
}

fn write<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (reply, is_last) = (Role::Reply.of::<H>(call, which)?, which.index == 1);
    let (rest, callback) = without_callback(call);
    let has_data = which.index == 0 || is_last && !rest.arg(0).is_nullish();
    let data = match has_data {
        true => outgoing::to_bytes::<H>(rest.arg(0), rest.arg(1))?,
        false => H::Value::undefined(),
    };
    let (bytes, mut has_room) = (contents(&data), false);
    if !reply.has(HAS_HEAD) {
        reply_head::commit(&reply, is_last.then_some(bytes.len() as u32))?;
    }
    let link = Link(reply.child(LINK));
    if reply.has(HAS_ENDED) {
        let error = coded_error::<H>("ERR_STREAM_WRITE_AFTER_END", "write after end")?;
        script::call_later::<H>(callback, call.this, core::slice::from_ref(&error))?;
        if has_data && (!callback.is_function() || is_heard::<H>(call.this, "error")?) {
            script::emit_later::<H>(call.undefined, call.this, "error", &error)?;
        }
    } else {
        let mut on_sent = callback.clone();
        if is_last {
            script::listen(call.this, "once", "finish", callback)?;
            reply.set_flag(HAS_ENDED, true);
            on_sent =
                closure::<H>(&[call.this], |closure, call| finish(&closure.child(0), call.arg(0)));
        }
        let is_taken = Outgoing(&reply, OUTGOING).send(&link, bytes, is_last, &on_sent)?;
        has_room = is_taken && !link.state().is_full();
        if !(has_room || is_last || reply.has(NEEDS_DRAIN)) {
            await_drain(&reply)?;
        }
        if is_taken {
            restart_timer(&link.child(OWNER), &link.get(USER))?;
        }
    }
    Ok(if is_last { call.this.clone() } else { H::Value::boolean(has_room) })
}

/// The last of a response has been sent, or never will be.
fn finish<H: Host>(reply: &Record<H>, error: &H::Value) -> Result {
    let link = Link(reply.child(LINK));
    if error.is_truthy() || reply.has(HAS_CLOSED) {
        return link.abort();
    }
    let connection = Connection(link.child(GUEST));
    // With less or more than was announced, the peer cannot be told of it in any other way.
    let keeps_alive = reply.has(KEEPS_ALIVE) && Outgoing(reply, OUTGOING).has_kept_promise();
    reply.set_flag(HAS_FINISHED, true);
    let steps = || {
        events::dispatch::<H>(&reply.0, "finish", &[])?;
        part::<H>(&reply.0);
        emit_close::<H>(&reply.0)?;
        connection.finish(keeps_alive)
    };
    steps().or_else(|thrown| link.close(&H::Value::take_exception(thrown)))
}

fn describe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let reply = Role::Reply.of::<H>(call, which)?;
    Ok(H::Value::boolean(reply.has(match which.index {
        index @ ..4 => HAS_ENDED + index as Field,
        4 => HAS_HEAD,
        5 => HAS_ENDED,
        _ => return Ok(H::Value::uint(Link(reply.child(LINK)).state().queued() as u32)),
    })))
}
