//! `require('iot-sensors')`. `sensors.js` has the classes and their life cycle, and samples here.

pub mod driver;

use gust_core::{args, cache, pins, report};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::Errno;
use gust_hal::board::Named;

use self::driver::{CHANNELS, Channel, Sensors};
use crate::ids::sensors::cached;
use crate::{Call, Host};

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SENSORS, || {
        let native = H::Value::object();
        native.put("count", H::Value::uint(H::Sensors::namespace().controllers.len() as u32));
        native.method("names", |call| {
            let controller =
                H::Sensors::namespace().controllers.get(usize::from(sensor::<H>(call)?));
            Ok(H::Value::string(controller.map_or("", |controller| controller.names.0)))
        });
        native.method("channels", channels::<H>);
        native.method("fetch", fetch::<H>);
        native.method("values", values::<H>);
        native.method("requestRate", |call| {
            let hertz = args::integer::<H>(call.arg(2), "the frequency")?;
            if let Some(channel) = Channel::named(&call.arg(1).to_name()) {
                H::Sensors::request_rate(sensor::<H>(call)?, channel, hertz as u32);
            }
            Ok(H::Value::undefined())
        });
        native.method("warn", |call| {
            report::warn::<H>(&[&call.arg(0).to_utf8()?]);
            Ok(H::Value::undefined())
        });
        native.method("errorClasses", |_| gust_core::errors::classes::<H>());
        cache::run_own::<H>("sensors.js", native)
    })
}

fn sensor<H: Host>(call: &Call<H>) -> Result<u8> {
    Ok(args::index_or::<H>(call.arg(0), 0, 255, "the sensor")? as u8)
}

/// `channels(sensor)`: the names of those it has. Zephyr has no list, so each is asked for.
fn channels<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let sensor = sensor::<H>(call)?;
    let names = H::Value::array();
    for (index, name) in (0..).zip(CHANNELS.each()) {
        // Any other failure shows in `start()`.
        if !matches!(
            H::Sensors::value(sensor, Channel(index)),
            Err(Errno::UNSUPPORTED | Errno::INVALID | Errno::NO_DEVICE)
        ) {
            names.push(&H::Value::string(str::from_utf8(name).unwrap_or_default()));
        }
    }
    // A driver that answers to everything ignores the channel, and the script has to name it.
    Ok(if names.array_length() == Some(Channel::COUNT as u32) { H::Value::array() } else { names })
}

/// Gives `None` for the errors by which drivers say that they have no new sample yet.
fn if_ready<H: Host, T>(sensor: u8, outcome: gust_hal::Result<T>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Errno::BUSY | Errno::TIMED_OUT | Errno::NO_DATA) => Ok(None),
        Err(errno) => Err(pins::failed::<H, H::Sensors>("sampling", sensor, errno)),
    }
}

/// `fetch(sensor)`: has the driver take a sample, and says whether there was a new one.
fn fetch<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let sensor = sensor::<H>(call)?;
    Ok(H::Value::boolean(if_ready::<H, _>(sensor, H::Sensors::fetch(sensor))?.is_some()))
}

/// `values(sensor, names)`: those channels of the latest sample, or `undefined` if any is not ready.
fn values<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let sensor = sensor::<H>(call)?;
    let values = H::Value::array();
    for index in 0..call.arg(1).array_length().unwrap_or(0) {
        let channel = Channel::named(&call.arg(1).get_index(index)?.to_name());
        let value = channel.ok_or(Errno::UNSUPPORTED).and_then(|channel| {
            Ok(H::Sensors::value(sensor, channel)? as f64 / channel.micros_per_unit())
        });
        match if_ready::<H, _>(sensor, value)? {
            Some(value) => values.push(&H::Value::number(value)),
            None => return Ok(H::Value::undefined()),
        }
    }
    Ok(values)
}
