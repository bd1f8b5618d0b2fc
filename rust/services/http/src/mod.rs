//! `require('http')` and `require('https')`: servers, as subclasses of `net.Server`.

mod admission;
mod connection;
mod deadlines;
#[cfg(CONFIG_GUST_FS)]
mod files;
mod reply;
mod reply_head;
mod request;
mod server;

use gust_core::errors::Decimal;
use gust_core::members::{Table, getters, table};
use gust_core::{Call, cache};
use gust_engine::{Result, Value, ValueExt};
use gust_http::status;

use crate::Host;
use crate::http_message::type_error;
use crate::ids::http::cached;
use crate::sockets::script;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::HTTP, || {
        let module =
            exports::<H>(H::Value::constructor(|call| server::construct::<H>(call, false)))?;
        module.put("IncomingMessage", request::class::<H>()?);
        module.put("ServerResponse", reply::class::<H>()?);
        module.put("serveFiles", H::Value::function(serve_files::<H>));
        table![getters::<H>("STATUS_CODES", |_, _| Ok(status_codes()))].define(&module);
        Ok(module)
    })
}

pub(crate) fn secure_module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::HTTPS, || {
        exports::<H>(H::Value::constructor(|call| server::construct::<H>(call, true)))
    })
}

#[inline(never)]
fn exports<H: Host>(constructor: H::Value) -> Result<H::Value> {
    let (module, class) = (H::Value::object(), server::class::<H>(constructor)?);
    module.put("Server", class.clone());
    module.put("createServer", class);
    Ok(module)
}

/// A class of emitters that only a server makes.
#[inline(never)]
fn message_class<H: Host>(name: &str, members: Table<H>) -> Result<H::Value> {
    let refuse = H::Value::constructor(|_| Err(type_error::<H>(&["only a server makes these"])));
    script::class::<H>(name, refuse, members)
}

fn status_codes<V: Value>() -> V {
    let codes = V::object();
    for digits in (100..600).map(Decimal::new) {
        if let Some(phrase) = status::phrase(digits.as_str()) {
            codes.put(digits.as_str(), V::string(phrase));
        }
    }
    codes
}

#[cfg(CONFIG_GUST_FS)]
fn serve_files<H: Host>(call: &Call<H>) -> Result<H::Value> {
    files::handler::<H>(call.arg(0))
}

#[cfg(not(CONFIG_GUST_FS))]
fn serve_files<H: Host>(_: &Call<H>) -> Result<H::Value> {
    use gust_core::errors::{self, ErrorKind};
    Err(errors::throw::<H>(ErrorKind::NotSupported, &["serveFiles needs CONFIG_GUST_FS"]))
}
