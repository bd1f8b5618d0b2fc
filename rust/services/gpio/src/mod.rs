//! `require('gpio')`: opening lines, and their edge events. A pin and a port differ only in how
//! they turn levels into values.

pub mod driver;
mod exit;
mod pin;
mod port;

use gust_core::args::Options;
use gust_core::errors::ErrorKind;
use gust_core::handles::{self, Behaviour};
use gust_core::pins::{self, Pin};
use gust_core::{Service, cache, event_loop, events};
use gust_engine::{Kind, Property, Result, Value, ValueExt};
use gust_hal::Resource;
use gust_hal::board::{Line, Pull};

use self::driver::{Edge, Gpio, Setup};
use crate::Host;
use crate::ids::gpio::{cached, resource};

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GPIO, || {
        let gpio = H::Value::object();
        gpio.method("open", pin::open::<H>);
        gpio.method("port", port::open::<H>);
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        {
            gpio.put_readonly("mock", H::Value::boolean(true));
            gpio.method("wire", crate::emulated::wire::<H>);
        }
        Ok(gpio)
    })
}

#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub use pin::line_of;

/// The options that pins and ports share.
struct Config {
    is_output: bool,
    active_low: Option<bool>,
    edge: Edge,
    pull: Option<Pull>,
    /// The values of `initial` and `onExit`, with a bit for each line.
    initial: Option<u32>,
    on_exit: Option<u32>,
}

impl Config {
    fn parse<H: Host>(options: &Options<H>, default_edge: Edge, lines: usize) -> Result<Self> {
        let is_output = options.choice("mode direction", "in | out")? != Some(0);
        let edge = match options.choice("edge", "none | rising | falling | any")? {
            _ if is_output => Edge::None,
            None => default_edge,
            Some(0) => Edge::None,
            Some(1) => Edge::Rising,
            Some(2) => Edge::Falling,
            Some(_) => Edge::Any,
        };
        let pulls = "none high-impedance | pullup pull-up up | pulldown pull-down down";
        let pull = options.choice("state pull", pulls)?.map(|position| match position {
            0 => Pull::None,
            1 => Pull::Up,
            _ => Pull::Down,
        });
        let active_low = options.boolean("activeLow")?;
        let value = |key| if is_output { output_value(options, key, lines) } else { Ok(None) };
        let (initial, on_exit) = (value("initial")?, value("onExit")?);
        Ok(Self { is_output, active_low, edge, pull, initial, on_exit })
    }

    /// The electrical level for one bit of a value.
    fn level(&self, pin: &Pin, value: Option<u32>, bit: usize) -> Option<bool> {
        value.map(|value| (value >> bit & 1 != 0) != self.is_active_low(pin))
    }

    /// Call this before [`Self::apply`], so that no output is ever driven without its promise.
    fn promise<H: Host>(&self, pin: &Pin, bit: usize) -> Result {
        self.level(pin, self.on_exit, bit).map_or(Ok(()), |it| exit::promise::<H>(pin.line, it))
    }

    fn is_active_low(&self, pin: &Pin) -> bool {
        self.active_low.unwrap_or(pin.defaults.inverted)
    }

    fn apply<H: Host>(&self, pin: &Pin, bit: usize) -> gust_hal::Result {
        let setup = Setup {
            output: self.is_output.then_some(pin.defaults.drive),
            pull: self.pull.unwrap_or(pin.defaults.pull),
            level: self.level(pin, self.initial, bit),
        };
        H::Gpio::configure(pin.line, setup)?;
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        crate::emulated::configured::<H>(pin.line, setup);
        Ok(())
    }

    /// Has the edges of some lines of one controller delivered to `handle`, if any are wanted.
    fn watch<H: Host>(
        &self,
        handle: &H::Value,
        controller: u8,
        mask: u32,
        behaviour: &'static Behaviour<H>,
    ) -> Result {
        if self.edge == Edge::None {
            return Ok(());
        }
        next_event::<H>()?;
        handler_key::<H>()?;
        value_key::<H>()?;
        handles::open::<H>(handle, resource::EDGES.of(controller).with(mask), behaviour)?;
        Line::each(controller, mask)
            .try_for_each(|line| H::Gpio::detect(line, self.edge))
            .map_err(|errno| pins::failed::<H, H::Gpio>("gpio: edge detection", controller, errno))
    }
}

/// An option that is a value of so many lines. It is stricter than `write`, since a mistake in it
/// would show only once it is too late.
#[inline(never)]
fn output_value<H: Host>(
    options: &Options<H>,
    key: &'static str,
    lines: usize,
) -> Result<Option<u32>> {
    let value = match options.get(key)? {
        Some(value) if value.kind() == Kind::Boolean => Some(value.is_truthy().into()),
        _ => options.number(key)?,
    };
    let fits = |number: f64| f64::from(number as u32) == number && (number as u64) >> lines == 0;
    if value.is_some_and(|number| !fits(number)) {
        return Err(options.refuse(ErrorKind::Range, key, "a 0 or 1 for each pin"));
    }
    Ok(value.map(|number| number as u32))
}

/// A prototype for pins or ports, still without its methods.
fn new_prototype<H: Host>() -> Result<H::Value> {
    let prototype = H::Value::instance_of(&events::prototype::<H>()?);
    prototype.put_hidden("onchange", H::Value::null());
    prototype.put_hidden("ondata", H::Value::null());
    Ok(prototype)
}

#[inline(always)]
fn read_levels<H: Host>(controller: u8) -> Result<u32> {
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::refresh::<H>();
    H::Gpio::read(controller)
        .map_err(|errno| pins::failed::<H, H::Gpio>("gpio: read", controller, errno))
}

#[inline(always)]
fn write_levels<H: Host>(controller: u8, mask: u32, levels: u32) -> Result {
    H::Gpio::write(controller, mask, levels)
        .map_err(|errno| pins::failed::<H, H::Gpio>("gpio: write", controller, errno))?;
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::written::<H>(controller, mask, levels);
    Ok(())
}

/// The argument of the next `onchange`. It is made in advance, and so are the two keys, because
/// any allocation on the way to the handler could start a garbage collection.
fn next_event<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GPIO_EVENT, || {
        let event = H::Value::object();
        event.put("value", H::Value::int(0));
        Ok(event)
    })
}

fn handler_key<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GPIO_HANDLER_KEY, || Ok(H::Value::string("onchange")))
}

fn value_key<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GPIO_VALUE_KEY, || Ok(H::Value::string("value")))
}

/// Tells a handle's listeners of one edge, and of how many were dropped before it.
fn announce<H: Host>(handle: &H::Value, value: u32, dropped: u32) -> Result {
    let value = [H::Value::uint(value)];
    let handler = handle.get_by(&handler_key::<H>()?)?;
    if handler.is_function() {
        let event = next_event::<H>()?;
        cache::forget::<H>(cached::GPIO_EVENT);
        event.define_by(&value_key::<H>()?, &value[0], Property::Plain);
        if dropped > 0 {
            event.put("dropped", H::Value::uint(dropped));
        }
        event_loop::dispatch::<H>(&handler, handle, &[event]);
        next_event::<H>()?;
    }
    events::dispatch::<H>(handle, "data", &value)?;
    events::dispatch_property::<H>(handle, "ondata", &value)
}

fn is_heard<H: Host>(handle: &H::Value) -> Result<bool> {
    events::is_heard::<H>(handle, &["onchange", "ondata"])
}

/// The lines that are watched for edges, or have a level for the script's end.
#[derive(Default)]
pub struct Lines;

impl<H: Host> Service<H> for Lines {
    fn release(released: Resource) {
        if released.kind == resource::EXIT_LEVEL {
            return exit::keep::<H>(released);
        }
        // Edge detection goes off for those of the lines that no other handle watches.
        let unwatched = H::with_mailbox(|mailbox| {
            let others = mailbox.resources().filter(|(_, other)| other.shares_unit(released));
            others.fold(released.detail, |rest, (_, other)| rest & !other.detail)
        });
        for line in Line::each(released.unit, unwatched) {
            // Nothing more can be done about a failure, and its edges have no handle to go to.
            let _ = H::Gpio::detect(line, Edge::None);
        }
    }
}
