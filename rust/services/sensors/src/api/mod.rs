//! The sensor classes, and how each chooses its chip.

mod object;
mod words;

use alloc::string::String;

use gust_core::args::Options;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::{self, Table, synonyms, table};
use gust_core::{cache, events, pins, report, require};
use gust_engine::{Grow, Property, Result, Thrown, Value, ValueExt};
use gust_hal::board::Named;
use object::Record;
use words::{Word, Words};

use super::model::{Chips, Field, KINDS, Kind, Life, chip_named};
use crate::ids::sensors::cached;
use crate::sensors::driver::{CHANNELS, Channel};
use crate::{Call, Host};

fn chips<H: Host>() -> &'static Chips {
    &H::runtime().services.sensors
}

fn chip_name<H: Host>(chip: u8) -> &'static str {
    pins::controller_name(H::Sensors::namespace(), chip)
}

fn text<V: Value>(name: &[u8]) -> V {
    V::string(str::from_utf8(name).unwrap_or_default())
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SENSORS, || {
        H::Value::if_room(chips::<H>().prepare::<H::Sensors>())?;
        let module = H::Value::instance_of(&events::prototype::<H>()?);
        let (base, words) = (H::Value::object(), Words::<H>::get()?);
        for handler in Word::HANDLERS {
            words.define(&base, handler, &H::Value::null(), Property::Plain)?;
        }
        shared_members::<H>().define(&base);
        for (number, kind) in (0..).zip(&KINDS) {
            let class = H::Value::constructor(construct::<H>);
            let prototype = H::Value::instance_of(&base);
            require::number_function(&class, number);
            members::join_class(kind.names.first(), &class, &prototype);
            if kind.names.0 == "Accelerometer" {
                prototype.put_readonly("includesGravity", H::Value::boolean(true));
            }
            for name in kind.names.each() {
                module.define_by(&text(name), &class, Property::Plain);
            }
        }
        module.put("sensors", H::Value::function(list::<H>));
        Ok(module)
    })
}

fn shared_members<H: Host>() -> Table<H> {
    table![synonyms("start", object::start::<H>), synonyms("stop", object::stop::<H>)]
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let number = require::function_number(call.callee).unwrap_or(0);
    let kind = &KINDS[number as usize % KINDS.len()];
    let sensor = match call.this.is_instance_of(call.callee)? {
        true => call.this.clone(),
        false => H::Value::instance_of(&call.callee.get("prototype")?),
    };
    let options = Options::<H>::new(call.arg(0), kind.names.first())?;
    let (mut controller, record) = (options.get("controller")?, Record::<H>::new(kind));
    let chip = match options.get("pin")? {
        Some(pin) if kind.takes_pin() => {
            record.add_source(&text(kind.keys.0.as_bytes()), &open_grove_pin::<H>(pin)?);
            Life::NO_CHIP
        }
        _ if kind.ways.is_empty() => use_channels(&record, controller.as_ref(), &options)?,
        _ => use_best_chip(&record, &mut controller, kind)?,
    };
    record.attach(&sensor, chip, controller, &options)?;
    Ok(sensor)
}

/// This goes through `require`, since a build need not have `aio`.
fn open_grove_pin<H: Host>(pin: H::Value) -> Result<H::Value> {
    let options = H::Value::object();
    options.put("pin", pin);
    options.put("precision", H::Value::int(10));
    let aio = require::function::<H>()?.call(&options, &[H::Value::string("aio")])?;
    aio.get("open")?.call(&aio, &[options])
}

/// Takes the chip that `controller` names if it can serve, or else the best, and names that.
fn use_best_chip<H: Host>(
    record: &Record<H>,
    controller: &mut Option<H::Value>,
    kind: &Kind,
) -> Result<u8> {
    let given = controller.as_ref().map(Value::to_text).transpose()?;
    let wanted = given.as_ref().and_then(|name| chip_named::<H::Sensors>(&name.to_name()));
    let mut best = None;
    chips::<H>().each_candidate::<H::Sensors>(kind, &mut |chip, fields| {
        if best.is_none() || wanted == Some(chip) {
            best = Some((chip, fields));
        }
    });
    let class = kind.names.first();
    let Some((chip, fields)) = best else {
        let parts = [class, ": this board has no such sensor, or its driver is not built in"];
        return Err(errors::throw::<H>(ErrorKind::NotSupported, &parts));
    };
    if wanted != Some(chip) {
        let name = chip_name::<H>(chip);
        if let Some(given) = given {
            report::warn::<H>(&[class, ": there is no '", &given.to_utf8()?, "'; using ", name]);
        }
        *controller = Some(H::Value::string(name));
    }
    for (key, &field) in kind.keys.each().zip(fields) {
        record.add_field(&text(key), field);
    }
    Ok(chip)
}

/// For `Sensor`: the channels that the options name, or else all that the chip has.
fn use_channels<H: Host>(
    record: &Record<H>,
    controller: Option<&H::Value>,
    options: &Options<H>,
) -> Result<u8> {
    let Some(controller) = controller.filter(|name| name.is_string()) else {
        return Err(options.must_be("controller", "the name of a sensor"));
    };
    let named = options.get("channels")?;
    if named.as_ref().is_some_and(|names| names.array_length().is_none()) {
        return Err(options.must_be("channels", "an array of names"));
    }
    let chip = chip_named::<H::Sensors>(&controller.to_name());
    let chip = chip.ok_or_else(|| cannot_use::<H>(controller))?;
    if let Some(names) = named {
        for index in 0..names.array_length().unwrap_or(0) {
            let name = names.get_index(index)?.to_text()?;
            record.add_field(&name, Field::plain(Channel::named(&name.to_name())));
        }
    } else {
        let present = chips::<H>().channels::<H::Sensors>(chip);
        for (channel, name) in (0..).map(Channel).zip(CHANNELS.each()) {
            if present.has(channel) {
                record.add_field(&text(name), Field::plain(Some(channel)));
            }
        }
    }
    if record.is_empty() { Err(cannot_use::<H>(controller)) } else { Ok(chip) }
}

#[cold]
#[inline(never)]
fn cannot_use<H: Host>(controller: &H::Value) -> Thrown {
    let mut present = String::new();
    for chip in H::Sensors::namespace().controllers {
        let (separator, name) = (if present.is_empty() { "" } else { ", " }, chip.names.first());
        if present.grow(separator.len() + name.len()).is_ok() {
            present.push_str(separator);
            present.push_str(name);
        }
    }
    let parts = ["Sensor: cannot use '", &controller.to_name(), "'; this board has: ", &present];
    errors::throw::<H>(ErrorKind::NotSupported, &parts)
}

/// `sensors(type?)`, where `type` is a class or its name.
fn list<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (module, found) = (module::<H>()?, H::Value::array());
    let given = call.arg(0);
    let wanted = if given.is_string() { module.get_by(given)? } else { given.clone() };
    for kind in &KINDS {
        let (class, mut outcome) = (module.get(kind.names.first())?, Ok(()));
        if given.is_undefined() || wanted.is(&class) {
            chips::<H>().each_candidate::<H::Sensors>(kind, &mut |chip, _| {
                if outcome.is_ok() {
                    let options = H::Value::object();
                    options.put("controller", H::Value::string(chip_name::<H>(chip)));
                    outcome = class.call_as_constructor(&[options]).map(|made| found.push(&made));
                }
            });
        }
        outcome?;
    }
    Ok(found)
}
