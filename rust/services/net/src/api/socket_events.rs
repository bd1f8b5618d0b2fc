//! From what a link tells to the events of a `net.Socket`.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::classes::instance_of_class;
use gust_core::events;
use gust_engine::{Result, Value, ValueExt};
use gust_stream::text;

use super::socket::{
    self, BYTES_READ, ENCODING, HAS_PEER_ENDED, LINK, LOCAL, NEEDS_DRAIN, ON_CONNECT, REMOTE,
    SERVER, UNDECODED, restart_timer,
};
use crate::Host;
use crate::net::link::{Event, Link, OWNER};
use crate::net::server::Server;
use crate::sockets::record::{Record, USER, task};
use crate::sockets::{address, script};

pub fn handle<H: Host>(link: &Link<H>, event: Event<H::Value>) -> Result {
    let (socket, object) = (link.child(OWNER), link.get(USER));
    match event {
        Event::Accepted(address, port) => admit(&Server(socket), link, address, port),
        Event::Connected(address, port) => {
            establish(&socket, link, address, port)?;
            let ready = if link.is_secure() { "secureConnect" } else { "connect" };
            script::listen(&object, "once", ready, &socket.take(ON_CONNECT))?;
            announce(link, &object, ["connect", ready], &[])
        }
        Event::Data(chunk) => {
            let before = socket.get(BYTES_READ).as_number().unwrap_or(0.0);
            socket.set(BYTES_READ, &H::Value::number(before + contents(chunk).len() as f64));
            restart_timer(&socket, &object)?;
            deliver(&socket, &object, chunk)
        }
        Event::Sent => {
            restart_timer(&socket, &object)?;
            if link.state().queued() > 0 || !socket.take(NEEDS_DRAIN).is_truthy() {
                return Ok(());
            }
            link.later(task::<H>(drain::<H>), &object)
        }
        Event::Ended => {
            socket.set_flag(HAS_PEER_ENDED, true);
            if socket.has(UNDECODED) {
                deliver(&socket, &object, &H::Value::undefined())?;
            }
            if link.is_closed() { Ok(()) } else { events::dispatch::<H>(&object, "end", &[]) }
        }
        // It was never given to the script.
        Event::Closed(_) if object.is_undefined() => Ok(()),
        Event::Closed(error) => {
            let server = socket.take(SERVER);
            restart_timer(&socket, &object)?;
            if server.is_truthy() {
                Server::<H>(Record(server)).leave()?;
            }
            if error.is_truthy() {
                #[cfg(CONFIG_GUST_TLS)]
                crate::tls::api::socket::note_failure(&socket, error)?;
                events::dispatch_error::<H>(&object, error.clone())?;
            }
            events::dispatch::<H>(&object, "close", &[H::Value::boolean(error.is_truthy())])
        }
    }
}

fn admit<H: Host>(server: &Server<H>, link: &Link<H>, address: &H::Value, port: u16) -> Result {
    let emitter = server.get(USER);
    if f64::from(server.connections()) >= emitter.get("maxConnections")?.coerce_to_number()? {
        return link.abort();
    }
    let (object, socket) = new_socket(link)?;
    socket.set(LINK, &link.0.0);
    link.set(OWNER, &socket.0);
    link.set(USER, &object);
    establish(&socket, link, address, port)?;
    socket.set(SERVER, &server.0.0);
    server.join();
    announce(link, &emitter, ["connection", "secureConnection"], &[object])
}

fn new_socket<H: Host>(_link: &Link<H>) -> Result<(H::Value, Record<H>)> {
    #[cfg(CONFIG_GUST_TLS)]
    if _link.is_secure() {
        return crate::tls::api::socket::create::<H>();
    }
    let object = instance_of_class(&socket::class::<H>()?)?;
    socket::set_up::<H>(&object).map(|socket| (object, socket))
}

/// Emits the first event, and with TLS the second too.
fn announce<H: Host>(
    link: &Link<H>,
    emitter: &H::Value,
    names: [&str; 2],
    args: &[H::Value],
) -> Result {
    events::dispatch::<H>(emitter, names[0], args)?;
    if link.is_secure() && !link.is_closed() {
        events::dispatch::<H>(emitter, names[1], args)?;
    }
    Ok(())
}

#[inline(never)]
fn establish<H: Host>(socket: &Record<H>, link: &Link<H>, address: &H::Value, port: u16) -> Result {
    let local = link.local_address()?;
    socket.set(LOCAL, &address::string(local.ip()));
    socket.set_number(LOCAL + 1, local.port().into());
    socket.set(REMOTE, address);
    socket.set_number(REMOTE + 1, port.into());
    #[cfg(CONFIG_GUST_TLS)]
    if link.is_secure() {
        crate::tls::api::socket::establish(&link.get(USER), link)?;
    }
    socket::apply_options(socket, link);
    restart_timer(socket, &link.get(USER))
}

fn drain<H: Host>(link: &Record<H>, object: &H::Value) -> Result {
    let state = Link::of(link).state();
    if state.is_ending() || !state.is_open() {
        return Ok(());
    }
    events::dispatch::<H>(object, "drain", &[])
}

/// Emits a chunk, or with `undefined` the last of the stream.
#[inline(never)]
fn deliver<H: Host>(socket: &Record<H>, object: &H::Value, chunk: &H::Value) -> Result {
    let data = if socket.has(ENCODING) { decode(socket, chunk)? } else { chunk.clone() };
    // Only text can be empty.
    if data.is_truthy() { events::dispatch::<H>(object, "data", &[data]) } else { Ok(()) }
}

/// The text of a chunk, or with `undefined` the last of it, by a record's [`ENCODING`].
#[inline(never)]
pub fn decode<H: Host>(socket: &Record<H>, chunk: &H::Value) -> Result<H::Value> {
    let (name, held) = (socket.get(ENCODING), socket.take(UNDECODED));
    let whole = script::joined::<H>(&held, chunk)?;
    let bytes = contents(&whole);
    let unfinished = match Encoding::find(&name).filter(|_| chunk.is_truthy()) {
        Some(Encoding::Utf8) => text::unfinished_utf8(bytes),
        Some(Encoding::Utf16) => text::unfinished_utf16(bytes),
        Some(Encoding::Base64 | Encoding::Base64Url) => text::unfinished_base64(bytes),
        _ => 0,
    };
    let end = bytes.len().saturating_sub(unfinished);
    if unfinished > 0 {
        let rest = bytes.get(end..).unwrap_or_default();
        socket.set(UNDECODED, &buffer::resized::<H>(rest, unfinished)?);
    }
    script::invoke(&whole, "toString", &[name, H::Value::int(0), H::Value::uint(end as u32)])
}
