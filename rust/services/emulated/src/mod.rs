//! The part of the emulated board that is the same code on both targets.
//!
//! The modules report here what they do to a line, and the levels that follow along the wires are
//! applied through the port's [`Emulator`].

pub mod buses;
pub(crate) mod circuit;
pub(crate) mod controls;
pub mod driver;
mod trace;
pub mod usb;

use core::cell::RefCell;

use circuit::{Role, Signal};
use gust_core::pins::{self, Mapping};
use gust_core::{Service, errors, report};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::Micros;
use gust_hal::board::{Line, Named};

use self::driver::{ADC_BITS, Emulator};
use crate::gpio::driver::{Gpio, Setup};
use crate::pwm::driver::{Pwm, Wave};
use crate::{Call, Host, aio, gpio, pwm};

pub(crate) use circuit::Terminal;

/// A PWM signal that is wired to an input is followed no more closely than this.
const SHORTEST_STEP: Micros = 100;

/// The wires and the USB port of one run.
#[derive(Default)]
pub struct State {
    circuit: RefCell<circuit::Circuit>,
    usb: RefCell<usb::Link>,
}

impl<H: Host> Service<H> for State {
    fn start(&self) -> bool {
        start::<H>()
    }

    fn before_wait(&self, deadline: Option<Micros>) -> Option<Micros> {
        advance::<H>(deadline)
    }
}

fn state<H: Host>() -> &'static State {
    &H::runtime().services.emulated
}

/// Puts the board in its starting state, or says what is wrong with one of the run's wires.
fn start<H: Host>() -> bool {
    controls::set_resting_readings::<H>();
    H::Emulator::wires().all(|wire| {
        let Some((from, to)) = wire.split_once('=') else {
            report::warn::<H>(&["--wire ", wire, ": expected two pins, as in D3=A0"]);
            return false;
        };
        let end = |name: &str| {
            let terminal = join_all_named::<H>(name);
            if terminal.is_none() {
                report::warn::<H>(&["--wire ", wire, ": this board has no pin '", name, "'"]);
            }
            terminal
        };
        let join = || {
            let (from, to) = (end(from)?, end(to)?);
            state::<H>().circuit.borrow_mut().join(from, to)
        };
        join().is_some()
    })
}

/// A header pin such as D3 is both a GPIO line and a PWM channel. A bare number is only the line.
fn join_all_named<H: Host>(name: &str) -> Option<Terminal> {
    let find = |namespace| pins::find(namespace, name.as_bytes(), Mapping::Any).map(|pin| pin.line);
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    let others = [
        find(H::Pwm::namespace()).map(Terminal::Pwm),
        find(H::Adc::namespace()).map(Terminal::Analog),
    ];
    let others = others.into_iter().flatten().filter(|_| !is_number);
    find(H::Gpio::namespace()).map(Terminal::Gpio).into_iter().chain(others).reduce(
        |first, other| {
            state::<H>().circuit.borrow_mut().join(first, other);
            first
        },
    )
}

/// `gpio.wire(a, b)`.
pub(crate) fn wire<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let terminal = |handle| {
        let found = gpio::line_of(handle).map(Terminal::Gpio);
        let found = found.or_else(|| pwm::line_of(handle).map(Terminal::Pwm));
        let found = found.or_else(|| aio::line_of(handle).map(Terminal::Analog));
        found.ok_or_else(|| errors::must_be::<H>("gpio.wire: each end", "an open pin"))
    };
    join::<H>(terminal(call.arg(0))?, terminal(call.arg(1))?)?;
    Ok(H::Value::undefined())
}

fn join<H: Host>(first: Terminal, second: Terminal) -> Result {
    let joined = state::<H>().circuit.borrow_mut().join(first, second);
    refresh::<H>();
    joined.ok_or_else(H::Value::native_heap_exhausted)
}

fn set_role<H: Host>(terminal: Terminal, role: Role) {
    state::<H>().circuit.borrow_mut().set_role(terminal, role);
    refresh::<H>();
}

/// Notes what the script calls a pin, for the trace.
pub(crate) fn named<H: Host>(terminal: Terminal, name: &H::Value) {
    let name = name.to_text().unwrap_or_else(H::Value::take_exception).to_name();
    if let Some(node) = state::<H>().circuit.borrow_mut().node(terminal) {
        node.name = name;
    }
}

pub(crate) fn configured<H: Host>(line: Line, setup: Setup) {
    if let Some(level) = setup.level
        && let Some(node) = state::<H>().circuit.borrow_mut().node(Terminal::Gpio(line))
        && level != (node.role == Role::Output(true))
    {
        trace::level::<H>(node, level);
    }
    let role = match setup.output {
        Some(_) => Role::Output(H::Gpio::read(line.controller).unwrap_or(0) & line.mask() != 0),
        None => Role::Input(setup.pull),
    };
    set_role::<H>(Terminal::Gpio(line), role);
}

/// Traces the outputs that the end of the run has changed. It only reads the circuit, and not even
/// that if the run died while changing it.
pub(crate) fn left<H: Host>(controller: u8, mask: u32, level: bool) {
    let Ok(circuit) = state::<H>().circuit.try_borrow() else {
        return;
    };
    for node in circuit.nodes.iter().filter(|node| node.role == Role::Output(!level)) {
        if Line::each(controller, mask).any(|line| node.terminal == Terminal::Gpio(line)) {
            trace::level::<H>(node, level);
        }
    }
}

pub(crate) fn written<H: Host>(controller: u8, mask: u32, levels: u32) {
    for line in Line::each(controller, mask) {
        let mut circuit = state::<H>().circuit.borrow_mut();
        let level = levels & line.mask() != 0;
        if let Some(node) = circuit.node(Terminal::Gpio(line))
            && let Role::Output(previous) = node.role
        {
            if previous != level {
                trace::level::<H>(node, level);
            }
            circuit.set_role(Terminal::Gpio(line), Role::Output(level));
        }
    }
    refresh::<H>();
}

pub(crate) fn modulated<H: Host>(line: Line, wave: Wave) {
    let rate = H::Pwm::cycles_per_second(line).unwrap_or(0).max(1);
    let nanos = |cycles: u32| u64::from(cycles) * 1_000_000_000 / u64::from(rate);
    let signal = Signal {
        start: H::now(),
        period: nanos(wave.period),
        pulse: nanos(wave.pulse),
        inverted: wave.inverted,
    };
    if let Some(node) = state::<H>().circuit.borrow_mut().node(Terminal::Pwm(line)) {
        trace::signal::<H>(node, signal);
    }
    set_role::<H>(Terminal::Pwm(line), Role::Modulated(signal));
}

pub(crate) fn stopped<H: Host>(line: Line) {
    if let Ok(wave) = H::Emulator::wave(line) {
        modulated::<H>(line, Wave { pulse: 0, ..wave });
    }
}

/// Brings wired PWM signals up to date before a wait, and shortens the wait to their next edge.
fn advance<H: Host>(deadline: Option<Micros>) -> Option<Micros> {
    let now = H::now();
    let Some(edge) = state::<H>().circuit.borrow().next_edge(now) else {
        return deadline;
    };
    refresh::<H>();
    deadline.into_iter().chain([edge.max(now + SHORTEST_STEP)]).min()
}

/// Gives every input the level of its net. Lines of one controller change together.
pub(crate) fn refresh<H: Host>() {
    let now = H::now();
    let mut circuit = state::<H>().circuit.borrow_mut();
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
            let level = circuit.level(node, now);
            if node.applied == Some(!level) {
                trace::level::<H>(node, level);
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
    for node in &circuit.nodes {
        if let Terminal::Analog(line) = node.terminal
            && let Some(level) = circuit.driven(node, now)
        {
            // A converter that the application added has no emulator, and ignores the wire.
            let _ = H::Emulator::set_analog(line, if level { (1 << ADC_BITS) - 1 } else { 0 });
        }
    }
}
