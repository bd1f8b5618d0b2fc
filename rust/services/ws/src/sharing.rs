//! A `ws.Server` with no port of its own, which takes connections from an HTTP server's `'upgrade'`.

use gust_core::buffer::{self, encoding::Encoding};
use gust_core::members::Which;
use gust_core::{Call, args, errors, event_loop, events};
use gust_engine::{Result, Value, ValueExt};

use super::connection::{HEAD, ON_OPEN, REQUEST};
use super::head::{MAX_HEADERS, fill};
use super::server::{PATH, SHARING, greet, handle};
use crate::Host;
use crate::net::api::socket::take_link;
use crate::net::link::{Event, Link};
use crate::net::server::{self, LISTENERS, Server};
use crate::sockets::record::{Field, Kind, Record, USER, closure, task};
use crate::sockets::script::{self, invoke, property};

const HTTP_SERVER: Field = SHARING;
const ON_UPGRADE: Field = SHARING + 1;

/// Follows the option `server` or `noServer`, and says whether there was either.
pub fn set_up<H: Host>(server: &Server<H>, options: &H::Value) -> Result<bool> {
    let http = options.get("server")?;
    if !http.is_truthy() && !options.get("noServer")?.is_truthy() {
        return Ok(false);
    }
    // It is open, with no ports.
    server.set(LISTENERS, &H::Value::array());
    if !http.is_truthy() {
        return Ok(true);
    } else if Record::<H>::find(&http, Kind::Server)?.is_none() {
        return Err(errors::must_be::<H>("ws.Server: server", "an HTTP server"));
    }
    let on_upgrade = closure::<H>(&[&server.0.0], |closure, call| {
        let (server, url) = (Server(closure.child(0)), property(call.arg(0), "url")?);
        let is_for_another = server.has(PATH) && !server.get(PATH).is(&without_query(&url)?);
        // It comes back in a later turn, as its own `this`, to refuse what no other server has taken.
        match is_for_another && !call.callee.is(call.this) {
            true => event_loop::defer::<H>(call.callee, call.callee, call.args),
            false => take(&server, call, call.undefined),
        }
    });
    let on_listening = closure::<H>(&[&server.get(USER)], |closure, _| {
        events::emit_now::<H>(&closure.get(0), &H::Value::string("listening"), &[]).map(drop)
    });
    script::listen(&http, "on", "upgrade", &on_upgrade)?;
    script::listen(&http, "once", "listening", &on_listening)?;
    server.set(HTTP_SERVER, &http);
    server.set(ON_UPGRADE, &on_upgrade);
    Ok(true)
}

fn without_query<V: Value>(url: &V) -> Result<V> {
    V::string_from_units(&|sink| {
        let mut is_path = true;
        url.each_unit(&mut |unit| {
            is_path &= unit != b'?'.into();
            if is_path {
                sink(unit);
            }
        });
    })
}

/// Takes no more connections.
pub fn stop<H: Host>(server: &Server<H>) -> Result {
    script::listen(&server.take(HTTP_SERVER), "off", "upgrade", &server.take(ON_UPGRADE))
}

pub fn address<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    match Server::<H>::of(call)?.get(HTTP_SERVER) {
        http if http.is_truthy() => invoke(&http, "address", &[]),
        _ => server::address::<H>(call, which),
    }
}

pub fn handle_upgrade<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let on_open = args::function::<H>(call.arg(3), "handleUpgrade: the callback")?;
    take(&Server::<H>::of(call)?, call, on_open).map(|()| H::Value::undefined())
}

/// Takes the arguments of an `'upgrade'`. The request is put back into text, so that it meets the same
/// checks as one that came to a port of the server's own.
#[inline(never)]
fn take<H: Host>(server: &Server<H>, call: &Call<H>, on_open: &H::Value) -> Result {
    let (request, socket) = (call.arg(0), Record::<H>::find(call.arg(1), Kind::Tcp)?);
    let socket =
        socket.ok_or_else(|| errors::must_be::<H>("handleUpgrade: the socket", "a socket"))?;
    let part = |name| property(request, name);
    let mut text =
        fill("% % HTTP/%\r\n", &[&part("method")?, &part("url")?, &part("httpVersion")?])?;
    let list = part("rawHeaders")?;
    for index in 0..list.array_length().unwrap_or(0).min(2 * (MAX_HEADERS as u32 + 1)) {
        let template = if index % 2 == 0 { "%%:" } else { "%%\r\n" };
        text = fill(template, &[&text, &list.get_index(index)?])?;
    }
    let head = Encoding::Latin1.to_byte_array(&fill("%\r\n", &[&text])?)?;
    let head = script::joined::<H>(&head, call.arg(2))?;
    let Some(link) = take_link(&socket)? else {
        return Ok(());
    };
    link.hand_over(handle::<H>);
    let connection = greet(server, &link)?;
    connection.set(HEAD, &head);
    connection.set(REQUEST, request);
    connection.set(ON_OPEN, on_open);
    let go_on = task::<H>(|link, nothing| match Link::of(link) {
        link if link.is_closed() => Ok(()),
        link => handle(&link, Event::Data(nothing)),
    });
    link.later(go_on, &buffer::allocate::<H>(0)?)
}
