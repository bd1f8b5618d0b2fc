//! What `ble_peripheral.js` adapts to the IoT JavaScript API. `js/ble.d.ts` describes each member.

use alloc::vec::Vec;

use gust_core::buffer::contents;
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::members::{self, Table, Which, methods, table};
use gust_core::{cache, event_loop};
use gust_engine::{Grow, Result, Value, ValueExt};

use super::describe::{self, Description};
use super::stack::{self, News, Power};
use super::values::{self, Stored, call_method, data_or_empty, member};
use super::{Dialect, Peer, peers, requests, state};
use crate::ble::driver::Ble;
use crate::ble::model::advertising::{Advertisement, MAX_SIZE, Packet, UuidLists, kind};
use crate::ble::model::exchange::{Operation, Request};
use crate::ble::model::load;
use crate::ble::model::service::{self, Kind};
use crate::ids::ble::cached::{ADAPTER, PERIPHERAL};
use crate::{Call, Host};

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(PERIPHERAL, || {
        cache::run_own::<H>("ble_peripheral.js", adapter::<H>()?)
            .inspect(|_| stack::join::<H>(Dialect::Peripheral))
    })
}

/// The file's `$native`, on which it sets its own handlers.
fn adapter<H: Host>() -> Result<H::Value> {
    cache::once::<H>(ADAPTER, || {
        let adapter = H::Value::lazy_object();
        members::promise::<H>(&adapter, natives::<H>());
        Ok(adapter)
    })
}

fn natives<H: Host>() -> Table<H> {
    table![
        methods::<H>("warn", |call, _| {
            values::warn::<H>(&call.arg(0).to_utf8()?, "");
            Ok(H::Value::undefined())
        }),
        methods::<H>("invoke", |call, _| {
            event_loop::invoke::<H>(call.arg(0), call.undefined, &[]);
            Ok(H::Value::undefined())
        }),
        methods::<H>("uuid", |call, _| Ok(H::Value::string(
            &values::uuid::<H>(call.arg(0))?.0.text()
        ))),
        methods::<H>("list", |call, _| values::list::<H>(call.arg(0), &call.arg(1).to_name())),
        methods::<H>("watch", |call, _| {
            requests::watch::<H>(call.arg(0), call.arg(1)).map(|()| H::Value::undefined())
        }),
        methods::<H>("notify", |call, _| peers::notify::<H>(call.arg(0), call.arg(1))),
        methods::<H>("enable", |call, _| stack::enable::<H>(call.arg(0))),
        methods::<H>("stopAdvertising", |_, _| Ok(values::caught(stack::stop_advertising::<H>()))),
        methods("advertise", advertise::<H>),
        methods("powerOff", power_off::<H>),
        methods("status", status::<H>),
        methods("describe", describe::<H>),
        methods("services sources", services::<H>),
        methods("has remove commit", edit::<H>),
    ]
}

#[inline(never)]
fn tell<H: Host>(handler: &str, args: &[H::Value]) -> Result<H::Value> {
    call_method(&adapter::<H>()?, handler, args)
}

pub(super) fn hear<H: Host>(news: News) -> Result {
    match news {
        News::Power => tell::<H>("onpower", &[]),
        News::Connected(peer) => tell::<H>("onconnect", &[values::address_text(peer)]),
        News::Disconnected(peer) => tell::<H>("ondisconnect", &[values::address_text(peer)]),
    }
    .map(drop)
}

pub(super) fn subscribed<H: Host>(owner: &H::Value, is_on: bool, peer: &Peer) -> Result<H::Value> {
    let args = [owner.clone(), H::Value::boolean(is_on), values::address_text(&peer.address)];
    tell::<H>("onsubscription", &args)
}

pub(super) fn ask<H: Host>(
    owner: &H::Value,
    request: &Request,
    peer: &Peer,
    data: &H::Value,
    answer: &H::Value,
) -> Result {
    let asked = H::Value::object();
    asked.put("source", values::address_text(&peer.address));
    asked.put("offset", H::Value::int(request.offset.into()));
    asked.put("data", data.clone());
    asked.put("needsResponse", H::Value::boolean(request.operation != Operation::Command));
    asked.put("answer", answer.clone());
    let kind = if request.operation == Operation::Read { "read" } else { "write" };
    tell::<H>("onrequest", &[owner.clone(), H::Value::string(kind), asked]).map(drop)
}

fn status<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let status = H::Value::object();
    status.put("name", H::Value::string(H::Ble::name()));
    status.put("isOn", H::Value::boolean(state::<H>().power.get() == Power::On));
    if let Some(identity) = state::<H>().identity.get() {
        status.put("address", values::address_text(&identity.address));
        status.put("isRandom", H::Value::boolean(identity.is_random));
    }
    Ok(status)
}

fn power_off<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    if state::<H>().power.get() == Power::On {
        state::<H>().power.set(Power::Off);
        peers::all::<H>().iter().for_each(|peer| radio!(disconnect(peer.number)));
        stack::tell::<H>(News::Power)?;
    }
    Ok(H::Value::undefined())
}

fn describe<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let source = call.arg(0);
    let kind = if call.arg(1).is_truthy() { Kind::Primary } else { Kind::Secondary };
    let mut description = Description::<H>::new(source, kind, Dialect::Peripheral)?;
    values::each::<H>(call.arg(2), "", &mut |included| {
        let uuid = values::uuid::<H>(included)?.0;
        description.add_with(Kind::Include, uuid, call.undefined, Default::default())
    })?;
    Ok(description.finish(source)?.fields)
}

fn services<H: Host>(_: &Call<H>, which: Which) -> Result<H::Value> {
    let list = H::Value::array();
    for each in state::<H>().table.borrow().wanted() {
        if which.name() == "services" {
            list.push(&each.fields);
        } else if service::parts(each).next().is_some_and(|own| own.kind == Kind::Primary) {
            list.push(&describe::owner(each, 0).object);
        }
    }
    Ok(list)
}

fn edit<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let mut services = Vec::new();
    values::each::<H>(call.arg(0), "", &mut |fields| {
        H::Value::if_room(services.grow(1))?;
        Stored::with_fields(fields.clone()).into_iter().for_each(|each| services.push(each));
        Ok(())
    })?;
    if which.name() == "commit" {
        stack::set_services::<H>(services)?;
        return stack::commit::<H>(call.arg(1));
    }
    let uuid = values::uuid::<H>(call.arg(1))?.0;
    let is_there = service::find(&services, &uuid).is_some();
    if which.name() == "has" || !is_there {
        return Ok(H::Value::boolean(is_there));
    }
    let (kept, list) =
        (service::remove(&mut services, &uuid, call.arg(2).is_truthy()), H::Value::array());
    services.iter().take(kept).for_each(|each| list.push(&each.fields));
    Ok(list)
}

#[inline(never)]
fn packet<V: Value>(data: &V) -> Packet {
    Packet::of(load(contents(data), &mut [0; MAX_SIZE + 1]))
}

/// `object[key]`, which must fit in `size` bytes.
#[inline(never)]
fn little_endian<H: Host>(object: &H::Value, key: &str, size: u8) -> Result<[u8; 4]> {
    let end = f64::from(1_u32 << (8 * size));
    match member(object, key)?.as_number().filter(|number| (0.0..end).contains(number)) {
        Some(number) => Ok((number as u32).to_le_bytes()),
        None => {
            let size = Decimal::new(size.into());
            let parts = ["ble: ", key, " must be a number of ", size.as_str(), " bytes"];
            Err(errors::throw::<H>(ErrorKind::Type, &parts))
        }
    }
}

/// Packs an advertisement's fields in their order, and skips any that does not fit.
fn pack_fields<H: Host>(ad: &H::Value, packed: &mut Advertisement) -> Result {
    let (data, mut lists) = (&mut packed.data, UuidLists::default());
    *data = Packet::discoverable();
    values::list_uuids::<H>(&ad.get("uuids")?, &mut lists)?;
    lists.each_structure(&mut |list| _ = data.offer(list));
    let field = ad.get("serviceData")?;
    if field.is_truthy() {
        let (uuid, width) = values::uuid_of::<H>(&field)?;
        let tail = packet(&data_or_empty::<H>(&field, "data")?);
        data.offer(&Packet::service_data(&uuid, width, &tail));
    }
    let field = ad.get("manufacturerData")?;
    if field.is_truthy() {
        let company = little_endian::<H>(&field, "manufacturerId", 2)?;
        let tail = packet(&data_or_empty::<H>(&field, "data")?);
        data.offer(&Packet::structure(kind::MANUFACTURER_DATA, &company[..2], &tail));
    }
    if !ad.get("deviceClass")?.is_undefined() {
        let class = little_endian::<H>(ad, "deviceClass", 3)?;
        data.offer(&Packet::structure(kind::DEVICE_CLASS, &class[..3], &Packet::default()));
    }
    if ad.get("includeTxPower")?.is_truthy() {
        packed.offer_power();
    }
    Ok(())
}

#[inline(never)]
fn interval<H: Host>(options: &H::Value, key: &str, omitted: u16) -> Result<u16> {
    let value = member(options, key)?;
    match value.as_number() {
        Some(millis @ 100.0..=32000.0) => Ok(millis as u16 / 100 * 100),
        _ if value.is_undefined() => Ok(omitted),
        _ => Err(values::type_error::<H>("an interval must be from 100 to 32000")),
    }
}

fn advertise<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (ad, options) = (call.arg(0), call.arg(1));
    if ad.kind() != gust_engine::Kind::Object {
        return Err(values::type_error::<H>("the advertisement must be an object"));
    }
    let raw = if ad.bytes().is_some() { ad.clone() } else { ad.get("data")? };
    let mut packed = Advertisement::default();
    if raw.is_undefined() {
        pack_fields::<H>(ad, &mut packed)?;
    }
    let response = ad.get("scanResponse")?;
    let extra = packet(&data_or_empty::<H>(&response, "data")?);
    let min = interval::<H>(options, "minInterval", 100)?;
    if !raw.is_undefined() {
        packed.data = packet(&values::data::<H>(&raw)?);
    }
    packed.response =
        Packet::named(packet(&data_or_empty::<H>(&response, "name")?).bytes(), &extra);
    let connectable = member(options, "connectable")?;
    packed.is_connectable = connectable.is_undefined() || connectable.is_truthy();
    packed.interval = [min, min.max(interval::<H>(options, "maxInterval", 200)?)];

    stack::enable::<H>(call.arg(2))?;
    stack::advertise::<H>(&packed, call.arg(3))?;
    let in_effect = H::Value::object();
    values::put_options(&in_effect, &packed);
    Ok(in_effect)
}
