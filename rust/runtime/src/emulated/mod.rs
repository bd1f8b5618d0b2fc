//! The part of the emulated board that is the same code on both targets: wires and the pin trace.
//! The modules report here what they do to a line, and the levels that follow are applied through
//! the port's [`Emulator`].

mod circuit;

use gust_engine::{Name, Result, Value, ValueExt};
use gust_hal::Stream;
use gust_hal::board::{Line, Named};
use gust_hal::emulator::Emulator;
use gust_hal::gpio::{Gpio, Setup};

use crate::errors::{self, Decimal};
use crate::modules::gpio;
use crate::pins::{self, Mapping};
use crate::{Call, Host, report};
pub use circuit::Circuit;
use circuit::{Role, Terminal};

/// Lays the wires that the run was started with, or says what is wrong with one.
pub fn connect_settings<H: Host>() -> bool {
    H::settings().wires.iter().all(|wire| {
        let Some((from, to)) = wire.split_once('=') else {
            report::warn::<H>(&["--wire ", wire, ": expected two pins, as in D3=D4"]);
            return false;
        };
        let terminal = |name: &str| {
            let pin = pins::find(H::Gpio::namespace(), name.as_bytes(), Mapping::Any);
            if pin.is_none() {
                report::warn::<H>(&["--wire ", wire, ": this board has no pin '", name, "'"]);
            }
            pin.map(|pin| Terminal::Gpio(pin.line))
        };
        let join = || H::runtime().circuit.borrow_mut().join(terminal(from)?, terminal(to)?);
        join().is_some()
    })
}

/// `gpio.wire(a, b)`.
pub fn wire<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let terminal = |handle| {
        let line = gpio::line_of(handle);
        line.map(Terminal::Gpio)
            .ok_or_else(|| errors::must_be::<H>("gpio.wire: each end", "an open pin"))
    };
    let (first, second) = (terminal(call.arg(0))?, terminal(call.arg(1))?);
    let joined = H::runtime().circuit.borrow_mut().join(first, second);
    joined.ok_or_else(H::Value::native_heap_exhausted)?;
    refresh::<H>();
    Ok(H::Value::undefined())
}

/// Notes what the script calls a line, for the trace.
pub fn named<H: Host>(line: Line, name: &H::Value) {
    let name = name.to_text().unwrap_or_else(H::Value::take_exception).to_name();
    if let Some(node) = H::runtime().circuit.borrow_mut().node(Terminal::Gpio(line)) {
        node.name = name;
    }
}

pub fn configured<H: Host>(line: Line, setup: Setup) {
    let role = match setup.output {
        Some(_) => Role::Output(H::Gpio::read(line.controller).unwrap_or(0) & line.mask() != 0),
        None => Role::Input(setup.pull),
    };
    H::runtime().circuit.borrow_mut().set_role(Terminal::Gpio(line), role);
    refresh::<H>();
}

pub fn written<H: Host>(controller: u8, mask: u32, levels: u32) {
    for line in Line::each(controller, mask) {
        let mut circuit = H::runtime().circuit.borrow_mut();
        let level = levels & line.mask() != 0;
        if let Some(node) = circuit.node(Terminal::Gpio(line))
            && let Role::Output(previous) = node.role
        {
            if previous != level {
                trace_level::<H>(line, &node.name, level);
            }
            circuit.set_role(Terminal::Gpio(line), Role::Output(level));
        }
    }
    refresh::<H>();
}

/// Gives every input the level of its net. Lines of one controller change together.
pub fn refresh<H: Host>() {
    let mut circuit = H::runtime().circuit.borrow_mut();
    for controller in 0..H::Gpio::namespace().controllers.len() as u8 {
        let (mut mask, mut levels) = (0, 0);
        for index in 0..circuit.nodes.len() {
            let node = &circuit.nodes[index];
            let (Terminal::Gpio(line), Role::Input(_)) = (node.terminal, node.role) else {
                continue;
            };
            if line.controller != controller {
                continue;
            }
            let level = circuit.level(node);
            if node.applied == Some(!level) {
                trace_level::<H>(line, &node.name, level);
            }
            if circuit.nodes[index].applied.replace(level) != Some(level) {
                mask |= line.mask();
                levels |= if level { line.mask() } else { 0 };
            }
        }
        if mask != 0 {
            H::Emulator::set_inputs(controller, mask, levels);
        }
    }
}

fn trace_level<H: Host>(line: Line, name: &Name, level: bool) {
    let level = if level { " = 1" } else { " = 0" };
    if name.is_empty() {
        let controller = pins::controller_name(H::Gpio::namespace(), line.controller);
        trace::<H>(&[controller, ".", Decimal::new(line.number.into()).as_str(), level]);
    } else {
        trace::<H>(&[name, level]);
    }
}

/// Prints one line of the trace, after the time in seconds.
fn trace<H: Host>(parts: &[&str]) {
    if !H::settings().trace {
        return;
    }
    let millis = H::now() / 1000;
    let seconds = Decimal::new((millis / 1000) as u32);
    let padded = Decimal::new(1000 + (millis % 1000) as u32);
    let fraction = padded.as_str().get(1..).unwrap_or_default();
    for part in ["[", seconds.as_str(), ".", fraction, "] "].iter().chain(parts).chain(&["\n"]) {
        H::write(Stream::Error, part.as_bytes());
    }
}
