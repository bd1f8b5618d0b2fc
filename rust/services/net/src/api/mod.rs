//! What scripts call: `net.Socket`, `net.Server` and the module's functions.

mod half_close;
pub mod server;
pub mod socket;
pub mod socket_events;

use gust_core::{Call, cache};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::net::cached;
use crate::sockets::driver::Family;
use crate::sockets::{address, script};

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::NET, || {
        let (module, server) = (H::Value::object(), server::class::<H>()?);
        let export = |name, function: H::Value| {
            function.put_hidden("name", H::Value::string(name));
            module.put(name, function);
        };
        module.put("Server", server.clone());
        module.put("Socket", socket::class::<H>()?);
        module.put("createServer", server);
        // It works with `new`, as any function of a script does.
        let connect = H::Value::constructor(socket::connect_new::<H>);
        export("connect", connect.clone());
        module.put("createConnection", connect);
        module.put("isIP", H::Value::function(|call| Ok(H::Value::int(version::<H>(call)))));
        export("isIPv4", H::Value::function(|call| Ok(H::Value::boolean(version::<H>(call) == 4))));
        export("isIPv6", H::Value::function(|call| Ok(H::Value::boolean(version::<H>(call) == 6))));
        Ok(module)
    })
}

#[inline(never)]
fn version<H: Host>(call: &Call<H>) -> i32 {
    address::parse(call.arg(0)).map_or(0, |address| if address.is_ipv4() { 4 } else { 6 })
}

/// The options of `connect` or `listen`, which are an object or else `port, host?, backlog?`.
#[inline(never)]
fn options<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if script::inherits_from_object(call.arg(0))? {
        return Ok(call.arg(0).clone());
    }
    let (options, has_host) = (H::Value::object(), call.arg(1).as_number().is_none());
    options.put("port", call.arg(0).clone());
    options.put("host", if has_host { call.arg(1) } else { call.undefined }.clone());
    options.put("backlog", call.arg(1 + usize::from(has_host)).clone());
    Ok(options)
}

#[inline(never)]
fn family<V: Value>(options: &V) -> Result<Option<Family>> {
    let given = options.get("family")?;
    let is = |version, name| given.is(&V::int(version)) || given.is(&V::string(name));
    Ok(if is(6, "IPv6") { Some(Family::V6) } else { is(4, "IPv4").then_some(Family::V4) })
}
