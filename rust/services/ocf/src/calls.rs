//! The members of `$native`. `js/native.d.ts` declares their types.

use gust_core::members::{enumerable, methods, table};
use gust_core::{args, cache, report};
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{Code, Error, Generation, Request, Ticket, limits};

use super::api::{
    creation, finding, identity, listings, outcomes, peers, reports, resources, searches,
};
use super::model::identity::Owner;
use super::model::watches::Audience;
use super::script::{self, elements, nothing};
use super::values::{self, Floats};
use super::words::{self, Held, Word};
use super::{attempt, failures, sockets, state};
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
            searches::adjust_later::<H>().map(nothing)
        }),
        methods::<H>("release", |_, _| super::release::<H>().map(nothing)),
    ];
    shared.define(&native);
    if limits::HAS_SERVER {
        native.method("startServer", |_| resources::start::<H>());
    }
    if limits::HAS_CLIENT {
        native.method("startClient", start_client::<H>);
    }
    Ok(native)
}

/// Adds the members that only `ocf_client.js` calls, and runs that.
fn start_client<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let members = table![
        methods::<H>("startDiscovery", |call, _| {
            Held::RemotePrototype.set::<H>(call.arg(0));
            script::session_methods::<H>(table![
                enumerable("findDevices findPlatforms findResources", finding::find::<H>),
                enumerable("getDeviceInfo getPlatformInfo", reports::get_info::<H>),
            ])
        }),
        methods::<H>("report", |call, _| {
            report::uncaught::<H>(call.arg(0));
            Ok(H::Value::undefined())
        }),
        methods::<H>("known", |call, _| peers::known::<H>(call.arg(0))),
        methods::<H>("remoteFor", |call, _| peers::remote_for::<H>(
            call.arg(0),
            call.arg(1),
            call.arg(2)
        )),
        methods::<H>("remotes", |_, _| {
            elements(peers::devices::<H>()).flatten().try_fold(H::Value::array(), |all, device| {
                Word::Concat.call::<H>(&all, &[peers::remotes::<H>(&device)])
            })
        }),
        methods::<H>("remove", |call, _| peers::remove::<H>(call.arg(0), call.arg(1)).map(nothing)),
        methods::<H>("routeTo", |call, _| {
            let route = Word::Route.read::<H>(&peers::base_of::<H>(call.arg(0)));
            let device = Word::Device.read::<H>(call.arg(0));
            Ok(if route.is_truthy() { route } else { Word::Origin.read::<H>(&device) })
        }),
        methods::<H>("encode", |call, _| encode::<H>(call.arg(0), call.arg(1), call.arg(2))),
        methods::<H>("encodeInit", |call, _| {
            let names = Word::FloatProperties.of::<H>(call.arg(0))?;
            encode::<H>(&creation::request::<H>(call.arg(0))?, call.undefined, &names)
        }),
        methods::<H>("request", |call, _| request::<H>(call)),
        methods::<H>("stopObserving", |call, _| {
            let ticket = Ticket(integer::<H>(call, 0));
            let outcome =
                attempt::<H>(&mut |stack| stack.stop_observing(ticket).map(|()| ticket.0))?;
            Ok(H::Value::int(outcome.unwrap_or(0) as i32))
        }),
        methods::<H>("noteAnswer", |call, _| outcomes::note::<H>(call.arg(0), call.arg(1))
            .map(nothing)),
        methods::<H>("check", |call, _| {
            outcomes::check::<H>(call.arg(2), &call.arg(0).to_name(), call.arg(1)).map(nothing)
        }),
        methods::<H>("takeProperties", |call, _| outcomes::take_properties::<H>(
            call.arg(0),
            call.arg(1)
        )),
        methods::<H>("takeListing", |call, _| {
            listings::absorb::<H>(call.arg(0), Audience::Nobody, false).map(H::Value::boolean)
        }),
        methods::<H>("readCreated", |call, _| {
            let answered =
                outcomes::content::<H>(call.arg(2), "create", call.arg(1), call.undefined)?;
            script::assign(&values::decode::<H>(call.arg(0), call.undefined)?, &answered)
        }),
        methods::<H>("takeCreated", |call, _| outcomes::take_created::<H>(
            call.arg(0),
            call.arg(1)
        )),
    ];
    members.define(call.this);
    cache::run_own::<H>("ocf_client.js", call.arg(0).clone())
}

#[inline(never)]
fn integer<H: Host>(call: &Call<H>, index: usize) -> u32 {
    args::wrapped(call.arg(index)).unwrap_or(0)
}

/// A body on the script heap, where it can wait for its turn.
#[inline(never)]
fn encode<H: Host>(value: &H::Value, received: &H::Value, names: &H::Value) -> Result<H::Value> {
    let floats = || Ok(Floats { received: received.clone(), names: names.clone() });
    let body = values::byte_array::<H::Value>(&values::encode::<H>(value, &floats)?);
    if body.is_nullish() { Err(H::Value::script_heap_exhausted()) } else { Ok(body) }
}

/// `request(device, origin, method, uri, body, subject)`
fn request<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let peer = values::parse_origin(call.arg(1)).filter(|peer| !peer.address.is_multicast());
    let is_ocf = Word::IsOcf.is_set::<H>(call.arg(0))?;
    let generation = if is_ocf { Generation::Ocf } else { Generation::Oic };
    let (method, observe) =
        match args::position(&call.arg(2).to_name(), "OBSERVE | POST | PUT | DELETE") {
            Some(0) => (Code::GET, true),
            Some(1) => (Code::POST, false),
            Some(2) => (Code::PUT, false),
            Some(_) => (Code::DELETE, false),
            None => (Code::GET, false),
        };
    let (uri, body) = (call.arg(3).to_utf8()?, values::copy::<H>(call.arg(4))?);
    let outcome = attempt::<H>(&mut |stack| {
        let peer = peer.ok_or(Error::Unreachable)?;
        let request = Request { peer, method, uri: &uri, body: &body, generation, observe };
        stack.request(&request).map(|ticket| ticket.0)
    })?;
    match outcome {
        Ok(ticket) => Ok(H::Value::int(ticket as i32)),
        Err(Error::TableFull) => Ok(H::Value::undefined()),
        Err(error) => Err(failures::refusal::<H>(error, "", call.arg(5))),
    }
}
