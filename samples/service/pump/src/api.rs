//! What scripts call.

use gust_core::errors::{self, ErrorKind};
use gust_core::{args, cache, handles, timers};
use gust_engine::{Result, Value, ValueExt};

use super::State;
use super::driver::Motor;
use crate::ids::pump::{cached, resource};
use crate::{Call, Host};

fn state<H: Host>() -> &'static State<H> {
    &H::runtime().services.pump
}

pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::MODULE, || {
        let pump = H::Value::object();
        pump.method("dose", dose::<H>);
        pump.method("left", |_| Ok(H::Value::uint(state::<H>().ration.borrow().left(H::now()))));
        Ok(pump)
    })
}

fn dose<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let label = "pump.dose: the amount";
    let amount = u32::try_from(args::integer::<H>(call.arg(0), label)?)
        .map_err(|_| errors::out_of_range::<H>(label))?;
    let done = args::function::<H>(call.arg(1), "pump.dose: the callback")?;
    if state::<H>().dose.borrow().is_some() {
        return Err(errors::throw::<H>(ErrorKind::InvalidAccess, &["pump.dose: the pump is busy"]));
    }
    let end = state::<H>().ration.borrow_mut().take(amount, H::now()).ok_or_else(|| {
        let message = "pump.dose: that is more than is left of today's water";
        errors::throw::<H>(ErrorKind::Range, &[message])
    })?;

    let finish = H::Value::function(|call| match stop::<H>() {
        Some(done) => done.call(call.undefined, &[]),
        None => Ok(H::Value::undefined()),
    });
    // Listed before it starts, so that it is stopped even if the run dies a line later.
    let handle = handles::claim::<H>(resource::MOTOR.of(0))?;
    state::<H>().dose.replace(Some((handle, done.clone())));
    H::Motor::set_running(true)
        .map_err(|errno| errors::driver_failed::<H>("pump.dose", "the motor", errno))
        .and_then(|()| timers::call_at::<H>(&finish, end))
        .inspect_err(|_| _ = stop::<H>())?;
    Ok(H::Value::undefined())
}

/// Stops the motor, and gives the callback of its dose.
fn stop<H: Host>() -> Option<H::Value> {
    let (handle, done) = state::<H>().dose.take()?;
    handles::release::<H>(handle);
    Some(done)
}
