//! `require('ble')`, in the manner of bleno.

use alloc::vec::Vec;

use gust_core::buffer::contents;
use gust_core::errors::{self, ErrorKind};
use gust_core::{cache, events, require};
use gust_engine::{Grow, Result, Value, ValueExt};

use super::describe::Description;
use super::stack::{self, News};
use super::values::{self, call_method, caught, element};
use super::{Dialect, classes, peers, state};
use crate::ble::model::advertising::{Advertisement, MAX_SIZE, Packet, UuidLists};
use crate::ble::model::service::Kind;
use crate::ble::model::{address, load};
use crate::ids::ble::cached::BLE;
use crate::{Call, Host};

const LONG_NAME: usize = 80;
/// Longer than any URL that has a frame.
const LONG_URL: usize = 128;
const NO_RSSI: i8 = -50;

/// A call that ends in a later turn, with an event and then its callback.
#[derive(Clone, Copy)]
enum Conclusion {
    AdvertisingStart,
    AdvertisingStop,
    ServicesSet,
    RssiUpdate,
}

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(BLE, || {
        let ble = H::Value::instance_of(&events::prototype::<H>()?);
        classes::define::<H>(&ble);
        ble.put("startAdvertising", H::Value::function(start_advertising::<H>));
        ble.put("stopAdvertising", H::Value::function(stop_advertising::<H>));
        ble.put("setServices", H::Value::function(set_services::<H>));
        ble.put("disconnect", H::Value::function(disconnect::<H>));
        ble.put("updateRssi", H::Value::function(update_rssi::<H>));
        let unknown = H::Value::string(stack::Power::Unknown.name());
        ble.put("address", unknown.clone());
        ble.put("state", unknown);
        stack::enable::<H>(&H::Value::function(|call| {
            values::warn_of::<H>("", call.arg(0)).map(|()| H::Value::undefined())
        }))?;
        stack::join::<H>(Dialect::Bleno);
        Ok(ble)
    })
}

pub(super) fn hear<H: Host>(news: News) -> Result {
    let ble = module::<H>()?;
    let (event, address) = match news {
        News::Connected(address) => ("accept", address),
        News::Disconnected(address) => ("disconnect", address),
        News::Power => {
            let power = H::Value::string(state::<H>().power.get().name());
            if !ble.get("state")?.is(&power) {
                values::assign(&ble, "state", power.clone())?;
                if let Some(identity) = state::<H>().identity.get() {
                    values::assign(&ble, "address", values::address_text(&identity.address))?;
                }
                call_method(&ble, "emit", &[H::Value::string("stateChange"), power])?;
            }
            return Ok(());
        }
    };
    let args = [values::address_text(address)];
    events::emit_now::<H>(&ble, &H::Value::string(event), &args).map(drop)
}

#[inline(never)]
fn check_callback<H: Host>(callback: &H::Value) -> Result {
    match callback.is_undefined() || callback.is_function() {
        true => Ok(()),
        false => Err(values::type_error::<H>("the callback must be a function")),
    }
}

/// The function that concludes a call. It takes an error, which a `refusal` overrules.
#[inline(never)]
fn conclusion<H: Host>(which: Conclusion, callback: &H::Value, refusal: H::Value) -> H::Value {
    let kept = H::Value::array_of(&[callback.clone(), refusal]);
    values::closure(H::Value::function(conclude::<H>), which as u32, &kept)
}

fn conclude<H: Host>(call: &Call<H>) -> Result<H::Value> {
    use Conclusion::*;
    let (ble, kept) = (module::<H>()?, call.callee.internal());
    let (callback, refusal) = (element(&kept, 0), element(&kept, 1));
    let error = if refusal.is_truthy() { refusal } else { call.arg(0).clone() };
    let is = |which: Conclusion| require::function_number(call.callee) == Some(which as u32);
    let (event, outcome) = if is(AdvertisingStart) {
        ("advertisingStart", if error.is_truthy() { error } else { H::Value::null() })
    } else if is(AdvertisingStop) {
        ("advertisingStop", error)
    } else if is(ServicesSet) {
        ("servicesSet", error)
    } else {
        let newest = peers::all::<H>().last().and_then(|peer| radio!(rssi(peer.number)));
        ("rssiUpdate", H::Value::int(newest.unwrap_or(NO_RSSI).into()))
    };
    let mut args = [H::Value::string(event), outcome];
    if is(ServicesSet)
        && args[1].is_truthy()
        && callback.is_undefined()
        && !call_method(&ble, "listenerCount", &args[..1])?.is_truthy()
    {
        return Err(args[1].clone().throw());
    }
    let end = if is(AdvertisingStop) { 1 } else { 2 };
    call_method(&ble, "emit", &args[..end])?;
    if callback.is_undefined() {
        return Ok(callback);
    }
    // Only this callback has its error apart from its result.
    args[0] = H::Value::null();
    callback.call(&ble, &args[usize::from(!is(RssiUpdate))..end])
}

fn start_advertising<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let none = call.undefined;
    let (uuids, url, callback) = match (call.arg(1), call.arg(2)) {
        (callback, _) if callback.is_function() => (none, none, callback),
        (uuids, callback) if callback.is_function() => (uuids, none, callback),
        (uuids, url) => (uuids, url, call.arg(3)),
    };
    check_callback::<H>(callback)?;
    if !call.arg(0).is_string() || !(url.is_nullish() || url.is_string()) {
        return Err(values::type_error::<H>("the name and the URL must be strings"));
    }
    let name = values::data::<H>(call.arg(0))?;
    if contents(&name).len() >= LONG_NAME {
        let message = "ble: the name must be shorter than 80 bytes";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    let mut text = heapless::Vec::<u8, LONG_URL, u8>::new();
    url.each_cesu8_byte(&mut |byte| _ = text.push(byte));
    let (frame, mut lists) = (Packet::eddystone(&text), UuidLists::default());
    if frame.is_some() {
        lists.add_eddystone();
    }
    values::list_uuids::<H>(uuids, &mut lists)?;
    if frame.is_none() && !text.is_empty() {
        let rule = "it must be http or https, and encode to 17 bytes at most";
        values::warn::<H>("the URL is left out: ", rule);
    }
    let mut advertisement = Advertisement {
        data: Packet::discoverable(),
        response: Packet::named(load(contents(&name), &mut [0; MAX_SIZE]), &Packet::default()),
        ends_with_power: false,
        is_connectable: true,
        interval: [100, 150],
    };
    lists.each_structure(&mut |list| advertisement.data.append(list));
    frame.inspect(|frame| advertisement.data.append(frame));
    let done = conclusion::<H>(Conclusion::AdvertisingStart, callback, H::Value::undefined());
    stack::advertise::<H>(&advertisement, &done)
}

fn stop_advertising<H: Host>(call: &Call<H>) -> Result<H::Value> {
    check_callback::<H>(call.arg(0))?;
    stack::stop_advertising::<H>()?;
    let done = conclusion::<H>(Conclusion::AdvertisingStop, call.arg(0), H::Value::undefined());
    values::later::<H>(done, &[])
}

fn set_services<H: Host>(call: &Call<H>) -> Result<H::Value> {
    check_callback::<H>(call.arg(1))?;
    // The list is not optional.
    let list = if call.arg(0).is_undefined() { &H::Value::null() } else { call.arg(0) };
    let mut services = Vec::new();
    values::each::<H>(list, "services", &mut |source| {
        let service =
            Description::<H>::new(source, Kind::Primary, Dialect::Bleno)?.finish(source)?;
        H::Value::if_room(services.grow(1))?;
        services.push(service);
        Ok(())
    })?;
    let refusal = caught(stack::set_services::<H>(services));
    stack::commit::<H>(&conclusion::<H>(Conclusion::ServicesSet, call.arg(1), refusal))
}

fn disconnect<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let is_for_all = call.arg(0).is_undefined();
    if !is_for_all && !call.arg(0).is_string() {
        return Err(values::type_error::<H>("the address must be a string"));
    }
    let text = call.arg(0).to_utf8()?;
    let (address, mut is_found) = (address::parse(text.as_bytes()), is_for_all);
    for peer in &peers::all::<H>() {
        if is_for_all || address == Some(peer.address) {
            radio!(disconnect(peer.number));
            is_found = true;
        }
    }
    match is_found {
        true => Ok(H::Value::undefined()),
        false => Err(errors::throw::<H>(
            ErrorKind::InvalidAccess,
            &["ble: ", &text, " is not connected"],
        )),
    }
}

fn update_rssi<H: Host>(call: &Call<H>) -> Result<H::Value> {
    check_callback::<H>(call.arg(0))?;
    let done = conclusion::<H>(Conclusion::RssiUpdate, call.arg(0), H::Value::undefined());
    values::later::<H>(done, &[])
}
