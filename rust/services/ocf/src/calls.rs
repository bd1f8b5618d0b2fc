//! The functions of `$native`. `ocf.js` declares their types, and is their only caller.
//!
//! A call that the stack refuses gives `-1 - error`, which JavaScript words for the case at hand.

use gust_core::members::{methods, table};
use gust_core::{args, cache, report};
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{Code, Endpoint, Error, Generation, Request, Ticket, Turn, cbor, limits, links};

use super::api::{identity, resources};
use super::model::identity::Owner;
use super::script::nothing;
use super::values::{self, Floats};
use super::words::{self, Word};
use super::{DEVICES, REMOTE_RESOURCES, failures, sockets, state};
use crate::sockets::driver::Net;
use crate::{Call, Host};

pub fn natives<H: Host>() -> Result<H::Value> {
    let (native, global) = (H::Value::object(), H::Value::global());
    words::prepare::<H>(global.get("Symbol")?.call(&global, &[H::Value::string("ocf")])?)?;
    identity::load::<H>()?;
    native.put("global", global);
    native.put("STATE", Word::State.value::<H>());
    native.put("device", identity::description::<H>(Owner::Device)?);
    native.put("platform", identity::description::<H>(Owner::Platform)?);
    let shared = table![
        methods::<H>("fail", |call, _| {
            let (class, message) = (call.arg(0).to_name(), call.arg(1).to_utf8()?);
            failures::create::<H>(&class, &[&message], call.arg(2), integer::<H>(call, 3))
        }),
        methods::<H>("merge", |call, _| identity::merge::<H>(call.arg(0), call.arg(1))
            .map(nothing)),
        methods::<H>("prepare", |call, _| super::prepare::<H>(call.arg(0)).map(nothing)),
        methods::<H>("open", |call, _| {
            let is_server = call.arg(0).is_truthy();
            sockets::open::<H>(is_server, call.arg(1).is_truthy())?;
            state::<H>().identity.is_client_only.set(!is_server);
            super::network_changed::<H>().map(nothing)
        }),
        methods::<H>("listenersChanged", |_, _| {
            if limits::HAS_SERVER {
                resources::registry::<H>().may_hear_retrieves = true;
            }
            super::adjust_client::<H>().map(nothing)
        }),
        methods::<H>("release", |_, _| super::release::<H>().map(nothing)),
    ];
    shared.define(&native);
    if limits::HAS_SERVER {
        native.method("serve", |_| resources::start::<H>());
    }
    if limits::HAS_CLIENT {
        install_client::<H>(&native);
    }
    Ok(native)
}

fn install_client<H: Host>(native: &H::Value) {
    native.put("maxDevices", H::Value::int(DEVICES as i32));
    native.put("maxResources", H::Value::int(REMOTE_RESOURCES as i32));
    native.method("run", |call| cache::run_own::<H>(&call.arg(0).to_name(), call.arg(1).clone()));
    native.method("report", |call| {
        report::uncaught::<H>(call.arg(0));
        Ok(H::Value::undefined())
    });
    native.method("isUp", |_| Ok(H::Value::boolean(H::Net::is_up())));
    native.method("encode", |call| {
        let body = values::byte_array::<H::Value>(&body::<H>(call, 0)?);
        if body.is_nullish() { Err(H::Value::script_heap_exhausted()) } else { Ok(body) }
    });
    native.method("decode", |call| values::decode::<H>(call.arg(0), call.arg(1)));
    native.method("describe", |call| {
        let owner = if call.arg(0).to_name() == "device" { Owner::Device } else { Owner::Platform };
        identity::describe(owner, call.arg(1))
    });
    native.method("eachLink", each_link::<H>);
    native.method("request", request::<H>);
    native.method("stopObserving", |call| {
        let ticket = Ticket(integer::<H>(call, 0));
        attempt::<H>(&mut |stack| stack.stop_observing(ticket).map(|()| ticket.0))
    });
    native.method("search", |call| {
        let uri = call.arg(0).to_utf8()?;
        attempt::<H>(&mut |stack| {
            if uri.is_empty() {
                stack.stop_searching();
                return Ok(0);
            }
            stack.search(&uri).map(|ticket| ticket.0)
        })
    });
}

#[inline(never)]
fn integer<H: Host>(call: &Call<H>, index: usize) -> u32 {
    args::wrapped(call.arg(index)).unwrap_or(0)
}

/// Encodes the argument at `index`. The two after it say which numbers are floats.
#[inline(never)]
fn body<H: Host>(call: &Call<H>, index: usize) -> Result<alloc::vec::Vec<u8>> {
    values::encode::<H>(call.arg(index), &|| {
        Ok(Floats { received: call.arg(index + 1).clone(), names: call.arg(index + 2).clone() })
    })
}

#[inline(never)]
fn attempt<H: Host>(
    action: &mut dyn FnMut(&mut Turn) -> core::result::Result<u32, Error>,
) -> Result<H::Value> {
    let outcome = super::attempt::<H>(action)?;
    Ok(H::Value::int(outcome.map_or_else(|error| -1 - error as i32, |number| number as i32)))
}

#[inline(never)]
fn endpoint<V: Value>(origin: &V) -> Option<Endpoint> {
    Endpoint::parse(origin.to_name().as_bytes())
}

/// `request(origin, isOcf, method, uri, body?, observe)`
fn request<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let peer = endpoint(call.arg(0)).filter(|peer| !peer.address.is_multicast());
    let generation = if call.arg(1).is_truthy() { Generation::Ocf } else { Generation::Oic };
    let (method, uri) = (Code(integer::<H>(call, 2) as u8), call.arg(3).to_utf8()?);
    let (body, observe) = (values::copy::<H>(call.arg(4))?, call.arg(5).is_truthy());
    attempt::<H>(&mut |stack| {
        let peer = peer.ok_or(Error::Unreachable)?;
        let request = Request { peer, method, uri: &uri, body: &body, generation, observe };
        stack.request(&request).map(|ticket| ticket.0)
    })
}

/// `eachLink(listing, origin, visit)`: says whether all of it could be read. Links are made one at a
/// time, as a whole listing may not fit the script heap.
fn each_link<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let bytes = values::copy::<H>(call.arg(0))?;
    let (Ok(listing), Some(source)) =
        (cbor::Value::parse(&bytes, usize::MAX), endpoint(call.arg(1)))
    else {
        return Ok(H::Value::boolean(false));
    };
    let is_sound = links::each(listing, source, &mut |link| {
        let visit = || {
            let endpoints = H::Value::array();
            for (endpoint, priority) in link.endpoints {
                let entry = H::Value::object();
                entry.put("origin", values::text(&endpoint.origin()));
                entry.put("priority", H::Value::int((*priority).into()));
                endpoints.push(&entry);
            }
            let described = H::Value::object();
            described.put("deviceId", H::Value::string(link.device));
            described.put("resourcePath", H::Value::string(link.path));
            described.put("resourceTypes", values::plain::<H>(link.types)?);
            described.put("interfaces", values::plain::<H>(link.interfaces)?);
            described.put("discoverable", H::Value::boolean(link.policy.discoverable));
            described.put("observable", H::Value::boolean(link.policy.observable));
            described.put("secure", H::Value::boolean(link.policy.secure));
            described.put("endpoints", endpoints);
            call.arg(2).call(call.undefined, &[described, values::text(&link.route.origin())])
        };
        report::if_thrown::<H>(visit());
    });
    Ok(H::Value::boolean(is_sound))
}
