//! The platform's host, as the `Radio` that `ble_stack.js` describes. Scripts never see it.

use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::{args, events};
use gust_engine::{Bytes, Result, Thrown, Value, ValueExt};
use gust_hal::{Errno, Event, Resource};

use super::driver::{Advertisement, Attribute, Ble, MAX_VALUE, NO_STORAGE};
use crate::ids::ble::resource;
use crate::{Call, Host};

pub fn object<H: Host>() -> H::Value {
    let radio = H::Value::object();
    radio.method("start", start::<H>);
    radio.method("advertise", |call| {
        let advertisement = Advertisement {
            data: bytes::<H>(call, 0),
            response: bytes::<H>(call, 1),
            is_connectable: call.arg(2).is_truthy(),
            interval: (number::<H>(call, 3) as u16, number::<H>(call, 4) as u16),
        };
        H::Ble::advertise(&advertisement).map(H::Value::boolean).map_err(failed::<H>)
    });
    radio.method("stopAdvertising", |_| done::<H>(H::Ble::stop_advertising()));
    radio.method("txPower", |_| Ok(decibels::<H>(H::Ble::tx_power())));
    radio.method("define", |call| {
        let attribute = Attribute {
            kind: number::<H>(call, 1) as u8,
            uuid: bytes::<H>(call, 2),
            detail: number::<H>(call, 3) as u16,
        };
        match H::Ble::define(number::<H>(call, 0) as u16, &attribute) {
            Err(Errno::UNSUPPORTED) => {
                let message = "a secure characteristic needs CONFIG_GUST_BLE_PAIRING";
                Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
            }
            result => done::<H>(result),
        }
    });
    radio.method("publish", |call| {
        done::<H>(H::Ble::publish(number::<H>(call, 0) as u16, number::<H>(call, 1) as u16))
    });
    radio.method("withdraw", |call| {
        H::Ble::withdraw(number::<H>(call, 0) as u16);
        Ok(H::Value::undefined())
    });
    radio.method("answer", |call| {
        let (request, error) = (number::<H>(call, 0), number::<H>(call, 1) as u8);
        Ok(H::Value::boolean(H::Ble::answer(request, error, bytes::<H>(call, 2))))
    });
    radio.method("send", |call| {
        let (peer, attribute) = (number::<H>(call, 0) as u8, number::<H>(call, 1) as u16);
        let is_sent = H::Ble::send(peer, attribute, call.arg(2).is_truthy(), bytes::<H>(call, 3));
        Ok(H::Value::boolean(is_sent))
    });
    radio.method("mtu", |call| Ok(H::Value::int(H::Ble::mtu(number::<H>(call, 0) as u8).into())));
    radio.method("rssi", |call| Ok(decibels::<H>(H::Ble::rssi(number::<H>(call, 0) as u8))));
    radio.method("disconnect", |call| {
        H::Ble::disconnect(number::<H>(call, 0) as u8);
        Ok(H::Value::undefined())
    });
    radio
}

#[inline(never)]
fn number<H: Host>(call: &Call<H>, index: usize) -> u32 {
    args::wrapped(call.arg(index)).unwrap_or(0)
}

#[inline(never)]
fn bytes<'a, H: Host>(call: &Call<'a, H>, index: usize) -> &'a Bytes {
    contents(call.arg(index))
}

fn decibels<H: Host>(measured: gust_hal::Result<i8>) -> H::Value {
    measured.map_or_else(|_| H::Value::undefined(), |dbm| H::Value::int(dbm.into()))
}

fn done<H: Host>(result: gust_hal::Result) -> Result<H::Value> {
    result.map(|()| H::Value::undefined()).map_err(failed::<H>)
}

fn failed<H: Host>(errno: Errno) -> Thrown {
    if errno == NO_STORAGE {
        let message = "the volume for Bluetooth bonds did not mount; erase it, or turn CONFIG_GUST_BLE_BONDS off";
        return errors::throw::<H>(ErrorKind::System, &[message]);
    }
    errors::driver_failed::<H>("Bluetooth", "the controller", errno)
}

fn start<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if handles::owner_of::<H>(resource::BLUETOOTH.of(0)).is_none() {
        let behaviour = const {
            &Behaviour {
                deliver: deliver::<H>,
                is_heard: |_| Ok(H::Ble::is_reachable()),
                name_key: "name",
            }
        };
        handles::open::<H>(call.this, resource::BLUETOOTH.of(0), behaviour)?;
    }
    let identity = H::Ble::start(H::runtime().services.ble.address.get()).map_err(failed::<H>)?;
    call.this.put("isRandom", H::Value::boolean(identity.is_random));
    buffer::from_slice::<H>(&identity.address)
}

fn deliver<H: Host>(radio: &H::Value, _: Resource, _: Event) -> Result {
    match next_event::<H>()? {
        Some(args) => events::dispatch_property::<H>(radio, "onevent", &args),
        None => Ok(()),
    }
}

/// Not inlined, so that the data has left the stack by the time script code runs.
#[inline(never)]
fn next_event<H: Host>() -> Result<Option<[H::Value; 6]>> {
    let mut data = [0; MAX_VALUE];
    let Some(event) = H::Ble::next_event(&mut data) else {
        return Ok(None);
    };
    let data = match data.get(..event.length) {
        Some(data @ [_, ..]) => buffer::from_slice::<H>(data)?,
        _ => H::Value::undefined(),
    };
    Ok(Some([
        H::Value::int(event.kind.into()),
        H::Value::int(event.peer.into()),
        H::Value::int(event.attribute.into()),
        H::Value::int(event.value.into()),
        H::Value::uint(event.request),
        data,
    ]))
}
