//! The air between the [emulated radio](super::emulated) and the centrals of `sim_ble.js`.
//! `js/ble.d.ts` describes each member.

use gust_core::buffer::{self, contents};
use gust_core::members::{self, Table, Which, methods, table};
use gust_core::{args, cache, errors};
use gust_engine::{Result, Value, ValueExt};

use super::describe;
use super::emulated::{self, Emulated, Row, deliver, host, is_open, link_member, peer_of};
use super::values::{self, later};
use crate::ble::driver::Ble;
use crate::ble::model::access::AttError;
use crate::ble::model::exchange::{ANSWER_TIME, Operation, Request};
use crate::ble::model::load;
use crate::ble::model::table::Role;
use crate::ids::ble::cached::AIR;
use crate::{Call, Host};

/// `sim.ble`.
pub fn module<H: Host>() -> Result<H::Value> {
    if H::Ble::has_controller() {
        let message = "sim.ble: Bluetooth is on the controller of --bt-dev";
        return Err(errors::throw::<H>(errors::ErrorKind::NotSupported, &[message]));
    }
    let air = cache::once::<H>(AIR, || {
        let air = H::Value::lazy_object();
        air.put("errors", errors::classes::<H>()?);
        members::promise::<H>(&air, natives::<H>());
        Ok(air)
    })?;
    cache::run_own::<H>("sim_ble.js", air)
}

fn natives<H: Host>() -> Table<H> {
    table![
        methods::<H>("uuid", |call, _| Ok(H::Value::string(
            &values::uuid::<H>(call.arg(0))?.0.text()
        ))),
        methods::<H>("copy", |call, _| {
            let data = values::data::<H>(call.arg(0))?;
            buffer::resized::<H>(contents(&data), contents(&data).len())
        }),
        methods::<H>("addressText", |call, _| Ok(values::address_text(&address_in(call.arg(0))))),
        methods::<H>("disconnect", |call, _| {
            number_of::<H>(call.arg(0)).into_iter().for_each(Emulated::<H>::disconnect);
            Ok(H::Value::undefined())
        }),
        methods("advertisement", advertisement::<H>),
        methods("connect", connect::<H>),
        methods("discover", discover::<H>),
        methods("checkAccess", check_access::<H>),
        methods("checkLength", check_length::<H>),
        methods("request", request::<H>),
        methods("configure", configure::<H>),
    ]
}

fn address_in<V: Value>(buffer: &V) -> [u8; 6] {
    let mut address = [0; 6];
    load(contents(buffer), &mut address);
    address
}

fn number_of<H: Host>(link: &H::Value) -> Option<u8> {
    let is_ours = |each: &Option<H::Value>| each.as_ref().is_some_and(|each| each.is(link));
    host::<H>().centrals.iter().position(is_ours).map(|number| number as u8)
}

/// The peer and the row that a call names first, if the one is connected and the other published.
fn locate<H: Host>(call: &Call<H>) -> Option<(u8, u16, Row)> {
    let peer = number_of::<H>(call.arg(0)).filter(|&peer| is_open::<H>(peer))?;
    let handle = Some(args::wrapped(call.arg(1))?);
    let found = (0..).zip(host::<H>().rows.iter().copied()).find(|(_, row)| row.handle == handle);
    found.map(|(index, row)| (peer, index, row))
}

fn is_encrypted<H: Host>(peer: u8) -> bool {
    link_member::<H>(peer, "isEncrypted").is_some_and(|is_encrypted| is_encrypted.is_truthy())
}

fn code<V: Value>(outcome: core::result::Result<(), AttError>) -> V {
    V::int(outcome.err().map_or(0, |error| error.0.into()))
}

fn advertisement<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let Some(advertisement) = host::<H>().advertisement else { return Ok(H::Value::null()) };
    let seen = H::Value::object();
    seen.put("address", values::address_text(&emulated::own_address::<H>()));
    seen.put("data", buffer::from_slice::<H>(advertisement.data.bytes())?);
    seen.put("scanResponse", buffer::from_slice::<H>(advertisement.response.bytes())?);
    values::put_options(&seen, &advertisement);
    Ok(seen)
}

fn connect<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let Some(peer) = host::<H>().centrals.iter().position(Option::is_none) else {
        return Ok(H::Value::undefined());
    };
    let arrive = H::Value::function(|call| {
        host::<H>().links.reset(peer_of(call));
        host::<H>().links.adopt(peer_of(call), address_in(call.arg(1)), false);
        deliver::<H>(&H::Value::null())
    });
    later::<H>(arrive, &[H::Value::uint(peer as u32), call.arg(0).get("address")?])?;
    let mut host = host::<H>();
    host.centrals.get_mut(peer).map(|place| place.replace(call.arg(0).clone()));
    host.advertisement = None;
    Ok(H::Value::undefined())
}

fn discover<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let list = H::Value::array();
    for Row { attribute, handle, .. } in (0..).map_while(|at| host::<H>().rows.get(at).copied()) {
        let Some(handle) = handle else { continue };
        let role = match attribute.role {
            Role::Primary => "primary",
            Role::Secondary => "secondary",
            Role::Include(_) => "include",
            Role::Declaration => "declaration",
            Role::Value => "value",
            Role::Configuration => "configuration",
        };
        let (found, properties) = (H::Value::object(), H::Value::array());
        attribute.access.properties.names().for_each(|it| properties.push(&H::Value::string(it)));
        found.put("handle", H::Value::uint(handle));
        found.put("role", H::Value::string(role));
        found.put("uuid", H::Value::string(&attribute.uuid.text()));
        found.put("properties", properties);
        list.push(&found);
    }
    Ok(list)
}

fn check_access<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let operations = describe::named::<H>(call.arg(2), "anyOf")?;
    Ok(code(locate::<H>(call).ok_or(AttError::UNLIKELY).and_then(|(peer, _, row)| {
        row.attribute.access.check(operations, is_encrypted::<H>(peer))
    })))
}

/// What an `Air.Request` asks for. A read has room for one packet.
fn request_in<H: Host>(asked: &H::Value, peer: u8, attribute: u16) -> Result<Request> {
    let size = contents(&asked.get("data")?).len().min(u16::MAX.into()) as u16;
    let (operation, size) = match &*asked.get("operation")?.to_name() {
        "read" => (Operation::Read, Emulated::<H>::mtu(peer).saturating_sub(1)),
        "write" => (Operation::Write, size),
        _ => (Operation::Command, size),
    };
    let offset = asked.get("offset")?.as_number().unwrap_or(0.0) as u16;
    Ok(Request { operation, peer, attribute, offset, size })
}

fn check_length<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    Ok(code(request_in::<H>(call.arg(0), 0, 0)?.limited().map(drop)))
}

fn request<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let Some((peer, attribute, _)) = locate::<H>(call) else {
        return emulated::respond::<H>(Err(AttError::UNLIKELY));
    };
    let request = request_in::<H>(call.arg(2), peer, attribute)?;
    let asked = host::<H>().links.ask(request);
    if let Err(error) = asked {
        return emulated::respond::<H>(Err(error));
    }
    if request.operation != Operation::Command {
        let expire = H::Value::function(|_| {
            later::<H>(H::Value::function(|_| deliver::<H>(&H::Value::null())), &[])?;
            emulated::reply::<H>(&[])
        });
        let timer = values::after::<H>(ANSWER_TIME, expire)?;
        host::<H>().deadline = Some(timer);
    }
    deliver::<H>(&call.arg(2).get("data")?)
}

fn configure<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    if let Some((peer, index, mut row)) = locate::<H>(call) {
        let configuration = args::wrapped(call.arg(2)).unwrap_or(0) as u8;
        let mode = row.attribute.access.subscription(configuration, is_encrypted::<H>(peer));
        row.wanted.get_mut(usize::from(peer)).into_iter().for_each(|wanted| *wanted = mode);
        let mut host = host::<H>();
        host.rows.get_mut(usize::from(index)).into_iter().for_each(|place| *place = row);
        host.links.subscriptions_changed();
    }
    deliver::<H>(&H::Value::null())
}
