//! What scripts call: `tls.Server` and the module's functions. The classes extend those of `net`.

pub mod certificate;
pub mod options;
pub mod socket;

use gust_core::classes::is_object;
use gust_core::members::{self, Table, Which, enumerable, named, table};
use gust_core::{Call, cache, tags};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::tls::cached;
use crate::ids::tls::class::SECURE_CONTEXT;
use crate::net;
use crate::net::server::Server;
use crate::sockets::script::{self, without_callback};

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::TLS, || {
        let module = H::Value::lazy_object();
        let functions = table![
            enumerable("connect", connect::<H>),
            enumerable("createSecureContext", create_secure_context::<H>),
        ];
        members::promise::<H>(&module, functions);
        let members = table![named("setSecureContext", set_secure_context::<H>)];
        let (constructor, parent) = (H::Value::constructor(construct::<H>), net::module::<H>()?);
        let server = extend::<H>(&parent.get("Server")?, "Server", constructor, members)?;
        module.put("Server", server.clone());
        module.put("createServer", server);
        module.put("TLSSocket", socket::class::<H>()?);
        Ok(module)
    })
}

/// Makes a constructor into a subclass with these members. Keep it for the run.
#[inline(never)]
fn extend<H: Host>(
    parent: &H::Value,
    name: &str,
    constructor: H::Value,
    members: Table<H>,
) -> Result<H::Value> {
    let (prototype, inherited) = (H::Value::lazy_object(), script::property(parent, "prototype")?);
    if is_object(&inherited) {
        prototype.set_prototype(&inherited);
    }
    members::promise::<H>(&prototype, members);
    members::join_class(name, &constructor, &prototype);
    Ok(constructor)
}

/// `tls.connect(options)` or `tls.connect(port, host?, options?)`, with a callback after either.
fn connect<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (object, _) = socket::create::<H>()?;
    let (call, callback) = without_callback(call);
    let given = call.args.iter().find(|argument| is_object(*argument));
    // As in Node, what the options have comes before the other arguments.
    let options = given.map_or_else(H::Value::object, H::Value::instance_of);
    for (key, value) in [("port", call.arg(0)), ("host", call.arg(1))] {
        if !is_object(value) && options.get(key)?.is_undefined() {
            options.put(key, value.clone());
        }
    }
    if options.get("socket")?.is_truthy() {
        return Err(options::unsupported::<H>("a socket that is already open"));
    }
    let timeout = options.get("timeout")?;
    if !timeout.is_undefined() {
        script::invoke(&object, "setTimeout", &[timeout])?;
    }
    let args = [options, callback.clone()];
    net::api::socket::connect::<H>(&gust_engine::Call { this: &object, args: &args, ..call })
}

fn create_secure_context<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (kept, context) = (options::credentials::<H>(call.arg(0))?, H::Value::object());
    tags::mark(&context, SECURE_CONTEXT, 0);
    context.set_internal(&kept.0);
    Ok(context)
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let (security, object) =
        (options::server_options::<H>(call.arg(0))?, script::instance::<H>(&call)?);
    net::api::server::set_up::<H>(&object)?.set_security(&security);
    script::listen(&object, "on", "secureConnection", callback)?;
    Ok(object)
}

/// Gives new connections other credentials. The server's other options stay as they are.
fn set_secure_context<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let server = Server::<H>::of(call)?;
    server.set_security(&options::renewed::<H>(&server.security(), call.arg(0))?);
    Ok(H::Value::undefined())
}
