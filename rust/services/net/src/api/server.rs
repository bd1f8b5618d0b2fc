//! `net.Server`.

use gust_core::members::{Which, getters, named, table};
use gust_core::{Call, args, errors, event_loop, events};
use gust_engine::{Result, Value, ValueExt};

use super::socket_events::handle;
use crate::Host;
use crate::net::server::{self, LISTENERS, Server};
use crate::sockets::driver::Family;
use crate::sockets::record::{Kind, Record, USER, task};
use crate::sockets::script::{self, without_callback};

const DEFAULT_MAX_CONNECTIONS: i32 = 5;

pub fn class<H: Host>() -> Result<H::Value> {
    let members = table![
        named("listen", listen::<H>),
        named("address", server::address::<H>),
        named("close", server::close::<H>),
        named("getConnections", get_connections::<H>),
        getters::<H>("listening", |call, _| {
            Ok(H::Value::boolean(Server::<H>::of(call)?.has(LISTENERS)))
        }),
    ];
    script::class::<H>("Server", H::Value::constructor(construct::<H>), members)
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let object = script::instance::<H>(call)?;
    set_up::<H>(&object)?;
    script::listen(&object, "on", "connection", without_callback(call).1)?;
    Ok(object)
}

/// Makes an object a server that is not listening.
#[inline(never)]
pub fn set_up<H: Host>(object: &H::Value) -> Result<Server<H>> {
    let server = Server(Record::new(Kind::Server));
    server.attach(Kind::Server, object)?;
    object.put("maxConnections", H::Value::int(DEFAULT_MAX_CONNECTIONS));
    Ok(server)
}

fn listen<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (server, object) = (Server::<H>::of(call)?, call.this);
    let (call, callback) = without_callback(call);
    let options = super::options::<H>(&call)?;
    if server.has(LISTENERS) {
        let message = "listen: the server is already listening";
        return Err(errors::throw::<H>(errors::ErrorKind::Error, &[message]));
    }
    // It may inherit from the object that was constructed, or be a proxy of it.
    server.set(USER, object);
    let ready = task::<H>(|listener, _| server::accept(listener, handle::<H>));
    match server.listen(&options, super::family(&options)?.unwrap_or(Family::V4), ready) {
        // With the listener as its `this`, the task is dropped if the server is closed by then.
        Ok(listener) => {
            let announce = H::Value::function(|call| {
                script::listen(call.arg(0), "once", "listening", call.arg(1))?;
                events::dispatch::<H>(call.arg(0), "listening", &[]).map(|()| H::Value::undefined())
            });
            event_loop::defer::<H>(&announce, &listener.0, &[object.clone(), callback.clone()])
        }
        Err(thrown) => {
            let error = H::Value::take_exception(thrown);
            let is_heard = events::count::<H>(object, &H::Value::string("error"))? > 0;
            if !(is_heard && script::property(&error, "code")?.is_truthy()) {
                return Err(error.throw());
            }
            script::emit_later::<H>(call.undefined, object, "error", &error)
        }
    }?;
    Ok(object.clone())
}

fn get_connections<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "getConnections: the callback")?;
    let count = H::Value::uint(Server::<H>::of(call)?.connections());
    event_loop::defer::<H>(callback, call.this, &[H::Value::null(), count])?;
    Ok(call.this.clone())
}
