//! `require('dns')`.

mod advertise;
mod lookup;

use core::cell::RefCell;

use gust_core::classes::is_object;
use gust_core::members::{enumerable, table};
use gust_core::{Service, cache, errors};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::dns::cached;
use crate::sockets::driver::Family;

/// The device's name, while it has one.
#[derive(Default)]
pub struct State(RefCell<gust_mdns::Responder>);

impl<H: Host> Service<H> for State {}

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::DNS, || {
        let dns = H::Value::object();
        table![
            enumerable("lookup", lookup::with_callback::<H>),
            enumerable("advertise", advertise::advertise::<H>)
        ]
        .define(&dns);
        dns.put("promises", promises::<H>()?);
        dns.put("NOTFOUND", H::Value::string("ENOTFOUND"));
        Ok(dns)
    })
}

/// `dns.promises`.
pub fn promises<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::DNS_PROMISES, || {
        let promises = H::Value::object();
        promises.method("lookup", lookup::with_promise::<H>);
        Ok(promises)
    })
}

/// The family in `{family}`, or given by itself. `None` is either.
#[inline(never)]
fn family<H: Host>(options: &H::Value) -> Result<Option<Family>> {
    let given = if is_object(options) { options.get("family")? } else { options.clone() };
    match (given.as_small_int(), given.to_name().as_str()) {
        (Some(4), _) | (_, "IPv4") => Ok(Some(Family::V4)),
        (Some(6), _) | (_, "IPv6") => Ok(Some(Family::V6)),
        (number, _) if number == Some(0) || given.is_nullish() => Ok(None),
        _ => Err(errors::must_be::<H>("dns: the family", "0, 4 or 6")),
    }
}
