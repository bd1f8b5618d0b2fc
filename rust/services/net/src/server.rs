//! What any server does: it listens on ports, accepts links, and closes after the last of them.

use core::net::SocketAddr;
use core::ops::Deref;

use gust_core::classes::elements;
use gust_core::members::Which;
use gust_core::{Call, errors, report};
use gust_engine::{Result, Value, ValueExt};
use gust_stream::dial;

use super::link::{Connection, Event, Handler, Link};
use crate::Host;
use crate::sockets::driver::{Family, Net, Protocol, Readiness, Switch};
use crate::sockets::owned::{self, READY, checked, endpoint};
use crate::sockets::record::{Field, Kind, Record, USER};
use crate::sockets::{address, script};

// The fields of a server.
/// A record for each port.
pub const LISTENERS: Field = 1;
const CONNECTIONS: Field = 2;
const IS_CLOSING: Field = 3;
const SECURITY: Field = 4;
/// The links that are still shaking hands, with the oldest first.
pub(super) const HANDSHAKES: Field = 5;
/// The first field that is for a kind of server to use.
pub const FIRST_FREE: Field = if cfg!(CONFIG_GUST_TLS) { 6 } else { 4 };

// The fields of a listener.
/// The server that it is for.
pub const SERVER: Field = owned::FIRST_FREE;
const IS_WILDCARD: Field = SERVER + 1;
const HAS_WARNED: Field = SERVER + 2;

/// The state of a server.
pub struct Server<H: Host>(pub Record<H>);

impl<H: Host> Deref for Server<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.0
    }
}

impl<H: Host> Server<H> {
    /// The server of a method's `this`.
    pub fn of(call: &Call<H>) -> Result<Self> {
        Record::of(call, Kind::Server).map(Self)
    }

    /// Has new connections use TLS, with what [`server_options`](super::secure::server_options) gave.
    /// Their handler hears of them only once their handshake has succeeded.
    pub fn set_security(&self, security: &H::Value) {
        if cfg!(CONFIG_GUST_TLS) {
            self.set(SECURITY, security);
        }
    }

    /// What that was given, or `undefined`.
    pub fn security(&self) -> H::Value {
        if cfg!(CONFIG_GUST_TLS) { self.get(SECURITY) } else { H::Value::undefined() }
    }

    /// Whether it has TLS.
    pub fn is_secure(&self) -> bool {
        self.security().is_truthy()
    }

    /// Opens the port that `{host, port, backlog}` describe, and gives its listener. `family` is that
    /// of the address that stands for any. `ready` is a task that calls [`accept`].
    #[inline(never)]
    pub fn listen(&self, options: &H::Value, family: Family, ready: H::Value) -> Result<Record<H>> {
        let host = options.get("host")?;
        let name = host.to_name();
        let address = match host.is_nullish() || host.is_string() && name.is_empty() {
            true => Some(family.any()),
            false => dial::literal(&name, family == Family::V6),
        };
        let address =
            address.ok_or_else(|| errors::must_be::<H>("listen: the host", "an IP address"))?;
        let port = script::port_option::<H>(options, "port")?;
        let backlog = script::whole_or_zero::<H>(&options.get("backlog")?, "the backlog", 65535)?;

        let listener = Record::<H>::new(Kind::Listener);
        listener.set(READY, &ready);
        listener.set(SERVER, &self.0.0);
        listener.set_flag(IS_WILDCARD, matches!(name.as_str(), "" | "::" | "0.0.0.0"));
        listener.open(Protocol::Tcp, Family::of(address))?;
        listener.switch(Switch::ReuseAddress, true);
        let listening = listener.bind(SocketAddr::new(address, port)).and_then(|()| {
            let result = listener.socket().and_then(|it| H::Net::listen(it, backlog as u16));
            checked::<H, _>(result, "listen")
        });
        listening.inspect_err(|_| listener.close())?;
        listener.watch(Readiness::READ);
        self.push(LISTENERS, &listener.0);
        Ok(listener)
    }

    /// Closes the ports, and the connections that are still shaking hands.
    #[inline(never)]
    pub fn stop_listening(&self) {
        elements(&self.take(LISTENERS)).for_each(|listener| Record::<H>(listener).close());
        if self.is_secure() {
            for link in elements(&self.take(HANDSHAKES)) {
                // It is closed even if there is no memory to say so, and nobody is to be told.
                _ = Link::<H>(Record(link)).abort().map_err(H::Value::take_exception);
            }
        }
    }

    /// How many connections have joined, and not left.
    #[inline(never)]
    pub fn connections(&self) -> u32 {
        self.number(CONNECTIONS).unwrap_or(0)
    }

    /// Counts a connection that the script is to be given.
    #[inline(never)]
    pub fn join(&self) {
        self.set_number(CONNECTIONS, self.connections() + 1);
    }

    /// Such a connection has closed.
    #[inline(never)]
    pub fn leave(&self) -> Result {
        self.set_number(CONNECTIONS, self.connections().saturating_sub(1));
        self.close_if_empty()
    }

    #[inline(never)]
    fn close_if_empty(&self) -> Result {
        if self.connections() > 0 || !self.take(IS_CLOSING).is_truthy() {
            return Ok(());
        }
        let nothing = H::Value::undefined();
        script::emit_later::<H>(&nothing, &self.get(USER), "close", &nothing)
    }
}

/// Takes a connection from a listener, and tells `handler` that it is [`Event::Accepted`].
#[inline(never)]
pub fn accept<H: Host>(listener: &Record<H>, handler: Handler<H>) -> Result {
    let link = Link::new(&listener.child(SERVER), &H::Value::undefined());
    let accept = || listener.socket().and_then(H::Net::accept);
    let mut peer = None;
    let started = match link.own(&mut || accept().map(|(it, at)| (peer = Some(at), it).1)) {
        Ok(Ok(())) => link.start(handler).inspect_err(|_| link.0.close()),
        Ok(Err(_)) => Ok(()),
        Err(thrown) => {
            // There is no handle for it. Left waiting, it would wake the script without end.
            accept().into_iter().for_each(|(socket, _)| H::Net::close(socket));
            Err(thrown)
        }
    };
    match (started.map_err(H::Value::take_exception), peer) {
        (Ok(()), Some(peer)) => {
            let from = address::string(peer.ip());
            #[cfg(CONFIG_GUST_TLS)]
            if Server(listener.child(SERVER)).is_secure() {
                return link.close_if_thrown(link.await_greeting(&from, peer.port()));
            }
            link.change(Connection::open);
            link.close_if_thrown(link.tell(Event::Accepted(&from, peer.port())))?;
        }
        (Err(error), _) if !listener.has(HAS_WARNED) => {
            listener.set_flag(HAS_WARNED, true);
            let reason = error.get("message")?.to_utf8()?;
            report::warn::<H>(&["a connection was refused: ", &reason]);
        }
        _ => {}
    }
    Ok(())
}

/// `server.address()`.
pub fn address<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let listener = Record::<H>(Server::<H>::of(call)?.element(LISTENERS, 0));
    if listener.0.is_undefined() {
        return Ok(H::Value::null());
    }
    let local = listener.local_address()?;
    let own = listener.has(IS_WILDCARD).then(|| H::Net::address(Family::of(local.ip())));
    Ok(endpoint(SocketAddr::new(own.flatten().unwrap_or(local.ip()), local.port())))
}

/// `server.close(callback)` stops accepting. `'close'` follows the last connection.
pub fn close<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (server, callback) = (Server::<H>::of(call)?, call.arg(0));
    if server.has(LISTENERS) {
        server.set_flag(IS_CLOSING, true);
        server.stop_listening();
    }
    match server.has(IS_CLOSING) && callback.is_function() {
        true => script::listen(call.this, "once", "close", callback),
        false => script::call_later::<H>(callback, call.this, &[]),
    }?;
    server.close_if_empty().map(|()| call.this.clone())
}
