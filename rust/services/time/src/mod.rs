//! `require('time')`.

#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub(crate) mod controls;
pub mod driver;
#[cfg(all(CONFIG_GUST_TIME_SYNC, CONFIG_GUST_SOCKETS))]
mod sync;

use core::cell::Cell;

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::members::{Which, enumerable, getters, table};
use gust_core::{Call, Service, cache, report};
use gust_engine::{Builtin, Result, Value, ValueExt};
use gust_hal::Errno;
use gust_time::Zone;

use self::driver::Calendar;
#[cfg(all(CONFIG_GUST_TIME_SYNC, CONFIG_GUST_SOCKETS))]
use self::sync::sync;
use crate::Host;
use crate::ids::time::cached;

/// The start of the year 10000.
const END_OF_TIME: f64 = 253_402_300_800_000.0;

/// The zone of one run.
#[derive(Default)]
pub struct State(Cell<Zone>);

impl<H: Host> Service<H> for State {}

/// The milliseconds by which local time is ahead, at a time of `Date`, or at a local one.
pub fn zone_offset<H: Host>(time: f64, is_local: bool) -> i32 {
    let (zone, time) = (H::runtime().services.time.0.get(), time as i64);
    1000 * if is_local { zone.offset_of_local(time) } else { zone.offset_at(time) }
}

/// The module.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::TIME, || {
        let time = H::Value::object();
        let members = table![
            enumerable::<H>("set", |call, _| {
                adopt::<H>(milliseconds::<H>(call.arg(0), "time.set: the time")?);
                Ok(H::Value::undefined())
            }),
            getters::<H>("isSet", |_, _| Ok(H::Value::boolean(H::Calendar::is_set()))),
            enumerable("setZone", set_zone::<H>),
            enumerable("sync", sync::<H>),
        ];
        members.define(&time);
        Ok(time)
    })
}

#[inline(never)]
fn milliseconds<H: Host>(value: &H::Value, label: &str) -> Result<i64> {
    let time = match value.as_number() {
        Some(number) => number,
        None if matches!(value.builtin(), Builtin::Date) => value.coerce_to_number()?,
        None => return Err(errors::must_be::<H>(label, "a Date, or milliseconds since 1970")),
    };
    if !(0.0..END_OF_TIME).contains(&time) {
        return Err(errors::throw::<H>(
            ErrorKind::Range,
            &[label, " must be in the years 1970 to 9999"],
        ));
    }
    Ok(time as i64)
}

/// Sets the clock. That holds even if the RTC fails, so a failure is only a warning.
#[inline(never)]
fn adopt<H: Host>(time: i64) {
    H::Calendar::set(time);
    match H::Calendar::write_rtc((time + 500) / 1000) {
        Ok(()) | Err(Errno::NO_DEVICE) => {}
        Err(Errno(number)) => report::warn::<H>(&[
            "the RTC did not take the time (errno ",
            Decimal::new(number.into()).as_str(),
            "), so a reset will lose it",
        ]),
    }
}

fn set_zone<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (label, expected) =
        ("time.setZone: the zone", "a POSIX TZ string, such as 'CET-1CEST,M3.5.0,M10.5.0/3'");
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>(label, expected));
    }
    let text = call.arg(0).to_utf8()?;
    let zone = Zone::parse(text.as_bytes()).ok_or_else(|| {
        errors::throw::<H>(
            ErrorKind::Range,
            &[label, " '", &call.arg(0).to_name(), "' is not ", expected],
        )
    })?;
    H::runtime().services.time.0.set(zone);
    Ok(H::Value::undefined())
}

#[cfg(not(all(CONFIG_GUST_TIME_SYNC, CONFIG_GUST_SOCKETS)))]
fn sync<H: Host>(_: &Call<H>, _: Which) -> Result<H::Value> {
    let problem = "time.sync needs CONFIG_GUST_TIME_SYNC, and a network";
    gust_core::promise::attempt(&|_| Err(errors::throw::<H>(ErrorKind::NotSupported, &[problem])))
}
