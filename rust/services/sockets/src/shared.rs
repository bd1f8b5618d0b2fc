//! The natives that all the network modules share.
//!
//! A socket belongs to a plain object of their JavaScript, its *owner*, which has the socket's number
//! in its tag. The owner's `ready(readiness)` is called when there is something to do, and the run
//! stays alive while its `wanted` is not 0.

use gust_core::errors::{self, ErrorKind};
use gust_core::handles::Behaviour;
use gust_core::{buffer, cache, event_loop, events};
use gust_engine::{Result, Thrown, Value, ValueExt};
use gust_hal::posix::Code;

use super::address;
use super::driver::{Family, Net};
use crate::Host;
use crate::ids::sockets::cached;

pub fn behaviour<H: Host>() -> &'static Behaviour<H> {
    const {
        &Behaviour {
            // As a task, it cannot overtake the events that earlier calls have put off.
            deliver: |owner, _, event| {
                event_loop::defer::<H>(&owner.get("ready")?, owner, &[H::Value::uint(event.value)])
            },
            is_heard: |owner| Ok(owner.get("wanted")?.is_truthy()),
            name_key: "name",
        }
    }
}

/// The exports of `sockets.js`, which has these natives among them.
pub fn shared<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SOCKETS, || {
        let native = H::Value::object();
        native.put("errors", errors::classes::<H>()?);
        native.method("isIP", |call| {
            let version = |address| if Family::of(address) == Family::V4 { 4 } else { 6 };
            Ok(H::Value::int(address::parse(call.arg(0)).map_or(0, version)))
        });
        native.method("ownAddress", |call| {
            Ok(H::Net::address(family(call.arg(0)))
                .map_or_else(H::Value::undefined, address::string))
        });
        native.method("bytes", |call| buffer::bytes::<H>(call.arg(0), "the data"));
        native.method("error", |call| {
            let name = call.arg(0).to_name();
            let code = Code::ALL.iter().find(|code| code.name() == name.as_str());
            errors::posix::<H>(*code.unwrap_or(&Code::Io), &call.arg(1).to_name(), "")
        });
        native.method("defer", |call| {
            event_loop::defer::<H>(call.arg(0), call.arg(1), call.rest(2))?;
            Ok(H::Value::undefined())
        });
        // Only the modules' own code is running when they call this, so each listener gets a turn.
        native.method("dispatch", |call| {
            match call.arg(1).to_name().as_str() {
                "error" => events::dispatch_error::<H>(call.arg(0), call.arg(2).clone()),
                name => events::dispatch::<H>(call.arg(0), name, call.rest(2)),
            }?;
            Ok(H::Value::undefined())
        });
        #[cfg(any(CONFIG_GUST_DGRAM, CONFIG_GUST_NET))]
        super::owned::install::<H>(&native);
        cache::run_own::<H>("sockets.js", native)
    })
}

/// 6 is IPv6, and anything else IPv4.
pub fn family<V: Value>(version: &V) -> Family {
    if version.as_number() == Some(6.0) { Family::V6 } else { Family::V4 }
}

/// Throws for a call of the stack that failed. `subject` is an address, if there is one.
#[cold]
#[inline(never)]
pub fn throw<H: Host>(code: Code, operation: &str, subject: &str) -> Thrown {
    if code == Code::FamilyUnsupported {
        let problem =
            ": this build lacks that address family; see CONFIG_NET_IPV4 and CONFIG_NET_IPV6";
        return errors::throw::<H>(ErrorKind::NotSupported, &[operation, problem]);
    }
    errors::posix::<H>(code, operation, subject).map_or_else(|thrown| thrown, Value::throw)
}
