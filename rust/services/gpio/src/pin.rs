//! A single line. All of its state fits in the tag, so a pin without edges needs no handle.

use gust_core::args::Options;
use gust_core::handles::{self, Behaviour};
use gust_core::pins::{self, Mapping};
use gust_core::{cache, errors, tags};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_hal::board::{Line, Named};
use gust_hal::{Event, Resource};

use super::Config;
use super::driver::Edge;
use crate::ids::gpio::{cached, class};
use crate::{Call, Host};

/// A line and how it was opened, in 15 bits.
#[derive(Clone, Copy)]
pub struct State(pub u32);

impl State {
    const ACTIVE_LOW: u32 = 1 << 5;
    const OUTPUT: u32 = 1 << 6;
    const CONTROLLER_SHIFT: u32 = 8;

    pub fn new(line: Line, is_output: bool, active_low: bool) -> Self {
        let flags = u32::from(is_output) * Self::OUTPUT + u32::from(active_low) * Self::ACTIVE_LOW;
        Self(u32::from(line.controller) << Self::CONTROLLER_SHIFT | flags | u32::from(line.number))
    }

    pub fn line(self) -> Line {
        Line { controller: (self.0 >> Self::CONTROLLER_SHIFT) as u8, number: self.0 as u8 & 31 }
    }

    pub fn is_output(self) -> bool {
        self.0 & Self::OUTPUT != 0
    }

    /// The line's value, given the levels of its controller.
    pub fn value(self, levels: u32) -> u32 {
        u32::from((levels & self.line().mask() != 0) != (self.0 & Self::ACTIVE_LOW != 0))
    }

    /// The line's bit among the levels that give it this value.
    pub fn level(self, is_active: bool) -> u32 {
        if is_active != (self.0 & Self::ACTIVE_LOW != 0) { self.line().mask() } else { 0 }
    }
}

/// The line behind an open pin.
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub fn line_of<V: Value>(handle: &V) -> Option<Line> {
    tags::state(handle, class::GPIO_PIN).map(|state| State(state).line())
}

pub fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let options = Options::<H>::lenient(call.arg(0), "gpio.open");
    let name = pins::argument(call.arg(0), &options, "pin")?;
    let config = Config::parse(&options, Edge::None, 1)?;
    let pin =
        pins::resolve(H::Gpio::namespace(), &name, Mapping::from_options(&options)?, &options)?;
    let controller = pin.line.controller;

    let handle = H::Value::instance_of(&cache::once::<H>(cached::GPIO_PIN, prototype::<H>)?);
    let state = State::new(pin.line, config.is_output, config.is_active_low(&pin));
    tags::mark(&handle, class::GPIO_PIN, state.0);
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::named::<H>(crate::emulated::Terminal::Gpio(pin.line), &name);
    pins::describe::<H>(&handle, name, pin.is_system_name);

    config.promise::<H>(&pin, 0)?;
    config
        .apply::<H>(&pin, 0)
        .map_err(|errno| pins::failed::<H, H::Gpio>("gpio.open", controller, errno))?;
    let behaviour = const {
        &Behaviour { deliver: deliver::<H>, is_heard: super::is_heard::<H>, name_key: "pin" }
    };
    config
        .watch::<H>(&handle, controller, pin.line.mask(), behaviour)
        .inspect_err(|_| handles::close::<H>(&handle))?;
    Ok(handle)
}

fn prototype<H: Host>() -> Result<H::Value> {
    let prototype = super::new_prototype::<H>()?;
    prototype.method("read", read::<H>);
    prototype.method("write", write::<H>);
    prototype.method("close", |call| handles::close_this::<H>(call, class::GPIO_PIN));
    Ok(prototype)
}

fn read<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let state = State(tags::open_state::<H>(call.this, class::GPIO_PIN, "gpio: read")?);
    Ok(H::Value::int(state.value(super::read_levels::<H>(state.line().controller)?) as i32))
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let state = State(tags::open_state::<H>(call.this, class::GPIO_PIN, "gpio: write")?);
    let value = call.arg(0);
    let is_active = match value.as_small_int() {
        Some(small) => small != 0,
        None => match value.kind() {
            Kind::Number | Kind::Boolean | Kind::Null | Kind::Undefined => value.is_truthy(),
            _ => return Err(errors::must_be::<H>("gpio: the value", "a number or a boolean")),
        },
    };
    if state.is_output() {
        super::write_levels::<H>(
            state.line().controller,
            state.line().mask(),
            state.level(is_active),
        )?;
    }
    Ok(H::Value::undefined())
}

fn deliver<H: Host>(handle: &H::Value, _: Resource, event: Event) -> Result {
    match tags::state(handle, class::GPIO_PIN) {
        Some(state) => super::announce::<H>(handle, State(state).value(event.value), event.dropped),
        None => Ok(()),
    }
}
