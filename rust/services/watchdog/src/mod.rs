//! `require('watchdog')`.

pub mod driver;
pub mod model;

use core::cell::Cell;

use gust_core::errors::{self, ErrorKind};
use gust_core::{Service, args, cache, handles};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::{Errno, Resource};

use self::driver::Watchdog;
use crate::ids::watchdog::{cached, resource};
use crate::{Call, Host};

const LONGEST_TIMEOUT: i32 = 24 * 60 * 60 * 1000;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WATCHDOG, || {
        let watchdog = H::Value::object();
        watchdog.method("start", start::<H>);
        watchdog.method("feed", feed::<H>);
        Ok(watchdog)
    })
}

fn start<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let timeout = args::integer::<H>(call.arg(0), "watchdog.start: the timeout")?;
    if !(1..=LONGEST_TIMEOUT).contains(&timeout) {
        let message = "watchdog.start: the timeout must be from 1 to 86400000 milliseconds";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    let is_listed = &H::runtime().services.watchdog.is_listed;
    if !is_listed.get() {
        handles::claim::<H>(resource::WATCHDOG.of(0))?;
        is_listed.set(true);
    }
    match H::Watchdog::start(timeout as u32) {
        Ok(()) => Ok(H::Value::undefined()),
        Err(Errno::NO_DEVICE) => Err(errors::throw::<H>(
            ErrorKind::NotSupported,
            &["watchdog.start: there is no watchdog; give one the devicetree alias watchdog0"],
        )),
        Err(errno) => Err(errors::driver_failed::<H>("watchdog.start", "watchdog0", errno)),
    }
}

fn feed<H: Host>(_: &Call<H>) -> Result<H::Value> {
    if H::Watchdog::feed() {
        return Ok(H::Value::undefined());
    }
    Err(errors::throw::<H>(ErrorKind::InvalidAccess, &["watchdog.feed: call start() first"]))
}

/// `sim.watchdog`.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub(crate) fn controls<H: Host>() -> H::Value {
    let controls = H::Value::object();
    controls.method("timeLeft", |_| {
        Ok(H::Watchdog::time_left().map_or_else(H::Value::undefined, H::Value::uint))
    });
    controls
}

/// A run's hold on the watchdog.
#[derive(Default)]
pub struct Claim {
    is_listed: Cell<bool>,
}

impl<H: Host> Service<H> for Claim {
    fn release(_: Resource) {
        H::Watchdog::release();
    }
}
