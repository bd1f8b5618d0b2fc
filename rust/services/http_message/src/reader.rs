//! What reads a body in pieces: a stream's reader, which is also the iterator of `for await`.

use gust_core::members::{Which, methods, table};
use gust_core::{Call, cache, promise};
use gust_engine::{Result, Value};

use super::body::{self, Body, READER, READS, Use};
use super::{Role, prototype, put_symbol, type_error};
use crate::Host;
use crate::ids::http_message::cached;
use crate::sockets::record::Field;

/// The field of a reader, or of a stream, that has its body.
pub const BODY: Field = 0;

/// Throws if a body has a reader.
#[inline(never)]
pub fn check_unlocked<H: Host>(body: &Body<H>) -> Result {
    match body.has(READER) || body.is(Use::Flows) {
        true => Err(type_error::<H>(&["the body is locked, since something else reads it"])),
        false => Ok(()),
    }
}

/// A new reader, which locks the body.
#[inline(never)]
pub fn open<H: Host>(body: &Body<H>) -> Result<H::Value> {
    check_unlocked(body)?;
    let prototype = cache::once::<H>(cached::READER, || {
        let prototype = prototype::<H>(table![
            methods("read next", read::<H>),
            methods("cancel return releaseLock", stop::<H>),
        ]);
        let itself = H::Value::function(|call| Ok(call.this.clone()));
        put_symbol(&prototype, "asyncIterator", itself).map(|()| prototype)
    })?;
    let reader = Role::Reader.adopt::<H>(H::Value::instance_of(&prototype));
    reader.set(BODY, &body.0.0);
    body.set(READER, &reader.0);
    Ok(reader.0)
}

#[inline(never)]
fn body_of<H: Host>(call: &Call<H>, which: Which) -> Result<Body<H>> {
    let body = Body(Role::Reader.of::<H>(call, which)?.child(BODY));
    match body.get(READER).is(call.this) {
        true => Ok(body),
        false => Err(type_error::<H>(&["the reader has been released"])),
    }
}

fn read<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    promise::attempt(&|pledge| {
        let body = body_of::<H>(call, which)?;
        body.push(READS, pledge);
        body.put_to(if body.is(Use::Discards) { Use::Discards } else { Use::Reads })
    })
}

fn stop<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let body = Body(Role::Reader.of::<H>(call, which)?.child(BODY));
    let (cancels, releases) = (which.index < 2, which.index > 0);
    if body.get(READER).is(call.this) {
        if cancels {
            body.put_to(Use::Discards)?;
        }
        if releases {
            body.clear(READER);
        }
    }
    match which.index {
        0 => promise::resolved(H::Value::undefined()),
        1 => promise::resolved(body::step(H::Value::undefined())),
        _ => Ok(H::Value::undefined()),
    }
}
