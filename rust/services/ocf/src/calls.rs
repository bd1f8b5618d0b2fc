//! The functions of `$native`. `ocf.js` declares their types, and is their only caller.
//!
//! A call that the stack refuses gives `-1 - error`, which JavaScript words for the case at hand.

use gust_core::{args, cache, errors, report};
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{
    Code, Endpoint, Error, Generation, Identity, Policy, Request, Resource, ResourceId, Ticket,
    Turn, cbor, limits, links,
};

use super::values::{self, Floats};
use super::{inert, schedule, sockets, with_stack};
use crate::sockets::driver::Net;
use crate::{Call, Host};

pub fn install<H: Host>(native: &H::Value) {
    native.method("run", |call| cache::run_own::<H>(&call.arg(0).to_name(), call.arg(1).clone()));
    native.method("takeListeners", |call| {
        let found = call.arg(2);
        gust_core::events::each_listener::<H>(call.arg(0), call.arg(1), &mut |listener, this| {
            found.push(this);
            found.push(listener);
        })
        .map(H::Value::boolean)
    });
    native.method("report", |call| {
        if call.arg(1).is_truthy() {
            report::warn::<H>(&[&call.arg(0).to_utf8()?]);
        } else {
            report::uncaught::<H>(call.arg(0));
        }
        Ok(H::Value::undefined())
    });
    native.method("random", |_| {
        let mut bytes = [0; 16];
        match H::Net::random(&mut bytes) {
            Ok(()) => Ok(values::byte_array(&bytes)),
            Err(code) => Err(errors::posix::<H>(code, "making a UUID", "")?.throw()),
        }
    });
    native.method("prepare", |call| super::prepare::<H>(call.arg(0)).map(nothing));
    native.method("open", |call| {
        sockets::open::<H>(call.arg(0).is_truthy(), call.arg(1).is_truthy()).map(nothing)
    });
    native.method("release", |_| {
        super::release::<H>();
        Ok(H::Value::undefined())
    });
    native.method("isUp", |_| Ok(H::Value::boolean(H::Net::is_up())));
    native.method("origins", |_| {
        let origins = H::Value::array();
        for endpoint in sockets::endpoints::<H>().iter().flatten() {
            origins.push(&values::text(&endpoint.origin()));
        }
        Ok(origins)
    });
    native.method("encode", |call| {
        let body = values::byte_array::<H::Value>(&body::<H>(call, 0)?);
        if body.is_nullish() { Err(H::Value::script_heap_exhausted()) } else { Ok(body) }
    });
    native.method("decode", |call| values::decode::<H>(call.arg(0), call.arg(1)));
    if limits::HAS_SERVER {
        install_server::<H>(native);
    }
    if limits::HAS_CLIENT {
        install_client::<H>(native);
    }
}

fn install_server<H: Host>(native: &H::Value) {
    native.method("serve", serve::<H>);
    native.method("register", register::<H>);
    native.method("unregister", |call| {
        let resource = ResourceId(integer::<H>(call, 0) as u16);
        attempt::<H>(&mut |stack| {
            stack.unregister(resource);
            Ok(0)
        })
    });
    native.method("setInert", |call| {
        inert::set::<H>(ResourceId(integer::<H>(call, 0) as u16), call.arg(1)).map(nothing)
    });
    native.method("sender", |call| {
        let mut sender = None;
        with_stack::<H>(&mut |stack| sender = stack.sender(Ticket(integer::<H>(call, 0))));
        Ok(sender.map_or_else(H::Value::undefined, |peer| values::text(&peer.origin())))
    });
    native.method("respond", |call| {
        let (ticket, status) = (Ticket(integer::<H>(call, 0)), integer::<H>(call, 1));
        let body = body::<H>(call, 2)?;
        attempt::<H>(&mut |stack| {
            stack.respond(ticket, Code::from_decimal(status), &body).map(|()| 0)
        })
    });
    native.method("notify", |call| {
        let (observer, body) = (Ticket(integer::<H>(call, 0)), body::<H>(call, 1)?);
        attempt::<H>(&mut |stack| stack.notify(observer, &body).map(u32::from))
    });
}

fn install_client<H: Host>(native: &H::Value) {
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

fn nothing<V: Value>((): ()) -> V {
    V::undefined()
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
    let mut outcome = Err(Error::Gone);
    with_stack::<H>(&mut |stack| outcome = action(stack));
    schedule::<H>()?;
    Ok(H::Value::int(outcome.map_or_else(|error| -1 - error as i32, |number| number as i32)))
}

/// `serve(id, types, device, platform)`, the last three encoded.
fn serve<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (id, types) = (call.arg(0).to_utf8()?, values::copy::<H>(call.arg(1))?);
    let (device, platform) = (values::copy::<H>(call.arg(2))?, values::copy::<H>(call.arg(3))?);
    let identity =
        Identity { id: id.as_bytes(), types: &types, device: &device, platform: &platform };
    attempt::<H>(&mut |stack| stack.serve(&identity).map(|()| 0))
}

/// `register(path, types, interfaces, discoverable, observable)`, the lists encoded.
fn register<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (path, types) = (call.arg(0).to_utf8()?, values::copy::<H>(call.arg(1))?);
    let interfaces = values::copy::<H>(call.arg(2))?;
    let (discoverable, observable) = (call.arg(3).is_truthy(), call.arg(4).is_truthy());
    let policy = Policy { discoverable, observable, secure: false };
    let resource =
        Resource { path: path.as_bytes(), types: &types, interfaces: &interfaces, policy };
    attempt::<H>(&mut |stack| stack.register(&resource).map(|id| id.0.into()))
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
