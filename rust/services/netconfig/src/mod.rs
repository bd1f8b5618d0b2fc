//! `require('netconfig')`.

use gust_core::classes::elements;
use gust_core::errors::{self, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::members::{Which, methods, table};
use gust_core::{Call, args, cache, event_loop, events};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;

use crate::Host;
use crate::ids::netconfig::cached;
use crate::ids::sockets::resource;
use crate::sockets::driver::Net;
use crate::sockets::record::{Field, Record, USER, task};
use crate::sockets::{address, owned};

const WAS_UP: Field = 1;
/// The callbacks that wait for a lease.
const WAITING: Field = 2;

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    Ok(watcher::<H>()?.get(USER))
}

#[inline(never)]
fn watcher<H: Host>() -> Result<Record<H>> {
    let make = || {
        let netconfig = H::Value::instance_of(&events::prototype::<H>()?);
        let members = table![
            methods("setStaticIP", set_static_ip::<H>),
            methods("dhcp", dhcp::<H>),
            methods("setBleAddress", set_ble_address::<H>),
        ];
        members.define(&netconfig);
        let watcher = Record::<H>::private();
        watcher.set(USER, &netconfig);
        let behaviour = const {
            &Behaviour::<H> {
                deliver: |watcher, _, _| check_later(&Record::<H>(watcher.clone())),
                is_heard: |watcher| is_awaited(&Record::<H>(watcher.clone())),
                name_key: "name",
            }
        };
        handles::open::<H>(&watcher.0, resource::INTERFACE.of(0), behaviour)?;
        check_later(&watcher).map(|()| watcher.0)
    };
    cache::once::<H>(cached::NETCONFIG, make).map(Record)
}

/// A host build stays for a lease, or for the interface to come up, but not for it to go down.
fn is_awaited<H: Host>(watcher: &Record<H>) -> Result<bool> {
    let listeners = || events::count::<H>(&watcher.get(USER), &H::Value::string("netup"));
    Ok(watcher.has(WAITING) || !watcher.has(WAS_UP) && listeners()? > 0)
}

#[inline(never)]
fn check_later<H: Host>(watcher: &Record<H>) -> Result {
    watcher.later(task::<H>(|watcher, _| check(watcher)), &H::Value::undefined())
}

fn check<H: Host>(watcher: &Record<H>) -> Result {
    let (netconfig, is_up) = (watcher.get(USER), H::Net::is_up());
    if is_up != watcher.has(WAS_UP) {
        watcher.set_flag(WAS_UP, is_up);
        events::dispatch::<H>(&netconfig, if is_up { "netup" } else { "netdown" }, &[])?;
    }
    let Some(lease) = H::Net::lease() else {
        return Ok(());
    };
    let text = |part: core::net::Ipv4Addr| address::string(part.into());
    let parts = [text(lease.address), text(lease.subnet), text(lease.gateway)];
    elements(&watcher.take(WAITING))
        .try_for_each(|callback| event_loop::defer::<H>(&callback, &netconfig, &parts))
}

fn set_static_ip<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let address = address::parse(call.arg(0));
    let address = address.ok_or_else(|| errors::must_be::<H>("the address", "an IP address"))?;
    match H::Net::set_address(address) {
        Err(code @ Code::FamilyUnsupported) => Err(owned::throw::<H>(code, "setStaticIP", "")),
        result => Ok(H::Value::boolean(result.is_ok())),
    }
}

fn dhcp<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let callback = args::function::<H>(call.arg(0), "dhcp: the callback")?;
    H::Net::start_dhcp().map_err(|_| {
        errors::throw::<H>(ErrorKind::NotSupported, &["dhcp needs CONFIG_NET_DHCPV4"])
    })?;
    let watcher = watcher::<H>()?;
    watcher.push(WAITING, callback);
    check_later(&watcher).map(|()| H::Value::undefined())
}

fn set_ble_address<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let _address = parse_ble_address(call.arg(0).to_name().as_bytes()).ok_or_else(|| {
        errors::must_be::<H>("setBleAddress: the address", "like 'C0:11:22:33:44:55'")
    })?;
    #[cfg(CONFIG_GUST_BLE)]
    crate::ble::set_address::<H>(_address);
    Ok(H::Value::undefined())
}

fn parse_ble_address(text: &[u8]) -> Option<[u8; 6]> {
    let (mut address, mut pairs) = ([0; 6], text.split(|&byte| byte == b':'));
    for byte in &mut address {
        let digit = |digit: u8| char::from(digit).to_digit(16);
        let &[high, low] = pairs.next()? else {
            return None;
        };
        *byte = (digit(high)? << 4 | digit(low)?) as u8;
    }
    pairs.next().is_none().then_some(address)
}

#[cfg(test)]
mod tests {
    use super::parse_ble_address;

    #[test]
    fn a_bluetooth_address_is_six_pairs_of_digits() {
        assert_eq!(parse_ble_address(b"C0:11:22:33:44:fe"), Some([0xc0, 17, 34, 51, 68, 0xfe]));
        for bad in ["", "C0:11:22:33:44", "C0:11:22:33:44:55:", "C01:1:22:33:44:55"] {
            assert_eq!(parse_ble_address(bad.as_bytes()), None, "{bad}");
        }
    }
}
