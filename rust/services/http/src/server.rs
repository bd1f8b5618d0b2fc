//! `http.Server`. Its limits are plain properties, which are read when they are needed.

use gust_core::Call;
use gust_core::classes::elements;
use gust_core::members::{Which, named, table};
use gust_engine::{Result, Value, ValueExt};

use super::admission::{self, CONNECTIONS};
use super::connection::Connection;
use crate::Host;
use crate::http_message::MAX_HEAD;
use crate::net::secure;
use crate::net::server::{LISTENERS, Server};
use crate::sockets::driver::Net;
use crate::sockets::owned::READY;
use crate::sockets::record::{Record, USER, task};
use crate::sockets::script::{self, property, without_callback};

/// A property of a server that is a number. 0 is no limit.
#[derive(Clone, Copy)]
pub enum Limit {
    HeadTime,
    RequestTime,
    IdleTime,
    Silence,
    HeadSize,
    BodySize,
    Connections,
}

/// The name and the default of each [`Limit`].
const fn limits<H: Host>() -> &'static [(&'static str, u32)] {
    const {
        &[
            ("headersTimeout", 10_000),
            ("requestTimeout", 300_000),
            ("keepAliveTimeout", 5000),
            ("timeout", 0),
            ("maxHeaderSize", MAX_HEAD),
            ("maxBodySize", 0),
            // The rest are for the port itself, DNS, and what else the script does.
            ("maxConnections", (H::Net::CAPACITY * 2 / 3) as u32),
        ]
    }
}

impl Limit {
    /// Its value for a server.
    #[inline(never)]
    pub fn of<H: Host>(self, server: &Record<H>) -> Result<u32> {
        let name = limits::<H>().get(self as usize).map_or("", |(name, _)| name);
        Ok(server.get(USER).get(name)?.as_number().unwrap_or(0.0) as u32)
    }
}

#[inline(never)]
fn base<H: Host>() -> Result<H::Value> {
    crate::net::module::<H>()?.get("Server")
}

pub fn class<H: Host>(constructor: H::Value) -> Result<H::Value> {
    let members = table![
        named("listen", listen::<H>),
        named("close closeIdleConnections closeAllConnections", close::<H>),
        named::<H>("setTimeout", |call, _| {
            Server::<H>::of(call)?;
            let milliseconds = script::whole::<H>(call.arg(0), "the timeout", u32::MAX)?;
            call.this.put("timeout", H::Value::uint(milliseconds));
            script::listen(call.this, "on", "timeout", call.arg(1)).map(|()| call.this.clone())
        }),
    ];
    let class = script::class::<H>("Server", constructor, members)?;
    class.get("prototype")?.set_prototype(&base::<H>()?.get("prototype")?);
    Ok(class)
}

#[inline(never)]
pub fn construct<H: Host>(call: &Call<H>, is_secure: bool) -> Result<H::Value> {
    let (rest, on_request) = without_callback(call);
    let object = script::instance::<H>(call)?;
    let server = crate::net::api::server::set_up::<H>(&object)?;
    if is_secure {
        server.set_security(&secure::server_options::<H>(rest.arg(0))?);
    }
    for &(name, mut limit) in limits::<H>() {
        let given = property(rest.arg(0), name)?;
        if !given.is_undefined() {
            limit = script::whole::<H>(&given, name, u32::MAX)?;
        }
        object.put(name, H::Value::uint(limit));
    }
    script::listen(&object, "on", "request", on_request).map(|()| object)
}

/// Calls the method of `net.Server` that this one hides.
#[inline(never)]
fn inherited<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    base::<H>()?.get("prototype")?.get(which.name())?.call(call.this, call.args)
}

fn listen<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (server, result) = (Server::<H>::of(call)?, inherited::<H>(call, which)?);
    for listener in elements(&server.get(LISTENERS)) {
        Record::<H>(listener).set(READY, &task::<H>(|listener, _| admission::accept(listener)));
    }
    Ok(result)
}

fn close<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    for connection in elements(&Server::<H>::of(call)?.get(CONNECTIONS)) {
        let connection = Connection::<H>(Record(connection));
        if which.index == 2 || connection.is_idle() {
            connection.link().abort()?;
        }
    }
    if which.index == 0 { inherited::<H>(call, which) } else { Ok(H::Value::undefined()) }
}
