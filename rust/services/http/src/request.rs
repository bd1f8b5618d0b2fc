//! `http.IncomingMessage`, which is the record of its body.

use gust_core::buffer::encoding::Encoding;
use gust_core::classes::instance_of_class;
use gust_core::members::{Which, accessors, getters, methods, table};
use gust_core::{Call, cache, errors, events};
use gust_engine::{Result, Value, ValueExt};
use gust_http::head::Head;

use super::connection::{Connection, is_heard};
use crate::Host;
use crate::http_message::body::{self, Body, LINK, ON_FLOW, Use};
use crate::http_message::headers::{self, HEADERS};
use crate::http_message::{Role, coded_error, put_symbol, reader};
use crate::ids::http::cached;
use crate::net::api::socket::ENCODING;
use crate::net::link::{GUEST, Link};
use crate::net::text::latin1;
use crate::sockets::record::{Field, Record, USER, closure, task};
use crate::sockets::script::{self, invoke, property};

const IS_PAUSED: Field = body::SPARE;
const HAS_CLOSED: Field = body::FIRST_FREE;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::REQUEST, || {
        let members = table![
            methods("pause resume _listenersChanged", steer::<H>),
            methods::<H>("setEncoding", |call, which| {
                let name = Some(call.arg(0).clone()).filter(|name| !name.is_nullish());
                let name = name.unwrap_or_else(|| H::Value::string("utf8"));
                Encoding::named::<H>(&name)?;
                Role::Request.of::<H>(call, which)?.set(ENCODING, &name);
                Ok(call.this.clone())
            }),
            methods("pipe", pipe::<H>),
            methods::<H>("destroy setTimeout", |call, which| {
                control(&Body(Role::Request.of::<H>(call, which)?).link(), call, which)
            }),
            accessors("headers", all_headers::<H>),
            getters("rawHeaders complete aborted destroyed", describe::<H>),
        ];
        let class = super::message_class::<H>("IncomingMessage", members)?;
        let iterate = H::Value::function(|call| match Role::Request.find::<H>(call.this) {
            Some(request) => reader::open(&Body(request)),
            None => Err(errors::must_be::<H>("this", "a request")),
        });
        put_symbol(&class.get("prototype")?, "asyncIterator", iterate).map(|()| class)
    })
}

pub fn create<H: Host>(link: &Link<H>, head: &Head, list: &H::Value) -> Result<Body<H>> {
    let object = instance_of_class(&class::<H>()?)?;
    object.put("method", latin1(head.method.as_bytes())?);
    object.put("url", latin1(head.text.as_bytes())?);
    object.put("httpVersion", H::Value::string(if head.is_old { "1.0" } else { "1.1" }));
    object.put_hidden("socket", link.get(USER));
    let request = Body(Role::Request.adopt::<H>(object));
    request.set(LINK, &link.0.0);
    request.set(HEADERS, list);
    request.set(ON_FLOW, &task::<H>(|request, _| emit(&Body::of(request))));
    request.expect(head.framing);
    Ok(request)
}

/// Emits what has come, if the script is ready for it.
fn emit<H: Host>(request: &Body<H>) -> Result {
    let object = &request.0.0;
    while request.is(Use::Flows) && !request.has(IS_PAUSED) {
        let piece = request.take_piece()?;
        if piece.is_undefined() {
            break;
        }
        events::dispatch::<H>(object, "data", &[piece])?;
    }
    let is_wanted = !request.is(Use::None) && !request.has(IS_PAUSED);
    if !is_wanted || !request.is_over() || request.has_piece() || request.has(HAS_CLOSED) {
        return Ok(());
    }
    request.set_flag(HAS_CLOSED, true);
    events::dispatch::<H>(object, "end", &[])?;
    events::dispatch::<H>(object, "close", &[])
}

/// Lets the rest of a body go by if nothing reads it, and says whether it does.
pub fn discard_if_unwanted<H: Host>(request: &Body<H>) -> Result<bool> {
    let is_wanted = request.has(body::READER) || is_heard::<H>(&request.0.0, "data")?;
    if is_wanted && !request.is(Use::Discards) {
        return Ok(false);
    }
    request.clear(IS_PAUSED);
    request.put_to(Use::Discards).map(|()| true)
}

/// The connection has gone, or will read no more. `meanwhile` runs where Node.js closes the response.
pub fn abort<H: Host>(request: &H::Value, meanwhile: &dyn Fn() -> Result) -> Result {
    let Some(request) = Role::Request.find::<H>(request).filter(|it| !it.has(HAS_CLOSED)) else {
        return meanwhile();
    };
    let (request, error) = (Body(request), coded_error::<H>("ECONNRESET", "aborted")?);
    let object = &request.0.0;
    request.set_flag(HAS_CLOSED, true);
    request.fail(&error);
    request.flow()?;
    events::dispatch::<H>(object, "aborted", &[])?;
    meanwhile()?;
    // With no listener, it is no error of the script's.
    events::dispatch::<H>(object, "error", &[error])?;
    events::dispatch::<H>(object, "close", &[])
}

fn steer<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let request = Body(Role::Request.of::<H>(call, which)?);
    if which.index < 2 {
        request.set_flag(IS_PAUSED, which.index == 0);
    }
    if which.index == 1 && !request.is(Use::None) {
        request.wake()?;
    } else if request.is(Use::None) && (which.index == 1 || is_heard::<H>(call.this, "data")?) {
        request.put_to(Use::Flows)?;
    }
    Ok(call.this.clone())
}

fn pipe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (request, target) = (Role::Request.of::<H>(call, which)?.0, call.arg(0));
    if !property(target, "write")?.is_function() {
        return Err(errors::must_be::<H>("pipe: the destination", "an object with write()"));
    }
    let pass_on = closure::<H>(&[target], |closure, call| {
        let target = closure.get(0);
        if invoke(&target, "write", call.args)?.is(&H::Value::boolean(false)) {
            invoke(call.this, "pause", &[])?;
            script::listen(&target, "once", "drain", &bound::<H>(call.this, "resume"))?;
        }
        Ok(())
    });
    if !property(call.arg(1), "end")?.is(&H::Value::boolean(false)) {
        script::listen(&request, "once", "end", &bound::<H>(target, "end"))?;
    }
    script::listen(&request, "on", "data", &pass_on)?;
    invoke(&request, "resume", &[]).map(|_| target.clone())
}

/// A function that calls a method, with no arguments.
#[inline(never)]
fn bound<H: Host>(object: &H::Value, method: &str) -> H::Value {
    closure::<H>(&[object, &H::Value::string(method)], |closure, _| {
        invoke(&closure.get(0), &closure.get(1).to_name(), &[]).map(drop)
    })
}

/// `destroy` or `setTimeout`, of a request or a response.
#[inline(never)]
pub fn control<H: Host>(link: &Link<H>, call: &Call<H>, which: Which) -> Result<H::Value> {
    if which.index == 0 {
        link.abort()?;
    } else if link.has(GUEST) {
        Connection(link.child(GUEST)).set_timeout(call.arg(0))?;
        script::listen(call.this, "on", "timeout", call.arg(1))?;
    }
    Ok(call.this.clone())
}

/// It is made when it is first wanted, and is a plain property from then on.
fn all_headers<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let request: Record<H> = Role::Request.of(call, which)?;
    let object = match call.args.first() {
        Some(assigned) => assigned.clone(),
        None => headers::to_object(&request, true)?,
    };
    call.this.put("headers", object.clone());
    Ok(object)
}

fn describe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let request = Body(Role::Request.of::<H>(call, which)?);
    Ok(H::Value::boolean(match which.index {
        0 => return Ok(request.get(HEADERS)),
        1 => request.decoder().is_done(),
        2 => request.has_failed(),
        _ => request.has(HAS_CLOSED),
    }))
}
