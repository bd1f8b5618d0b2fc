//! Up to 32 lines as one number. They are listed in a hidden byte array, the most significant first.

use gust_core::args::{self, Options};
use gust_core::buffer::contents;
use gust_core::errors::{self, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::pins::{self, Mapping, Pin};
use gust_core::{cache, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::{Defaults, Line, Named};
use gust_hal::{Event, Resource};

use super::Config;
use super::driver::Edge;
use super::pin::State;
use crate::ids::gpio::{cached, class};
use crate::{Call, Host};

const MAX_LINES: usize = 32;
const LINES_KEY: &str = "_lines";

type Lines = heapless::Vec<State, MAX_LINES, u8>;

pub fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::new(call.arg(1), "gpio.port")?;
    let members = members(call.arg(0), &options)?;
    let config = Config::parse(&options, Edge::Any, members.len())?;

    let handle = H::Value::instance_of(&cache::once::<H>(cached::GPIO_PORT, prototype::<H>)?);
    let stored =
        H::Value::byte_array(2 * members.len()).ok_or_else(H::Value::script_heap_exhausted)?;
    let mut bit = members.len();
    for (pin, [low, high]) in members.iter().zip(contents(&stored).as_chunks().0) {
        let state = State::new(pin.line, config.is_output, config.is_active_low(pin));
        low.set(state.0 as u8);
        high.set((state.0 >> 8) as u8);
        bit -= 1;
        config.promise::<H>(pin, bit)?;
        if config.apply::<H>(pin, bit).is_err() {
            let controller = pins::controller_name(H::Gpio::namespace(), pin.line.controller);
            let number = errors::Decimal::new(pin.line.number.into());
            let parts = ["gpio.port: the driver refused ", controller, ".", number.as_str()];
            return Err(errors::throw::<H>(ErrorKind::InvalidAccess, &parts));
        }
    }
    handle.put_hidden(LINES_KEY, stored);
    tags::mark(&handle, class::GPIO_PORT, 0);
    pins::describe::<H>(&handle, call.arg(0).clone(), members.iter().all(|pin| pin.is_system_name));

    let behaviour = const {
        &Behaviour { deliver: deliver::<H>, is_heard: super::is_heard::<H>, name_key: "pin" }
    };
    each_controller(&lines::<H>(&handle, "gpio.port")?, &mut |controller, mask| {
        config.watch::<H>(&handle, controller, mask, behaviour)
    })
    .inspect_err(|_| handles::close::<H>(&handle))?;
    Ok(handle)
}

/// The pins of an array, or all the lines of a controller.
fn members<H: Host>(
    given: &H::Value,
    options: &Options<H>,
) -> Result<heapless::Vec<Pin, MAX_LINES, u8>> {
    let namespace = H::Gpio::namespace();
    let mapping = Mapping::from_options(options)?;
    let mut members = heapless::Vec::new();
    if let Some(count) = given.array_length() {
        if !(1..=MAX_LINES as u32).contains(&count) {
            return Err(errors::throw::<H>(
                ErrorKind::Range,
                &["gpio.port: a port has 1 to 32 pins"],
            ));
        }
        for index in 0..count {
            let _ =
                members.push(pins::resolve(namespace, &given.get_index(index)?, mapping, options)?);
        }
    } else if let Some(controller) =
        pins::find_controller(namespace, pins::name_of(given, options)?.as_bytes())
    {
        let lines =
            namespace.controllers.get(usize::from(controller)).map_or(0, |found| found.lines);
        for line in Line::each(controller, lines).rev() {
            let _ = members.push(Pin { line, defaults: &Defaults::NONE, is_system_name: true });
        }
    } else {
        let _ = members.push(pins::resolve(namespace, given, mapping, options)?);
    }
    Ok(members)
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = super::new_prototype::<H>()?;
    prototype.method("read", |call| value::<H>(call.this, None).map(H::Value::uint));
    prototype.method("write", write::<H>);
    prototype.method("close", |call| handles::close_this::<H>(call, class::GPIO_PORT));
    Ok(prototype)
}

/// A script can alter the list, so drivers check what they are given, as they always do.
fn lines<H: Host>(handle: &H::Value, operation: &str) -> Result<Lines> {
    tags::open_state::<H>(handle, class::GPIO_PORT, operation)?;
    let stored = handle.get(LINES_KEY)?;
    let mut lines = Lines::new();
    for [low, high] in contents(&stored).as_chunks().0 {
        let _ = lines.push(State(u32::from(high.get()) << 8 | u32::from(low.get())));
    }
    Ok(lines)
}

/// Visits each controller once, with the mask of the port's lines on it.
fn each_controller(lines: &[State], visit: &mut dyn FnMut(u8, u32) -> Result) -> Result {
    for (index, state) in lines.iter().enumerate() {
        let controller = state.line().controller;
        let is_same = |other: &&State| other.line().controller == controller;
        if !lines.iter().take(index).any(|other| is_same(&other)) {
            visit(
                controller,
                lines.iter().filter(is_same).fold(0, |mask, other| mask | other.line().mask()),
            )?;
        }
    }
    Ok(())
}

/// The lines on one controller, each with the position of its bit in the port's value.
fn bits_on(lines: &[State], controller: u8) -> impl Iterator<Item = (usize, &State)> {
    lines.iter().rev().enumerate().filter(move |(_, state)| state.line().controller == controller)
}

/// The port's value, with the levels of one controller `sampled` earlier if they were.
fn value<H: Host>(handle: &H::Value, sampled: Option<(u8, u32)>) -> Result<u32> {
    let lines = lines::<H>(handle, "gpio: read")?;
    let mut value = 0;
    each_controller(&lines, &mut |controller, _| {
        let levels = match sampled {
            Some((source, levels)) if source == controller => levels,
            _ => super::read_levels::<H>(controller)?,
        };
        bits_on(&lines, controller).for_each(|(bit, state)| value |= state.value(levels) << bit);
        Ok(())
    })?;
    Ok(value)
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let lines = lines::<H>(call.this, "gpio: write")?;
    let number = args::number::<H>(call.arg(0), "gpio: the value")?;
    if !(number > -1.0 && (number as u64) >> lines.len() == 0) {
        return Err(errors::throw::<H>(
            ErrorKind::Range,
            &["gpio: the value does not fit in the port"],
        ));
    }
    let value = number as u64 as u32;
    if lines.iter().all(|state| state.is_output()) {
        each_controller(&lines, &mut |controller, mask| {
            let bits = bits_on(&lines, controller);
            let levels =
                bits.fold(0, |levels, (bit, state)| levels | state.level(value >> bit & 1 != 0));
            super::write_levels::<H>(controller, mask, levels)
        })?;
    }
    Ok(H::Value::undefined())
}

fn deliver<H: Host>(handle: &H::Value, resource: Resource, event: Event) -> Result {
    super::announce::<H>(
        handle,
        value::<H>(handle, Some((resource.unit, event.value)))?,
        event.dropped,
    )
}
