//! `require('dgram')`.

use core::net::{IpAddr, SocketAddr};

use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{Which, named, table};
use gust_core::{Call, cache, event_loop, events, tags};
use gust_engine::{Bytes, Result, Value, ValueExt};
use gust_hal::posix::Code;
use gust_stream::dial;

use crate::Host;
use crate::ids::dgram::cached;
use crate::sockets::driver::{Family, Net, Protocol, Readiness, Switch};
use crate::sockets::owned::{self, READY, checked, checked_at, endpoint};
use crate::sockets::record::{Field, Kind, Record, USER, task};
use crate::sockets::script::{self, invoke, without_callback};
use crate::sockets::{address, search};

const IS_V6: Field = owned::FIRST_FREE;
const IS_BOUND: Field = IS_V6 + 1;

// The fields of a datagram that waits for its host's address.
const ERRAND_SOCKET: Field = 0;
const ERRAND_DATA: Field = 1;
const ERRAND_PORT: Field = 2;
const ERRAND_CALLBACK: Field = 3;

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::DGRAM, || {
        let members = table![
            named("on", on::<H>),
            named("bind", bind::<H>),
            named("send", send::<H>),
            named("close", close::<H>),
            named("address", local_address::<H>),
            named::<H>("setBroadcast", |call, _| {
                open_port::<H>(call)?.switch(Switch::Broadcast, call.arg(0).is_truthy());
                Ok(H::Value::undefined())
            }),
            named("addMembership dropMembership", membership::<H>),
        ];
        let class = script::class::<H>("Socket", H::Value::constructor(construct::<H>), members)?;
        let module = H::Value::object();
        module.put("Socket", class.clone());
        module.put("createSocket", class);
        Ok(module)
    })
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (given, has_options) = (call.arg(0), script::inherits_from_object(call.arg(0))?);
    let name = if has_options { given.get("type")? } else { given.clone() }.to_name();
    let family = match name.as_str() {
        "udp4" => Family::V4,
        "udp6" => Family::V6,
        _ => return Err(errors::must_be::<H>("createSocket: the type", "'udp4' or 'udp6'")),
    };
    let socket = script::instance::<H>(call)?;
    let reuses = has_options && given.get("reuseAddr")?.is_truthy();
    let port = Record::<H>::new(Kind::Udp);
    port.attach(Kind::Udp, &socket)?;
    port.set(READY, &task::<H>(|port, _| receive(port)));
    port.set_flag(IS_V6, family == Family::V6);
    script::listen(&socket, "on", "message", call.arg(1))?;
    port.open(Protocol::Udp, family)?;
    port.switch(Switch::ReuseAddress, reuses);
    Ok(socket)
}

fn receive<H: Host>(port: &Record<H>) -> Result {
    let Ok((socket, Ok(length))) = port.socket().map(|it| (it, H::Net::datagram_length(it))) else {
        return Ok(());
    };
    // It is taken even if there is no room for it, or it would block those behind it.
    let data = buffer::allocate::<H>(length).map_err(H::Value::take_exception);
    let received = H::Net::receive_from(socket, data.as_ref().map_or(&[], contents));
    match (data, received) {
        (Err(error), _) => events::dispatch_error::<H>(&port.get(USER), error),
        (Ok(data), Ok((_, peer))) => {
            let sender: H::Value = endpoint(peer);
            sender.put("ip_addr", sender.get("address")?);
            sender.put("size", H::Value::uint(length as u32));
            events::dispatch::<H>(&port.get(USER), "message", &[data, sender])
        }
        (Ok(_), Err(_)) => Ok(()),
    }
}

#[inline(never)]
fn open_port<H: Host>(call: &Call<H>) -> Result<Record<H>> {
    let port = Record::<H>::of(call, Kind::Udp)?;
    if tags::is_closed(&port.0) {
        return Err(errors::throw::<H>(ErrorKind::InvalidAccess, &["the socket is closed"]));
    }
    Ok(port)
}

/// An address, or `localhost` in the socket's family.
#[inline(never)]
fn literal<H: Host>(port: &Record<H>, given: &H::Value) -> Option<IpAddr> {
    dial::literal(&given.to_name(), port.has(IS_V6))
}

#[inline(never)]
fn own_family<H: Host>(port: &Record<H>, given: &H::Value) -> Result<IpAddr> {
    let is_v6 = port.has(IS_V6);
    literal(port, given).filter(|address| address.is_ipv6() == is_v6).ok_or_else(|| {
        let expected = if is_v6 { "an IPv6 address" } else { "an IPv4 address" };
        errors::must_be::<H>("the address", expected)
    })
}

#[inline(never)]
fn bind_if_needed<H: Host>(port: &Record<H>, socket: &H::Value) -> Result {
    if port.has(IS_BOUND) { Ok(()) } else { invoke(socket, "bind", &[]).map(drop) }
}

fn on<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    // zephyr.js had one listener for each event, and this was how to remove it.
    if call.arg(1).kind() == gust_engine::Kind::Null {
        return invoke(call.this, "removeAllListeners", core::slice::from_ref(call.arg(0)));
    }
    events::prototype::<H>()?.get("on")?.call(call.this, call.args)
}

fn bind<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let port = open_port::<H>(call)?;
    let (call, callback) = without_callback(call);
    let mut options = call.arg(0).clone();
    if !script::inherits_from_object(&options)? {
        options = H::Value::object();
        options.put("port", call.arg(0).clone());
        options.put("address", call.arg(1).clone());
    }
    let number = script::port_option::<H>(&options, "port")?;
    let address = match options.get("address")? {
        given if given.is_undefined() => Family::new(port.has(IS_V6)).any(),
        given => own_family(&port, &given)?,
    };
    if port.has(IS_BOUND) {
        return Err(owned::throw::<H>(Code::Invalid, "the socket is bound already, and bind", ""));
    }
    port.bind(SocketAddr::new(address, number))?;
    port.set_flag(IS_BOUND, true);
    port.watch(Readiness::READ);
    script::listen(call.this, "once", "listening", callback)?;
    script::emit_later::<H>(&port.0, call.this, "listening", call.undefined)?;
    Ok(call.this.clone())
}

fn send<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let port = open_port::<H>(call)?;
    let (call, callback) = without_callback(call);
    let data = script::to_bytes::<H>(call.arg(0), call.undefined)?;
    let (mut bytes, mut next) = (contents(&data), 1);
    if call.args.len() > 3 {
        let offset = script::whole::<H>(call.arg(1), "the offset", bytes.len() as u32)?;
        bytes = bytes.get(offset as usize..).unwrap_or_default();
        let length = script::whole::<H>(call.arg(2), "the length", bytes.len() as u32)?;
        (bytes, next) = (bytes.get(..length as usize).unwrap_or_default(), 3);
    }
    let (number, host) = (script::port::<H>(call.arg(next))?, call.arg(next + 1));
    if literal(&port, host).is_none() && search::is_host_name(host)? {
        let errand = Record::<H>::private();
        errand.set(ERRAND_SOCKET, &port.0);
        errand.set(ERRAND_DATA, &buffer::resized::<H>(bytes, bytes.len())?);
        errand.set_number(ERRAND_PORT, number.into());
        errand.set(ERRAND_CALLBACK, callback);
        let family = Some(Family::new(port.has(IS_V6)));
        search::start(
            host,
            family,
            &errand,
            &task::<H>(|errand, found| run_errand(errand, found)),
        )?;
    } else {
        let peer = SocketAddr::new(own_family(&port, host)?, number);
        report(&port, callback, transmit(&port, call.this, bytes, peer))?;
    }
    Ok(H::Value::undefined())
}

/// Sends a datagram whose host has been looked up.
fn run_errand<H: Host>(errand: &Record<H>, found: &H::Value) -> Result {
    let (port, data) = (errand.child(ERRAND_SOCKET), errand.get(ERRAND_DATA));
    if tags::is_closed(&port.0) {
        return Ok(());
    }
    let number = errand.number(ERRAND_PORT).unwrap_or(0) as u16;
    let sent = match address::parse(found) {
        Some(ip) => transmit(&port, &port.get(USER), contents(&data), SocketAddr::new(ip, number)),
        None => Err(found.clone().throw()),
    };
    report(&port, &errand.get(ERRAND_CALLBACK), sent)
}

#[inline(never)]
fn transmit<H: Host>(
    port: &Record<H>,
    socket: &H::Value,
    bytes: &Bytes,
    peer: SocketAddr,
) -> Result<u32> {
    bind_if_needed(port, socket)?;
    let sent = port.socket().and_then(|it| H::Net::send_to(it, bytes, peer));
    checked_at::<H>(sent, "send to", peer).map(|()| bytes.len() as u32)
}

/// Tells the callback in a later turn how many bytes went. With none, a failure is emitted.
#[inline(never)]
fn report<H: Host>(port: &Record<H>, callback: &H::Value, sent: Result<u32>) -> Result {
    let outcome = match sent {
        Ok(count) => H::Value::array_of(&[H::Value::null(), H::Value::uint(count)]),
        Err(thrown) => {
            let failure = as_network_error::<H>(H::Value::take_exception(thrown))?;
            if callback.is_undefined() {
                script::emit_later::<H>(&port.0, &port.get(USER), "error", &failure)?;
            }
            H::Value::array_of(&[failure])
        }
    };
    if !callback.is_function() {
        return Ok(());
    }
    // With the record as its `this`, the task is dropped if the socket is closed by then.
    let relay = H::Value::function(|call| call.arg(0).apply(call.arg(1), call.arg(2)));
    event_loop::defer::<H>(&relay, &port.0, &[callback.clone(), port.get(USER), outcome])
}

/// A failure of the stack in another class. Any other error is thrown again.
fn as_network_error<H: Host>(error: H::Value) -> Result<H::Value> {
    if !script::property(&error, "code")?.is_truthy() {
        return Err(error.throw());
    }
    let failure = script::new_error::<H>("NetworkError", error.get("message")?)?;
    failure.put("code", error.get("code")?);
    failure.put("errno", error.get("errno")?);
    Ok(failure)
}

fn close<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let port = Record::<H>::of(call, Kind::Udp)?;
    if !tags::is_closed(&port.0) {
        port.close();
        script::emit_later::<H>(call.undefined, call.this, "close", call.undefined)?;
    }
    script::call_later::<H>(call.arg(0), call.this, &[])?;
    Ok(call.this.clone())
}

fn local_address<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let port = open_port::<H>(call)?;
    if !port.has(IS_BOUND) {
        return Err(owned::throw::<H>(Code::Invalid, "the socket is not bound, and address", ""));
    }
    port.local_address().map(endpoint)
}

fn membership<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let port = open_port::<H>(call)?;
    let (group, joins) = (own_family(&port, call.arg(0))?, which.index == 0);
    bind_if_needed(&port, call.this)?;
    let result = port.socket().and_then(|socket| H::Net::set_membership(socket, group, joins));
    checked::<H, _>(result, which.name()).map(|()| H::Value::undefined())
}
