//! `require('net')`, and the natives of `link.js`: TCP, TLS, and looking up a host.

use core::cell::Cell;

use gust_core::buffer::{self, contents};
use gust_core::{cache, handles, report, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::limits::setting;
use gust_hal::posix::Code;

use crate::ids::net::{cached, class};
use crate::ids::sockets::resource;
use crate::sockets::address;
use crate::sockets::driver::Net;
use crate::sockets::owned::{at_endpoint, done, endpoint, own, small, socket};
use crate::sockets::shared::{self, throw};
use crate::{Call, Host};

const CHUNK: usize = setting(option_env!("CONFIG_GUST_NET_CHUNK_SIZE"), 16384);
const SEND_LIMIT: usize = setting(option_env!("CONFIG_GUST_NET_SEND_LIMIT"), 1 << 20);
const STALL_SECONDS: usize = setting(option_env!("CONFIG_GUST_NET_STALL_TIMEOUT"), 60);

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::NET, || cache::run_own::<H>("net.js", links::<H>()?))
}

pub(crate) fn links<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::LINKS, || cache::run_own::<H>("link.js", natives::<H>()?))
}

fn natives<H: Host>() -> Result<H::Value> {
    let native = H::Value::instance_of(&shared::shared::<H>()?);
    native.put("CHUNK", H::Value::int(CHUNK as i32));
    native.put("SEND_LIMIT", H::Value::int(SEND_LIMIT as i32));
    native.put("STALL_SECONDS", H::Value::int(STALL_SECONDS as i32));
    native.method("listen", |call| {
        done::<H>(H::Net::listen(socket::<H>(call)?, small(call.arg(1)) as u16), "listen")
    });
    native.method("accept", accept::<H>);
    native.method("connect", |call| {
        if call.arg(3).is_string() {
            done::<H>(H::Net::expect_host(socket::<H>(call)?, &call.arg(3).to_utf8()?), "connect")?;
        }
        at_endpoint::<H>(call, "connect to", &H::Net::connect)
    });
    native.method("isConnected", |call| {
        let outcome = H::Net::finish_connect(socket::<H>(call)?);
        if outcome == Err(Code::WouldBlock) {
            return Ok(H::Value::boolean(false));
        }
        at_endpoint::<H>(call, "connect to", &|_, _| outcome).map(|_| H::Value::boolean(true))
    });
    native.method("send", send::<H>);
    native.method("receive", receive::<H>);
    if H::Net::PEER_HAS_ENDED.is_some() {
        native.put("warned", H::Value::object());
        native.method("checkPeer", check_peer::<H>);
    }
    native.method("lookUp", look_up::<H>);
    native.method("found", |call| {
        let search = tags::state(call.arg(0), class::LOOKUP).unwrap_or(u8::MAX.into());
        H::Net::lookup_result(search as u8)
            .map(address::string)
            .map_err(|code| throw::<H>(code, "look up", &call.arg(1).to_name()))
    });
    Ok(native)
}

/// `accept(listener, link)` gives the peer, or `undefined` if no connection came of it.
fn accept<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (listener, mut peer) = (socket::<H>(call)?, None);
    let mut take = || H::Net::accept(listener).map(|(socket, at)| (peer = Some(at), socket).1);
    if let Err(thrown) = own::<H>(call.arg(1), &mut take) {
        // There is no handle for it. Left waiting, it would wake the script without end.
        let error = H::Value::take_exception(thrown);
        H::Net::accept(listener).into_iter().for_each(|(socket, _)| H::Net::close(socket));
        if !call.arg(0).get("hasWarned")?.is_truthy() {
            call.arg(0).put("hasWarned", H::Value::boolean(true));
            report::warn::<H>(&["a connection was refused: ", &error.get("message")?.to_utf8()?]);
        }
    }
    Ok(peer.map_or_else(H::Value::undefined, endpoint))
}

/// `send(link, bytes, start, end)` gives the count.
fn send<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let bytes = contents(call.arg(1)).get(small(call.arg(2))..small(call.arg(3)));
    match H::Net::send(socket::<H>(call)?, bytes.unwrap_or_default()) {
        Ok(count) => Ok(H::Value::uint(count as u32)),
        Err(Code::WouldBlock) => Ok(H::Value::int(0)),
        Err(Code::NotConnected) => Err(throw::<H>(Code::BrokenPipe, "write", "")),
        Err(code) => Err(throw::<H>(code, "write", "")),
    }
}

/// `checkPeer(link, Error)` warns, once for each place in the script, of a write that only the
/// simulator could deliver.
fn check_peer<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let is = |flag| Ok(call.arg(0).get(flag)?.is_truthy());
    let has_ended = match H::Net::PEER_HAS_ENDED {
        Some(ask) if is("isOpen")? => ask(socket::<H>(call)?),
        _ => is("hasEnded")?,
    };
    if has_ended {
        let stack = call.arg(1).call(call.arg(1), &[])?.get("stack")?.to_utf8()?;
        let place = script_place(&stack).unwrap_or(H::settings().script);
        let warned = call.this.get("warned")?;
        if !warned.get(place)?.is_truthy() {
            warned.put(place, H::Value::boolean(true));
            let problem = "the peer has closed its side of this connection, so firmware would not \
                send this; have the peer wait for the answer before it closes";
            report::warn::<H>(&["warning: ", place, ": ", problem]);
        }
    }
    Ok(H::Value::undefined())
}

/// The innermost `FILE:LINE:COLUMN` of a stack that is not in Gust's own code.
fn script_place(stack: &str) -> Option<&str> {
    let frames = stack.lines().filter_map(|line| line.trim_start().strip_prefix("at "));
    let mut places =
        frames.map(|at| at.split_once(" (").map_or(at, |it| it.1.trim_end_matches(')')));
    places.find(|place| place.contains(':') && !place.starts_with("gust:"))
}

/// Gives a Buffer, `null` at the end of the stream, or `undefined` if nothing has come.
fn receive<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let staging = [const { Cell::new(0) }; CHUNK];
    match H::Net::receive(socket::<H>(call)?, &staging) {
        Ok(0) => Ok(H::Value::null()),
        Ok(count) => buffer::resized::<H>(&staging, count),
        Err(Code::WouldBlock) => Ok(H::Value::undefined()),
        Err(code) => Err(throw::<H>(code, "read", "")),
    }
}

/// `lookUp(owner, name, version)`.
fn look_up<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let name = call.arg(1).to_utf8()?;
    let owner = Some((call.arg(0), shared::behaviour::<H>()));
    let mut start = || H::Net::start_lookup(&name, shared::family(call.arg(2)));
    let (_, search) = handles::acquire::<H>(owner, resource::LOOKUP, &mut start)?
        .map_err(|code| throw::<H>(code, "look up", &name))?;
    tags::mark(call.arg(0), class::LOOKUP, search.into());
    Ok(H::Value::undefined())
}
