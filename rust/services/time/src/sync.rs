//! `time.sync`: a socket and two timers for one exchange of SNTP.

use core::cell::Cell;
use core::net::SocketAddr;

use gust_core::buffer::{self, contents};
use gust_core::classes::elements;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::Which;
use gust_core::{Call, promise};
use gust_engine::{Result, Thrown, Value, ValueExt};
use gust_hal::Micros;
use gust_hal::posix::Code;
use gust_time::sntp::{self, Fault, SIZE, Token};

use super::driver::Calendar;
use crate::Host;
use crate::sockets::driver::{Family, Net, Protocol, Readiness};
use crate::sockets::owned::{self, READY, checked_at};
use crate::sockets::record::{Field, Record, task};
use crate::sockets::script::{property, whole_or_zero};
use crate::sockets::{address, search};

const DEFAULT_TIMEOUT: u32 = 5000;
/// The time-out is shared among this many requests.
const ATTEMPTS: u32 = 3;

const PLEDGE: Field = owned::FIRST_FREE;
/// As the script wrote it.
const SERVER: Field = PLEDGE + 1;
const PORT: Field = PLEDGE + 2;
const ADDRESS: Field = PLEDGE + 3;
const TIMEOUT: Field = PLEDGE + 4;
const TIMEOUT_TIMER: Field = PLEDGE + 5;
const REPEAT_TIMER: Field = PLEDGE + 6;
/// A Buffer for each that has been sent, with its token and then its time.
const REQUESTS: Field = PLEDGE + 7;
const HEARD_NONSENSE: Field = PLEDGE + 8;

pub fn sync<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let exchange = Record::<H>::private();
    let (promise, pledge) = promise::pending()?;
    exchange.set(PLEDGE, &pledge);
    unless_thrown(&exchange, start(&exchange, call)).map(|()| promise)
}

#[inline(never)]
fn unless_thrown<H: Host>(exchange: &Record<H>, step: Result) -> Result {
    step.or_else(|thrown| finish(exchange, Err(thrown)))
}

#[inline(never)]
fn finish<H: Host>(exchange: &Record<H>, outcome: Result<H::Value>) -> Result {
    let settled = promise::settle(&exchange.take(PLEDGE), outcome);
    exchange.close();
    exchange.stop_timer(TIMEOUT_TIMER);
    exchange.stop_timer(REPEAT_TIMER);
    settled
}

#[cold]
#[inline(never)]
fn failure<H: Host>(exchange: &Record<H>, code: &str, problem: &str) -> Thrown {
    let parts = ["time.sync: ", &exchange.get(SERVER).to_name(), problem, " (", code, ")"];
    let error = errors::create::<H>(ErrorKind::Error, &parts);
    let error = error.inspect(|error| error.put("code", H::Value::string(code)));
    error.map_or_else(|thrown| thrown, Value::throw)
}

fn start<H: Host>(exchange: &Record<H>, call: &Call<H>) -> Result {
    let (server, options) = (call.arg(0), call.arg(1));
    let refusal = || errors::must_be::<H>("time.sync: the server", "a host, or 'host:port'");
    let text = if server.is_string() { server.to_utf8()? } else { return Err(refusal()) };
    let (host, port) = sntp::server(text.as_bytes()).ok_or_else(refusal)?;
    let host = H::Value::try_string(str::from_utf8(host).unwrap_or_default())?;
    if address::parse(&host).is_none() && !search::is_host_name(&host)? {
        return Err(refusal());
    }
    let option = |value, label, max, default| {
        whole_or_zero::<H>(&value, label, max).map(|given| if given == 0 { default } else { given })
    };
    let given_port = if options.is_object() { options.get("port")? } else { options.clone() };
    let port = option(given_port, "time.sync: the port", u16::MAX.into(), port.into())?;
    let timeout = option(
        property(options, "timeout")?,
        "time.sync: the timeout",
        i32::MAX as u32,
        DEFAULT_TIMEOUT,
    )?;
    exchange.set(SERVER, server);
    exchange.set_number(PORT, port);
    exchange.set_number(TIMEOUT, timeout);

    let give_up = task::<H>(|exchange, _| {
        let (code, problem) = match (exchange.has(HEARD_NONSENSE), exchange.has(ADDRESS)) {
            (true, _) => ("EPROTO", " sent no reply that matches the request"),
            (_, true) => ("ETIMEDOUT", " did not answer"),
            (_, false) => ("ETIMEDOUT", " was not found in time"),
        };
        finish(exchange, Err(failure(exchange, code, problem)))
    });
    exchange.start_timer(TIMEOUT_TIMER, timeout, give_up)?;
    let found = task::<H>(|exchange, found| unless_thrown(exchange, open(exchange, found)));
    search::start(&host, None, exchange, &found)
}

#[inline(never)]
fn peer<H: Host>(exchange: &Record<H>) -> Option<SocketAddr> {
    Some(SocketAddr::new(address::parse(&exchange.get(ADDRESS))?, exchange.number(PORT)? as u16))
}

fn open<H: Host>(exchange: &Record<H>, found: &H::Value) -> Result {
    if !exchange.has(PLEDGE) {
        return Ok(());
    }
    exchange.set(ADDRESS, found);
    let family = Family::of(peer(exchange).ok_or_else(|| found.clone().throw())?.ip());
    exchange.set(READY, &task::<H>(|exchange, _| unless_thrown(exchange, receive(exchange))));
    exchange.open(Protocol::Udp, family)?;
    exchange.bind(SocketAddr::new(family.any(), 0))?;
    exchange.watch(Readiness::READ);
    ask(exchange)
}

#[inline(never)]
fn ask<H: Host>(exchange: &Record<H>) -> Result {
    let (Ok(socket), Some(peer)) = (exchange.socket(), peer(exchange)) else {
        return Ok(());
    };
    let mut token = Token::default();
    let sent = H::Net::random(&mut token);
    let note = [token, H::now().to_ne_bytes()];
    let sent =
        sent.and_then(|()| H::Net::send_to(socket, &sntp::request(&token).map(Cell::new), peer));
    // A datagram that finds no buffer is as good as lost, and another follows.
    if sent != Err(Code::WouldBlock) {
        checked_at::<H>(sent, "time.sync: send to", peer)?;
    }
    exchange.push(REQUESTS, &buffer::from_slice::<H>(note.as_flattened())?);
    if exchange.length(REQUESTS) >= ATTEMPTS {
        return Ok(());
    }
    let pause = exchange.number(TIMEOUT).unwrap_or(0) / ATTEMPTS;
    exchange.start_timer(REPEAT_TIMER, pause, task::<H>(|it, _| unless_thrown(it, ask(it))))
}

/// When the request that a datagram answers was sent.
fn time_of_request<H: Host>(exchange: &Record<H>, reply: &[u8; SIZE]) -> Option<Micros> {
    elements(&exchange.get(REQUESTS)).find_map(|request| {
        let mut note = [Token::default(); 2];
        let cells = Cell::from_mut(note.as_flattened_mut()).as_slice_of_cells();
        buffer::move_bytes(contents(&request), cells);
        sntp::answers(reply, &note[0]).then_some(Micros::from_ne_bytes(note[1]))
    })
}

fn receive<H: Host>(exchange: &Record<H>) -> Result {
    let mut reply = [0; SIZE];
    let room = Cell::from_mut(&mut reply[..]).as_slice_of_cells();
    let Ok((length, from)) = exchange.socket().and_then(|it| H::Net::receive_from(it, room)) else {
        return Ok(());
    };
    // Anyone can send to the port, so what does not match cannot end the wait for what does.
    if Some(from) != peer(exchange) {
        return Ok(());
    }
    let Some(sent) = time_of_request(exchange, &reply).filter(|_| length >= SIZE) else {
        exchange.set_flag(HEARD_NONSENSE, true);
        return Ok(());
    };
    let round_trip = H::now().saturating_sub(sent);
    let time = sntp::time(&reply, round_trip).map_err(|fault| {
        let problem = match fault {
            Fault::Malformed => " sent a reply that is not valid SNTP",
            Fault::Unsynchronized => " does not know the time itself",
            Fault::Refused => " refuses requests, or wants fewer",
        };
        failure(exchange, "EPROTO", problem)
    })? as i64
        / 1000;
    let result = H::Value::object();
    for (key, value) in [
        ("time", time),
        ("offset", time - H::Calendar::now()),
        ("roundTrip", round_trip as i64 / 1000),
    ] {
        result.put(key, H::Value::number(value as f64));
    }
    super::adopt::<H>(time);
    finish(exchange, Ok(result))
}
