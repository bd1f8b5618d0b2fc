//! `require('pwm')`.
//!
//! The handle table lists channels that are being driven, and not the objects that drive them, so
//! a channel can be opened any number of times, and runs on when its object has been collected.

pub mod driver;

use gust_core::args::{self, Options};
use gust_core::errors::{self, ErrorKind};
use gust_core::pins::{self, Mapping};
use gust_core::{Service, cache, handles, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::{Line, Named};
use gust_hal::{Handle, Resource};

use self::driver::{Pwm, Wave};
use crate::ids::pwm::{cached, class, resource};
use crate::{Call, Host};

/// In the tag, above the line.
const INVERTED: u32 = 1 << 16;
/// Holds the period in milliseconds that the devicetree gives, if it does.
const DEFAULT_PERIOD_KEY: &str = "_period";

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::PWM, || {
        let pwm = H::Value::object();
        pwm.method("open", open::<H>);
        Ok(pwm)
    })
}

/// The channel behind an open pin.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub fn line_of<V: Value>(handle: &V) -> Option<Line> {
    tags::state(handle, class::PWM_PIN).map(pins::unpack)
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::object();
    prototype.method("setCycles", |call| set::<H>(call, Unit::Cycles));
    prototype.method("setMilliseconds", |call| set::<H>(call, Unit::Milliseconds));
    prototype.method("write", |call| {
        tags::open_state::<H>(call.this, class::PWM_PIN, "pwm: write")?;
        let options = Options::<H>::new(call.arg(0), "pwm: write")?;
        let timing = timing(&options, call.this)?
            .ok_or_else(|| options.must_be("two of period, pulseWidth and dutyCycle", "given"))?;
        drive::<H>(call.this, timing, Unit::Milliseconds)
    });
    prototype.method("stop", |call| {
        stop::<H>(pins::unpack(tags::open_state::<H>(call.this, class::PWM_PIN, "pwm: stop")?));
        Ok(H::Value::undefined())
    });
    prototype.method("close", |call| {
        if let Some(state) = tags::state(call.this, class::PWM_PIN) {
            stop::<H>(pins::unpack(state));
        }
        handles::close_this::<H>(call, class::PWM_PIN)
    });
    Ok(prototype)
}

fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::lenient(call.arg(0), "pwm.open");
    let name = pins::argument(call.arg(0), &options, "pin channel")?;
    let pin =
        pins::resolve(H::Pwm::namespace(), &name, Mapping::from_options(&options)?, &options)?;
    let inverted = options.boolean("reversePolarity")?.unwrap_or(pin.defaults.inverted);
    cycles_per_millisecond::<H>(pin.line)?;

    let handle = H::Value::instance_of(&cache::once::<H>(cached::PWM_PIN, prototype::<H>)?);
    tags::mark(&handle, class::PWM_PIN, pins::pack(pin.line) | if inverted { INVERTED } else { 0 });
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::named::<H>(crate::emulated::Terminal::Pwm(pin.line), &name);
    pins::describe::<H>(&handle, name, pin.is_system_name);
    handle.put_readonly("reversePolarity", H::Value::boolean(inverted));
    for key in ["period", "pulseWidth", "dutyCycle"] {
        handle.put_readonly(key, H::Value::undefined());
    }
    if pin.defaults.period != 0 {
        handle
            .put_hidden(DEFAULT_PERIOD_KEY, H::Value::number(f64::from(pin.defaults.period) / 1e6));
    }
    if let Some(timing) = timing(&options, &handle)? {
        drive::<H>(&handle, timing, Unit::Milliseconds)?;
    }
    Ok(handle)
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Cycles,
    Milliseconds,
}

#[derive(Clone, Copy)]
struct Timing {
    period: f64,
    pulse: f64,
    /// As the script gave it, so that it reads back without rounding.
    duty: Option<f64>,
}

impl Timing {
    fn is_possible(self) -> bool {
        (0.0..=self.period).contains(&self.pulse) && self.period.is_finite()
    }
}

/// The timing that two of the options give, counting the devicetree's period as one.
fn timing<H: Host>(options: &Options<H>, handle: &H::Value) -> Result<Option<Timing>> {
    let (period, pulse, duty) =
        (options.number("period")?, options.number("pulseWidth")?, options.number("dutyCycle")?);
    let period = match (period, pulse, duty) {
        (None, Some(_), None) | (None, None, Some(_)) => {
            handle.get(DEFAULT_PERIOD_KEY)?.as_number()
        }
        _ => period,
    };
    let timing = match (period, pulse, duty) {
        (Some(period), Some(pulse), _) => Timing { period, pulse, duty: None },
        (Some(period), None, Some(percent)) => {
            Timing { period, pulse: period * (percent / 100.0), duty }
        }
        (None, Some(pulse), Some(percent)) => {
            Timing { period: pulse / (percent / 100.0), pulse, duty }
        }
        _ => return Ok(None),
    };
    if !timing.is_possible()
        || timing.period == 0.0
        || timing.duty.is_some_and(|duty| !(0.0..=100.0).contains(&duty))
    {
        return Err(options.refuse(
            ErrorKind::InvalidAccess,
            "the pulse",
            "within a period above 0",
        ));
    }
    Ok(Some(timing))
}

fn set<H: Host>(call: &Call<H>, unit: Unit) -> Result<H::Value> {
    tags::open_state::<H>(call.this, class::PWM_PIN, "pwm: set")?;
    let read = |index, label| {
        let number = args::number::<H>(call.arg(index), label)?;
        Ok(if unit == Unit::Cycles && (0.0..=u32::MAX.into()).contains(&number) {
            f64::from(number as u32)
        } else {
            number
        })
    };
    let timing = Timing {
        period: read(0, "pwm: the period")?,
        pulse: read(1, "pwm: the pulse width")?,
        duty: None,
    };
    if !timing.is_possible() {
        return Err(errors::throw::<H>(
            ErrorKind::Range,
            &["pwm: the pulse width must be from 0 to the period"],
        ));
    }
    drive::<H>(call.this, timing, unit)
}

fn cycles_per_millisecond<H: Host>(line: Line) -> Result<f64> {
    let rate = H::Pwm::cycles_per_second(line)
        .map_err(|errno| pins::failed::<H, H::Pwm>("pwm", line.controller, errno))?;
    Ok(f64::from(rate) / 1e3)
}

fn drive<H: Host>(handle: &H::Value, timing: Timing, unit: Unit) -> Result<H::Value> {
    // Looked at last, since a getter among the options may have closed the pin.
    let state = tags::open_state::<H>(handle, class::PWM_PIN, "pwm: write")?;
    let (line, inverted) = (pins::unpack(state), state & INVERTED != 0);
    let rate = cycles_per_millisecond::<H>(line)?;
    let (to_cycles, per_millisecond) = if unit == Unit::Cycles { (1.0, rate) } else { (rate, 1.0) };
    let [period, pulse] = [timing.period, timing.pulse].map(|time| time * to_cycles + 0.5);
    if period > u32::MAX.into() {
        return Err(errors::out_of_range::<H>("pwm: the period"));
    }
    let wave = Wave { period: period as u32, pulse: pulse as u32, inverted };

    let resource = Channels::resource(line, wave);
    let running = listed::<H>(line);
    let listing = running.map_or_else(|| handles::claim::<H>(resource), Ok)?;
    if let Err(errno) = apply::<H>(line, wave) {
        if running.is_none() {
            H::with_mailbox(|mailbox| mailbox.close(listing));
        }
        return Err(pins::failed::<H, H::Pwm>("pwm: set", line.controller, errno));
    }
    H::with_mailbox(|mailbox| mailbox.update(listing, resource));

    let duty = if timing.period > 0.0 { timing.pulse * 100.0 / timing.period } else { 0.0 };
    handle.put_readonly("period", H::Value::number(timing.period / per_millisecond));
    handle.put_readonly("pulseWidth", H::Value::number(timing.pulse / per_millisecond));
    handle.put_readonly("dutyCycle", H::Value::number(timing.duty.unwrap_or(duty)));
    Ok(H::Value::undefined())
}

fn apply<H: Host>(line: Line, wave: Wave) -> gust_hal::Result {
    H::Pwm::set(line, wave)?;
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::modulated::<H>(line, wave);
    Ok(())
}

fn listed<H: Host>(wanted: Line) -> Option<Handle> {
    H::with_mailbox(|mailbox| {
        let mut resources = mailbox.resources();
        resources.find_map(|(handle, resource)| {
            (resource.kind == resource::CHANNEL && Channels::line(resource) == wanted)
                .then_some(handle)
        })
    })
}

fn stop<H: Host>(line: Line) {
    if let Some(handle) = listed::<H>(line) {
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        crate::emulated::stopped::<H>(line);
        handles::release::<H>(handle);
    }
}

/// The channels that are being driven.
#[derive(Default)]
pub struct Channels;

impl Channels {
    /// Beside the number of the line, in the part of a resource.
    const INVERTED: u8 = 0x80;

    fn resource(line: Line, wave: Wave) -> Resource {
        let part = line.number | if wave.inverted { Self::INVERTED } else { 0 };
        Resource { part, ..resource::CHANNEL.of(line.controller).with(wave.period) }
    }

    fn line(resource: Resource) -> Line {
        Line { controller: resource.unit, number: resource.part & !Self::INVERTED }
    }
}

impl<H: Host> Service<H> for Channels {
    /// Makes a channel inactive. The period stays, as its controller's other channels may share it.
    fn release(resource: Resource) {
        let inverted = resource.part & Self::INVERTED != 0;
        // The driver has accepted this period before, and there is nothing else to try.
        let _ =
            H::Pwm::set(Self::line(resource), Wave { period: resource.detail, pulse: 0, inverted });
    }
}
