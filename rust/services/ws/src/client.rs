//! The `WebSocket` constructor, and a client's side of the handshake.

use gust_core::buffer::encoding::Encoding;
use gust_core::classes::{elements, is_object};
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::{Call, events};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_websocket::Role;
use gust_websocket::handshake::{self, EMPTY_HEADER, Refusal};
use gust_websocket::url::{Url, is_token_unit};

use super::connection::{self, Connection, KEY, MAX_PAYLOAD, OFFERED, PROTOCOL, TIMER, URL};
use super::head::{self, fill};
use crate::Host;
use crate::net::link::{Event, Link, Target};
use crate::net::secure;
use crate::sockets::driver::Net;
use crate::sockets::record::{self, USER, task};
use crate::sockets::script::{self, property};

const DEFAULT_HANDSHAKE_TIMEOUT: u32 = 10_000;

/// What a URL says.
struct Place<H: Host> {
    target: Target<H>,
    is_secure: bool,
    authority: H::Value,
    path: H::Value,
}

pub fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (url, mut protocols, mut options) = (call.arg(0), call.arg(1), call.arg(2));
    if script::inherits_from_object(protocols)? && protocols.array_length().is_none() {
        (protocols, options) = (call.undefined, protocols);
    }
    let object = script::instance::<H>(call)?;
    let place = parse_url::<H>(url)?;
    let timeout = match property(options, "handshakeTimeout")? {
        given if given.is_undefined() => DEFAULT_HANDSHAKE_TIMEOUT,
        given => script::whole::<H>(&given, "handshakeTimeout", u32::MAX)?,
    };
    if place.is_secure && !H::Net::HAS_TLS {
        return Err(errors::throw::<H>(ErrorKind::NotSupported, &["wss:// needs CONFIG_GUST_TLS"]));
    }
    if place.is_secure && secure::has_client_options::<H>(options)? {
        place.target.set_security(&secure::client_options::<H>(options)?);
    }
    let (connection, mut nonce) = (Connection::<H>::new(Role::Client), [0; 16]);
    connection.set(URL, url);
    connection.set_number(MAX_PAYLOAD, connection::payload_limit::<H>(options)?);
    offer(&connection, protocols)?;
    connection::random::<H>(&mut nonce)?;
    connection.set(KEY, &head::latin1(&handshake::key(nonce))?);
    let request = request(&connection, &place, options)?;

    let link = Link::new(&connection, &object);
    connection.set_link(&link);
    connection.attach(record::Kind::WebSocket, &object)?;
    link.connect(place.target, handle::<H>)?;
    head::write(&link, &request, Encoding::Utf8)?;
    if timeout > 0 {
        let time_out = task::<H>(|connection, _| {
            let message = H::Value::string("the WebSocket handshake timed out");
            connection::link_of(connection).close(&script::new_error::<H>("TimeoutError", message)?)
        });
        connection.start_timer(TIMER, timeout, time_out)?;
    }
    Ok(object)
}

#[inline(never)]
fn parse_url<H: Host>(url: &H::Value) -> Result<Place<H>> {
    head::check::<H>(url, "the URL")?;
    let text = url.to_utf8()?;
    let parts = Url::parse(&text).ok_or_else(|| {
        let message = "the URL must be ws://host[:port][/path][?query], or the same with wss";
        errors::throw::<H>(ErrorKind::Syntax, &[message])
    })?;
    // The copy hides half a surrogate pair, for which this throws.
    script::invoke(&H::Value::global(), "encodeURI", core::slice::from_ref(url))?;
    Ok(Place {
        target: Target::new(&H::Value::try_string(parts.host)?, parts.port, parts.is_secure),
        is_secure: parts.is_secure,
        authority: H::Value::try_string(parts.authority)?,
        path: H::Value::string_from_chars(&|sink| parts.write_target(sink))?,
    })
}

#[inline(never)]
fn is_token<V: Value>(text: &V) -> bool {
    text.is_truthy() && head::all_units(text, is_token_unit)
}

fn offer<H: Host>(connection: &Connection<H>, protocols: &H::Value) -> Result {
    let length = protocols.array_length();
    for index in 0..length.unwrap_or(u32::from(!protocols.is_nullish())) {
        let protocol =
            if length.is_some() { protocols.get_index(index)? } else { protocols.clone() };
        head::check::<H>(&protocol, "a subprotocol")?;
        if !is_token(&protocol) || head::includes(&connection.get(OFFERED), &protocol) {
            let message = "each subprotocol must be one word, and given once";
            return Err(errors::throw::<H>(ErrorKind::Syntax, &[message]));
        }
        connection.push(OFFERED, &protocol);
    }
    Ok(())
}

/// Puts a header among `lines`, which has whole lines by their names in lower case.
#[inline(never)]
fn set_header<H: Host>(lines: &H::Value, name: &H::Value, value: &H::Value) -> Result {
    if !is_token(name) {
        return Err(errors::must_be::<H>("the name of a header", "one word"));
    }
    let value = if value.kind() == Kind::Number { value.to_text()? } else { value.clone() };
    head::check::<H>(&value, &name.to_name())?;
    let line = fill("%: %\r\n", &[name, &value])?;
    lines.define_by(&head::lower_case(name)?, &line, gust_engine::Property::Plain);
    Ok(())
}

#[inline(never)]
fn request<H: Host>(
    connection: &Connection<H>,
    place: &Place<H>,
    options: &H::Value,
) -> Result<H::Value> {
    let lines = H::Value::object();
    let set = |name, value: H::Value| match value.is_undefined() {
        true => Ok(()),
        false => set_header::<H>(&lines, &H::Value::string(name), &value),
    };
    set("Host", place.authority.clone())?;
    let headers = property(options, "headers")?;
    if is_object(&headers) {
        for name in elements(&headers.enumerable_keys()?) {
            set_header::<H>(&lines, &name, &headers.get_by(&name)?)?;
        }
    }
    set("Origin", property(options, "origin")?)?;
    set("Upgrade", H::Value::string("websocket"))?;
    set("Connection", H::Value::string("Upgrade"))?;
    set("Sec-WebSocket-Version", H::Value::string("13"))?;
    set("Sec-WebSocket-Key", connection.get(KEY))?;
    if connection.has(OFFERED) {
        let offered = script::invoke(&connection.get(OFFERED), "join", &[H::Value::string(", ")])?;
        set("Sec-WebSocket-Protocol", offered)?;
    }
    let mut headers = H::Value::undefined();
    for name in elements(&lines.enumerable_keys()?) {
        headers = fill("%%", &[&headers, &lines.get_by(&name)?])?;
    }
    fill("GET % HTTP/1.1\r\n%\r\n", &[&place.path, &headers])
}

fn handle<H: Host>(link: &Link<H>, event: Event<H::Value>) -> Result {
    let connection = Connection::on(link);
    match event {
        _ if connection.session().has_opened() => connection.handle(event),
        Event::Data(chunk) => match read_response(&connection, chunk)? {
            Some(length) => connection
                .establish(length, &|| events::dispatch::<H>(&link.get(USER), "open", &[])),
            None => Ok(()),
        },
        Event::Ended => refuse(link, "closed the connection", ""),
        _ => connection.handle(event),
    }
}

/// Gives the length of the head, once that is whole and opens the connection.
#[inline(never)]
fn read_response<H: Host>(connection: &Connection<H>, chunk: &H::Value) -> Result<Option<usize>> {
    let (bytes, mut room) = (head::gather(connection, chunk)?, [EMPTY_HEADER; head::MAX_HEADERS]);
    let (link, key) = (connection.link(), connection.get(KEY).to_name());
    match handshake::parse_response(&bytes, key.as_bytes(), &mut room) {
        Ok(Some(response)) => {
            let protocol: H::Value = head::latin1(response.protocol)?;
            let offered = connection.take(OFFERED);
            if !protocol.is_truthy() || head::includes(&offered, &protocol) {
                connection.set(PROTOCOL, &protocol);
                connection.clear(KEY);
                return Ok(Some(response.length));
            }
            refuse(&link, "chose a subprotocol that was not offered", "")
        }
        Ok(None) if bytes.len() < head::MAX_LENGTH => Ok(()),
        Err(Refusal::Status(status @ 1..)) => {
            refuse(&link, "answered ", Decimal::new(status.into()).as_str())
        }
        _ => refuse(&link, "sent no valid answer", ""),
    }
    .map(|()| None)
}

#[inline(never)]
fn refuse<H: Host>(link: &Link<H>, problem: &str, status: &str) -> Result {
    let parts = ["the WebSocket handshake failed: the server ", problem, status];
    link.close(&script::new_error::<H>("NetworkError", H::Value::string_from_parts(&parts)?)?)
}
