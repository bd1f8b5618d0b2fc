//! `ws.Server`: its ports, and a server's side of the handshake.

use core::slice;

use gust_core::buffer::encoding::Encoding;
use gust_core::classes::{elements, instance_of_class};
use gust_core::members::{Which, getters, named, table};
use gust_core::{Call, args, errors, event_loop, events};
use gust_engine::{Property, Result, Value, ValueExt};
use gust_websocket::Role;
use gust_websocket::handshake::{self, EMPTY_HEADER};

use super::connection::{
    self, Connection, HEAD, ON_OPEN, PROTOCOL, REQUEST, SERVER, TIMER, link_of,
};
use super::head::{self, fill};
use super::sharing;
use crate::Host;
use crate::net::link::{Event, Link, OWNER};
use crate::net::server::{self, LISTENERS, Server};
use crate::sockets::driver::{Family, Net};
use crate::sockets::record::{Field, Kind, Record, USER, task};
use crate::sockets::script::{self, has_text, invoke};

const HANDSHAKE_TIMEOUT: u32 = 10_000;

/// The connections in their handshake, oldest first.
const PENDING: Field = server::FIRST_FREE;
const MAX_PAYLOAD: Field = PENDING + 1;
pub const PATH: Field = PENDING + 2;
const ACCEPT_HANDLER: Field = PENDING + 3;
const HANDLE_PROTOCOLS: Field = PENDING + 4;
/// The first field that is for [`sharing`].
pub const SHARING: Field = PENDING + 5;

/// A client's valid request.
struct Request<V> {
    /// `{url, headers}`, or the request of an HTTP server.
    object: V,
    path: V,
    offered: V,
    accept: V,
    length: usize,
}

pub fn class<H: Host>() -> Result<H::Value> {
    let members = table![
        named("address", sharing::address::<H>),
        named("close", close::<H>),
        named("handleUpgrade", sharing::handle_upgrade::<H>),
    ];
    script::class::<H>("Server", H::Value::constructor(construct::<H>), members)
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = call.arg(0);
    if options.kind() != gust_engine::Kind::Object {
        return Err(errors::must_be::<H>("ws.Server: the options", "an object"));
    }
    let object = script::instance::<H>(call)?;
    let server = Server::<H>(Record::new(Kind::Server));
    server.set_number(MAX_PAYLOAD, connection::payload_limit::<H>(options)?);
    for (field, key) in (PATH..).zip(["path", "acceptHandler", "handleProtocols"]) {
        let given = options.get(key)?;
        match field {
            _ if given.is_undefined() => {}
            PATH => head::check::<H>(&given, "the path")?,
            _ => _ = args::function::<H>(&given, key)?,
        }
        server.set(field, &given);
    }
    server.attach(Kind::Server, &object)?;
    let tracks = options.get("clientTracking")?;
    if tracks.is_undefined() || tracks.is_truthy() {
        let clients = H::Value::array();
        table![getters::<H>("size", |call, _| call.this.get("length"))].define(&clients);
        object.put("clients", clients);
    }
    script::listen(&object, "once", "listening", call.arg(1))?;
    if sharing::set_up(&server, options)? {
        return Ok(object);
    }
    open_ports(&server, options).inspect_err(|_| server.stop_listening())?;
    script::emit_later::<H>(&server.element(LISTENERS, 0), &object, "listening", call.undefined)?;
    Ok(object)
}

/// With no host that is both families on one port, or as many of them as the device has.
fn open_ports<H: Host>(server: &Server<H>, options: &H::Value) -> Result {
    let place = H::Value::object();
    for key in ["host", "port", "backlog"] {
        place.put(key, options.get(key)?);
    }
    let has_host = place.get("host")?.is_truthy();
    for family in [Family::V4, Family::V6] {
        let is_last = has_host || family == Family::V6;
        let ready = task::<H>(|listener, _| server::accept(listener, handle::<H>));
        match server.listen(&place, family, ready).map_err(H::Value::take_exception) {
            Ok(listener) => {
                place.put("port", H::Value::int(listener.local_address()?.port().into()))
            }
            Err(error) => {
                let is_absent = has_text(&error, "name", "NotSupportedError")?
                    || has_text(&error, "code", "EADDRNOTAVAIL")?;
                if !is_absent || is_last && !server.has(LISTENERS) {
                    return Err(error.throw());
                }
            }
        }
        if is_last {
            break;
        }
    }
    Ok(())
}

fn close<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let server = Server::<H>::of(call)?;
    sharing::stop(&server)?;
    elements(&server.take(PENDING))
        .try_for_each(|connection| link_of::<H>(&Record(connection)).abort())?;
    server::close::<H>(call, which)
}

pub fn handle<H: Host>(link: &Link<H>, event: Event<H::Value>) -> Result {
    if let Event::Accepted(..) = event {
        return admit(&Server(link.child(OWNER)), link);
    }
    let connection = Connection::on(link);
    let server = Server(connection.child(SERVER));
    match event {
        _ if connection.session().has_opened() => connection.handle(event),
        Event::Data(chunk) if !link.state().is_ending() => read_request(&connection, chunk)?
            .map_or(Ok(()), |request| upgrade(&server, &connection, &request)),
        Event::Closed(_) => {
            connection.stop_timer(TIMER);
            server.remove(PENDING, 0, Some(&connection.0.0));
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Starts a server's side of the handshake.
#[inline(never)]
pub fn greet<H: Host>(server: &Server<H>, link: &Link<H>) -> Result<Connection<H>> {
    let connection = Connection::new(Role::Server);
    connection.set_link(link);
    connection.set(SERVER, &server.0.0);
    connection.abort_after(HANDSHAKE_TIMEOUT).map(|()| connection)
}

fn admit<H: Host>(server: &Server<H>, link: &Link<H>) -> Result {
    server.push(PENDING, &greet(server, link)?.0.0);
    // Peers that stall must not be able to take every socket.
    if server.length(PENDING) as usize <= (H::Net::CAPACITY / 3).max(2) {
        return Ok(());
    }
    let oldest = Record::<H>(server.element(PENDING, 0));
    server.remove(PENDING, 1, None);
    link_of(&oldest).abort()
}

/// Gives the request, once it is whole and valid.
#[inline(never)]
fn read_request<H: Host>(
    connection: &Connection<H>,
    chunk: &H::Value,
) -> Result<Option<Request<H::Value>>> {
    let (bytes, mut room) = (head::gather(connection, chunk)?, [EMPTY_HEADER; head::MAX_HEADERS]);
    let request = match handshake::parse_request(&bytes, &mut room) {
        Ok(Some(request)) => request,
        Ok(None) if bytes.len() < head::MAX_LENGTH => return Ok(None),
        _ => return refuse(connection, "400 Bad Request").map(|()| None),
    };
    let (object, headers, offered) = (H::Value::object(), H::Value::object(), H::Value::array());
    for header in request.headers {
        let name = head::lower_case(&H::Value::try_string(header.name)?)?;
        let value = H::Value::string_from_units(&|sink| {
            request.write_value(header.name, &mut |byte| sink(byte.into()));
        })?;
        headers.define_by(&name, &value, Property::Plain);
    }
    for protocol in request.protocols() {
        offered.push(&head::latin1(protocol)?);
    }
    object.put("url", H::Value::try_string(request.target)?);
    object.put("headers", headers);
    let object = Some(connection.take(REQUEST)).filter(Value::is_truthy).unwrap_or(object);
    let (path, accept) = (H::Value::try_string(request.path())?, head::latin1(&request.accept)?);
    Ok(Some(Request { object, path, offered, accept, length: request.length }))
}

#[inline(never)]
fn refuse<H: Host>(connection: &Connection<H>, status: &str) -> Result {
    connection.clear(HEAD);
    let rest = "\r\nConnection: close\r\nContent-Length: 0\r\nSec-WebSocket-Version: 13\r\n\r\n";
    let (link, answer) =
        (connection.link(), H::Value::string_from_parts(&["HTTP/1.1 ", status, rest])?);
    head::write(&link, &answer, Encoding::Latin1)?;
    link.end()
}

/// The subprotocol or an empty string. Any other value refuses the client.
fn choose<H: Host>(server: &Server<H>, request: &Request<H::Value>) -> Result<H::Value> {
    let (object, first) = (server.get(USER), elements(&request.offered).next());
    let choice = match first {
        _ if server.has(ACCEPT_HANDLER) => {
            server.get(ACCEPT_HANDLER).call(&object, &[invoke(&request.offered, "slice", &[])?])?
        }
        Some(_) if server.has(HANDLE_PROTOCOLS) => {
            let set = H::Value::global().get("Set")?;
            let set = set.call_as_constructor(slice::from_ref(&request.offered))?;
            let choice =
                server.get(HANDLE_PROTOCOLS).call(&object, &[set, request.object.clone()])?;
            if choice.is_truthy() { choice } else { H::Value::string("") }
        }
        Some(first) => first,
        None => H::Value::string(""),
    };
    if choice.is_string() {
        head::check::<H>(&choice, "the subprotocol")?;
    }
    Ok(choice)
}

fn upgrade<H: Host>(
    server: &Server<H>,
    connection: &Connection<H>,
    request: &Request<H::Value>,
) -> Result {
    if server.get(PATH).is_string() && !server.get(PATH).is(&request.path) {
        return refuse(connection, "400 Bad Request");
    }
    let protocol = choose(server, request).or_else(|thrown| {
        let throw = task::<H>(|_, error| Err(error.clone().throw()));
        server.later(throw, &H::Value::take_exception(thrown)).map(|()| H::Value::undefined())
    })?;
    let link = connection.link();
    // The handler may have closed the server.
    if !protocol.is_string() || link.is_closed() || !server.has(LISTENERS) {
        return refuse(connection, "401 Unauthorized");
    }
    let announced = match head::includes(&request.offered, &protocol) {
        true => fill("Sec-WebSocket-Protocol: %\r\n", &[&protocol])?,
        false => H::Value::undefined(),
    };
    let template = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\
        Connection: Upgrade\r\nSec-WebSocket-Accept: %\r\n%\r\n";
    head::write(&link, &fill(template, &[&request.accept, &announced])?, Encoding::Latin1)?;

    let object = instance_of_class(&super::module::<H>()?)?;
    connection.attach(Kind::WebSocket, &object)?;
    connection.set(PROTOCOL, &protocol);
    connection.set(connection::MAX_PAYLOAD, &server.get(MAX_PAYLOAD));
    link.set(USER, &object);
    server.remove(PENDING, 0, Some(&connection.0.0));
    server.join();
    connection.establish(request.length, &|| {
        let emitter = server.get(USER);
        let clients = emitter.get("clients")?;
        if clients.array_length().is_some() {
            clients.push(&object);
        }
        let (args, on_open) = ([object.clone(), request.object.clone()], connection.take(ON_OPEN));
        if !on_open.is_function() {
            return events::dispatch::<H>(&emitter, "connection", &args);
        }
        event_loop::dispatch::<H>(&on_open, &emitter, &args);
        Ok(())
    })
}

/// Takes a connection that has closed from its server, if it has one.
pub fn forget<H: Host>(connection: &Connection<H>) -> Result {
    let server = Server::<H>(Record(connection.take(SERVER)));
    if server.0.0.is_undefined() {
        return Ok(());
    }
    let clients = server.get(USER).get("clients")?;
    if clients.array_length().is_some() {
        let index = invoke(&clients, "indexOf", &[connection.get(USER)])?;
        if index.as_number() >= Some(0.0) {
            invoke(&clients, "splice", &[index, H::Value::int(1)])?;
        }
    }
    server.leave()
}
