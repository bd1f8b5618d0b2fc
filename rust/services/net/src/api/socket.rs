//! The members of `net.Socket`.

use core::net::SocketAddr;

use gust_core::buffer::{contents, encoding::Encoding};
use gust_core::classes::instance_of_class;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{Which, getters, named, table};
use gust_core::{Call, cache, events, timers};
use gust_engine::{Result, Value, ValueExt};

use super::{half_close, socket_events};
use crate::Host;
use crate::ids::net::cached;
use crate::net::link::{Link, Target};
use crate::net::secure;
use crate::net::server::Server;
use crate::sockets::address;
use crate::sockets::driver::Switch;
use crate::sockets::owned::{endpoint, family_name};
use crate::sockets::record::{Field, Kind, Record, task};
use crate::sockets::script::{self, without_callback};

/// That of the latest attempt.
pub const LINK: Field = 1;
/// This field and the next are an address, as a string, and a port.
pub const LOCAL: Field = 2;
/// Likewise.
pub const REMOTE: Field = 4;
pub const BYTES_READ: Field = 6;
/// The server that counts it.
pub const SERVER: Field = 7;
/// The callback of the latest attempt.
pub const ON_CONNECT: Field = 8;
const IS_PAUSED: Field = 9;
pub const NEEDS_DRAIN: Field = 10;
pub const HAS_PEER_ENDED: Field = 11;
pub const ENCODING: Field = 12;
/// The start of a character.
pub const UNDECODED: Field = 13;
const TIMEOUT: Field = 14;
const TIMER: Field = 15;
/// This field and the next have what the script has set, if it has.
const NO_DELAY: Field = 16;
/// It is a `tls.TLSSocket`.
pub const IS_SECURE: Field = 18;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SOCKET_CLASS, || {
        let members = table![
            named::<H>("connect", |call, _| connect::<H>(call)),
            named("write", write::<H>),
            named("end", end::<H>),
            named("destroy", destroy::<H>),
            named("pause resume", pause::<H>),
            named("setNoDelay setKeepAlive", set_option::<H>),
            named("setTimeout", set_timeout::<H>),
            named("setEncoding", set_encoding::<H>),
            named("address", local_address::<H>),
            getters(
                "localAddress localPort family remoteAddress remotePort remoteFamily",
                endpoint_part::<H>
            ),
            getters("bufferSize bytesRead bytesWritten connecting", progress::<H>),
        ];
        let constructor = H::Value::constructor(|call| {
            let object = script::instance::<H>(call)?;
            set_up::<H>(&object).map(|_| object)
        });
        script::class::<H>("Socket", constructor, members)
    })
}

/// Makes an object a socket that has never connected.
#[inline(never)]
pub fn set_up<H: Host>(object: &H::Value) -> Result<Record<H>> {
    let socket = Record::new(Kind::Tcp);
    socket.attach(Kind::Tcp, object)?;
    socket.set(LINK, &Link::new(&socket, object).0.0);
    socket.set_number(BYTES_READ, 0);
    Ok(socket)
}

#[inline(never)]
fn parts<H: Host>(call: &Call<H>) -> Result<(Record<H>, Link<H>)> {
    let socket = Record::of(call, Kind::Tcp)?;
    let link = Link(socket.child(LINK));
    Ok((socket, link))
}

/// Puts off the `'timeout'` of `object`.
#[inline(never)]
pub fn restart_timer<H: Host>(socket: &Record<H>, object: &H::Value) -> Result {
    socket.stop_timer(TIMER);
    if socket.has(TIMEOUT) && !Link(socket.child(LINK)).is_closed() {
        let emit = task::<H>(|_, object| events::dispatch::<H>(object, "timeout", &[]));
        let args = [socket.0.clone(), object.clone()];
        socket.set(TIMER, &timers::set_timeout::<H>(&emit, &socket.get(TIMEOUT), &args)?);
    }
    Ok(())
}

/// Takes the link from a socket that is open, for another protocol. The socket then counts as closed,
/// and emits nothing more.
#[allow(dead_code, reason = "a build may have no service that does")]
pub fn take_link<H: Host>(socket: &Record<H>) -> Result<Option<Link<H>>> {
    let link = Link(socket.child(LINK));
    if !link.state().is_open() {
        return Ok(None);
    }
    socket.set(LINK, &H::Value::array());
    socket.stop_timer(TIMER);
    let server = socket.take(SERVER);
    if server.is_truthy() {
        Server::<H>(Record(server)).leave()?;
    }
    Ok(Some(link))
}

/// Gives the link the options that the script has set.
#[inline(never)]
pub fn apply_options<H: Host>(socket: &Record<H>, link: &Link<H>) {
    for (field, switch) in [(NO_DELAY, Switch::NoDelay), (NO_DELAY + 1, Switch::KeepAlive)] {
        if !socket.get(field).is_undefined() && link.state().is_open() {
            link.switch(switch, socket.has(field));
        }
    }
}

/// `net.connect`.
pub fn connect_new<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let object = instance_of_class(&class::<H>()?)?;
    set_up::<H>(&object)?;
    connect::<H>(&gust_engine::Call { this: &object, ..*call })
}

/// `socket.connect`.
#[inline(never)]
pub fn connect<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (socket, last_link) = parts::<H>(call)?;
    let (call, callback) = without_callback(call);
    let options = super::options::<H>(&call)?;
    let mut host = options.get("host")?;
    if host.is_undefined() {
        host = H::Value::string("localhost");
    }
    let target = Target::new(&host, script::port::<H>(&options.get("port")?)?, false);
    if cfg!(CONFIG_GUST_TLS) && socket.has(IS_SECURE) {
        target.set_security(&secure::client_options::<H>(&options)?);
    }
    super::family(&options)?.into_iter().for_each(|family| target.set_family(family));
    let local = options.get("localAddress")?;
    target.set_local(&local, script::port_option::<H>(&options, "localPort")?);
    if !(host.is_string() && host.is_truthy()) {
        return Err(errors::must_be::<H>("connect: the host", "a name or an address"));
    } else if local.is_truthy() && address::parse(&local).is_none() {
        return Err(errors::must_be::<H>("connect: localAddress", "an IP address"));
    } else if !last_link.is_closed() {
        return Err(errors::throw::<H>(ErrorKind::Error, &["connect: the socket is in use"]));
    }
    let link = Link::new(&socket, call.this);
    socket.set(LINK, &link.0.0);
    socket.set(ON_CONNECT, callback);
    socket.set_number(BYTES_READ, 0);
    socket.clear(UNDECODED);
    socket.clear(HAS_PEER_ENDED);
    link.connect(target, socket_events::handle::<H>)?;
    link.pause(socket.has(IS_PAUSED));
    restart_timer(&socket, call.this).map(|()| call.this.clone())
}

fn write<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let data = script::to_bytes::<H>(call.arg(0), call.arg(1))?;
    let ((socket, link), bytes) = (parts::<H>(&call)?, contents(&data));
    if !bytes.is_empty() {
        half_close::warn_of_write(&socket, &link)?;
    }
    let is_taken = link.write(bytes, callback)?;
    let is_full = link.state().is_full();
    if is_full {
        socket.set_flag(NEEDS_DRAIN, true);
    }
    restart_timer(&socket, call.this).map(|()| H::Value::boolean(is_taken && !is_full))
}

fn end<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (_, link) = parts::<H>(call)?;
    let (call, callback) = without_callback(call);
    let has_data = !call.arg(0).is_nullish();
    if has_data || callback.is_function() {
        let data = if has_data { call.arg(0).clone() } else { H::Value::string("") };
        script::invoke(call.this, "write", &[data, call.arg(1).clone(), callback.clone()])?;
    }
    link.end().map(|()| call.this.clone())
}

fn destroy<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (socket, link) = parts::<H>(call)?;
    link.close(call.arg(0))?;
    socket.stop_timer(TIMER);
    Ok(call.this.clone())
}

fn pause<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let ((socket, link), is_paused) = (parts::<H>(call)?, which.index == 0);
    socket.set_flag(IS_PAUSED, is_paused);
    link.pause(is_paused);
    Ok(call.this.clone())
}

fn set_option<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let ((socket, link), field) = (parts::<H>(call)?, NO_DELAY + which.index as Field);
    let given = call.arg(0);
    socket.set_flag(field, given.is_truthy() || given.is_undefined() && field == NO_DELAY);
    apply_options(&socket, &link);
    Ok(call.this.clone())
}

fn set_timeout<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (socket, milliseconds) = (Record::<H>::of(call, Kind::Tcp)?, call.arg(0));
    script::whole::<H>(milliseconds, "the timeout", u32::MAX)?;
    let is_on = milliseconds.as_number() > Some(0.0);
    script::listen(call.this, if is_on { "once" } else { "off" }, "timeout", call.arg(1))?;
    socket.set(TIMEOUT, if is_on { milliseconds } else { call.undefined });
    restart_timer(&socket, call.this).map(|()| call.this.clone())
}

fn set_encoding<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let name =
        if call.arg(0).is_nullish() { H::Value::string("utf8") } else { call.arg(0).clone() };
    Encoding::named::<H>(&name)?;
    Record::<H>::of(call, Kind::Tcp)?.set(ENCODING, &name);
    Ok(call.this.clone())
}

fn local_address<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let socket = Record::<H>::of(call, Kind::Tcp)?;
    let port = socket.number(LOCAL + 1).unwrap_or(0) as u16;
    let local = address::parse(&socket.get(LOCAL)).map(|address| SocketAddr::new(address, port));
    Ok(local.map_or_else(H::Value::object, endpoint))
}

fn endpoint_part<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let Some(socket) = Record::<H>::find(call.this, Kind::Tcp)? else {
        return Ok(H::Value::undefined());
    };
    let field = if which.index < 3 { LOCAL } else { REMOTE };
    Ok(match (which.index % 3, address::parse(&socket.get(field))) {
        (2, Some(address)) => H::Value::string(family_name(address)),
        (part, _) => socket.get(field + Field::from(part == 1)),
    })
}

fn progress<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    if which.index == 0 && Record::<H>::find(call.this, Kind::Tcp)?.is_none() {
        return Ok(H::Value::int(0));
    }
    let (socket, link) = parts::<H>(call)?;
    let state = link.state();
    Ok(match which.index {
        0 => H::Value::uint(state.queued() as u32),
        1 => socket.get(BYTES_READ),
        2 => H::Value::number(state.accepted() as f64),
        _ => H::Value::boolean(state.is_connecting()),
    })
}
