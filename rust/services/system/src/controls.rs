//! `sim.system`.

use gust_core::args::{self, Options};
use gust_core::errors;
use gust_core::pins::{self, Mapping};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::board::Named;

use super::driver::{PinLevel, ResetReason, System};
use crate::{Call, Host};

pub fn object<H: Host>() -> H::Value {
    let controls = H::Value::object();
    controls.method("reset", reset::<H>);
    controls.method("driveWhileOff", drive_while_off::<H>);
    controls
}

fn reset<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let name = call.arg(0).to_name();
    match ResetReason::ALL.into_iter().find(|reason| reason.name() == name.as_str()) {
        Some(reason) => H::System::reset(reason),
        None if call.arg(0).is_undefined() => H::System::reset(ResetReason::Pin),
        None => Err(errors::must_be::<H>("sim.system.reset: the reason", "one of resetReason's")),
    }
}

fn drive_while_off<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::lenient(call.undefined, "sim.system.driveWhileOff");
    let line = pins::resolve(H::Gpio::namespace(), call.arg(0), Mapping::Any, &options)?.line;
    if !matches!(call.arg(1).kind(), Kind::Number | Kind::Boolean) {
        return Err(errors::must_be::<H>("sim.system.driveWhileOff: the level", "0 or 1"));
    }
    let label = "sim.system.driveWhileOff: the time";
    let after = args::index_or::<H>(call.arg(2), 0, i32::MAX as usize, label)?;
    H::System::drive_while_off(PinLevel { line, is_high: call.arg(1).is_truthy() }, after as u32);
    Ok(H::Value::undefined())
}
