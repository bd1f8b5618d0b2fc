//! `dns.lookup`, with a callback or a promise.

use gust_core::members::Which;
use gust_core::{Call, args, errors, event_loop, promise};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::sockets::driver::Family;
use crate::sockets::record::{Field, Record, task};
use crate::sockets::script::{property, without_callback};
use crate::sockets::{address, search};

const HOST: Field = 1;
const CALLBACK: Field = 2;
const PLEDGE: Field = 3;
const WANTS_ALL: Field = 4;
/// A search for IPv6 is to follow the one for IPv4, whatever that finds.
const GOES_ON: Field = 5;
const FOUND: Field = 6;

pub fn with_callback<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let lookup = Record::<H>::private();
    lookup.set(CALLBACK, args::function::<H>(callback, "dns.lookup: the callback")?);
    start(&lookup, &call).map(|()| H::Value::undefined())
}

pub fn with_promise<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let lookup = Record::<H>::private();
    let (promise, pledge) = promise::pending()?;
    lookup.set(PLEDGE, &pledge);
    start(&lookup, call).map(|()| promise)
}

#[inline(never)]
fn start<H: Host>(lookup: &Record<H>, call: &Call<H>) -> Result {
    let (host, options) = (call.arg(0), call.arg(1));
    if !(host.is_string() && host.is_truthy()) {
        return Err(errors::must_be::<H>(
            "dns.lookup: the host name",
            "a string that is not empty",
        ));
    }
    let (family, wants_all) = (super::family::<H>(options)?, property(options, "all")?.is_truthy());
    let goes_on = wants_all && family.is_none() && address::parse(host).is_none();
    lookup.set(HOST, host);
    lookup.set_flag(WANTS_ALL, wants_all);
    lookup.set_flag(GOES_ON, goes_on);
    ask(lookup, if goes_on { Some(Family::V4) } else { family })
}

#[inline(never)]
fn ask<H: Host>(lookup: &Record<H>, family: Option<Family>) -> Result {
    search::start(&lookup.get(HOST), family, lookup, &task::<H>(|lookup, it| answer(lookup, it)))
}

fn answer<H: Host>(lookup: &Record<H>, outcome: &H::Value) -> Result {
    let family = address::parse(outcome).map(|it| H::Value::int(if it.is_ipv4() { 4 } else { 6 }));
    if let Some(family) = &family {
        let found = H::Value::object();
        found.put("address", outcome.clone());
        found.put("family", family.clone());
        lookup.push(FOUND, &found);
    }
    if lookup.take(GOES_ON).is_truthy() {
        return ask(lookup, Some(Family::V6));
    }
    let (callback, nothing) = (lookup.get(CALLBACK), H::Value::undefined());
    let reply = |args: &[H::Value], result: &dyn Fn() -> Result<H::Value>| {
        if callback.is_undefined() {
            return promise::settle(&lookup.take(PLEDGE), result());
        }
        event_loop::dispatch::<H>(&callback, &nothing, args);
        Ok(())
    };
    match (lookup.has(FOUND), family) {
        (true, Some(family)) if !lookup.has(WANTS_ALL) => {
            reply(&[H::Value::null(), outcome.clone(), family], &|| Ok(lookup.element(FOUND, 0)))
        }
        (true, _) => reply(&[H::Value::null(), lookup.get(FOUND)], &|| Ok(lookup.get(FOUND))),
        (false, _) => {
            outcome.put("syscall", H::Value::string("getaddrinfo"));
            outcome.put("hostname", lookup.get(HOST));
            reply(core::slice::from_ref(outcome), &|| Err(outcome.clone().throw()))
        }
    }
}
