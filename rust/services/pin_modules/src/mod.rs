//! `arduino101_pins` and `k64f_pins`.

use gust_core::cache;
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::pin_modules::cached;

fn layout<H: Host>(name: &str) -> Result<H::Value> {
    let make = || cache::run_own::<H>("pin_modules.js", H::Value::undefined());
    cache::once::<H>(cached::PIN_MODULES, make)?.get(name)
}

pub(crate) fn arduino_101<H: Host>() -> Result<H::Value> {
    layout::<H>("arduino101")
}

pub(crate) fn k64f<H: Host>() -> Result<H::Value> {
    layout::<H>("k64f")
}
