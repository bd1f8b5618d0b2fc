//! `sim.rtc`: the emulated board's RTC.

use gust_core::errors;
use gust_engine::{Kind, Value, ValueExt};

use super::driver::Calendar;
use crate::Host;

/// The object.
pub fn controls<H: Host>() -> H::Value {
    let rtc = H::Value::object();
    rtc.method("read", |_| {
        let time = H::Calendar::read_rtc().map(|seconds| H::Value::number(seconds as f64 * 1e3));
        Ok(time.unwrap_or_else(|_| H::Value::null()))
    });
    rtc.method("set", |call| {
        if call.arg(0).kind() == Kind::Null {
            H::Calendar::drain_rtc();
        } else {
            let time = super::milliseconds::<H>(call.arg(0), "sim.rtc.set: the time")?;
            H::Calendar::write_rtc(time / 1000)
                .map_err(|errno| errors::driver_failed::<H>("sim.rtc.set", "rtc", errno))?;
        }
        Ok(H::Value::undefined())
    });
    rtc.method("setBroken", |call| {
        H::Calendar::break_rtc(call.arg(0).is_truthy());
        Ok(H::Value::undefined())
    });
    rtc.method("boot", |_| {
        H::Calendar::unset();
        H::Calendar::restore();
        Ok(H::Value::undefined())
    });
    rtc
}
