//! The GPIO controllers of the emulated board.

use std::cell::RefCell;
use std::sync::LazyLock;

use gust_hal::board::{Defaults, Line, Named, Namespace};
use gust_hal::{Errno, Platform, Result};
use gust_services::gpio::driver::{Edge, Gpio, Setup, post_edge};

use crate::host::Sim;
use crate::names;

static NAMESPACE: LazyLock<Namespace> = LazyLock::new(|| {
    let plain = &Defaults::NONE;
    let devicetree = [
        ("led0", "gpio1.0", plain),
        ("led1", "gpio1.1", plain),
        ("led2", "gpio1.2", plain),
        ("sw0", "gpio1.8", plain),
        ("sw1", "gpio1.9", plain),
    ];
    names::namespace("gpio", u32::MAX, &devicetree)
});

/// Each field has a bit for each line.
#[derive(Clone, Copy, Default)]
struct Port {
    outputs: u32,
    driven: u32,
    sensed: u32,
    rising: u32,
    falling: u32,
}

impl Port {
    fn levels(&self) -> u32 {
        blend(self.sensed, self.outputs, self.driven)
    }
}

thread_local! {
    static PORTS: RefCell<Vec<Port>> = RefCell::new(vec![Port::default(); NAMESPACE.controllers.len()]);
}

fn with_port<R>(controller: u8, action: impl FnOnce(&mut Port) -> R) -> Result<R> {
    PORTS.with_borrow_mut(|ports| {
        ports.get_mut(usize::from(controller)).map(action).ok_or(Errno::NO_DEVICE)
    })
}

fn blend(word: u32, mask: u32, bits: u32) -> u32 {
    word & !mask | bits & mask
}

fn with_line(word: u32, line: Line, is_set: bool) -> u32 {
    blend(word, line.mask(), if is_set { u32::MAX } else { 0 })
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &NAMESPACE
    }
}

impl Gpio for Driver {
    fn configure(line: Line, setup: Setup) -> Result {
        Self::detect(line, Edge::None)?;
        with_port(line.controller, |port| {
            port.driven = setup.level.map_or(port.driven, |it| with_line(port.driven, line, it));
            port.outputs = with_line(port.outputs, line, setup.output.is_some());
        })
    }

    fn detect(line: Line, edge: Edge) -> Result {
        with_port(line.controller, |port| {
            port.rising = with_line(port.rising, line, matches!(edge, Edge::Rising | Edge::Any));
            port.falling = with_line(port.falling, line, matches!(edge, Edge::Falling | Edge::Any));
        })
    }

    fn read(controller: u8) -> Result<u32> {
        with_port(controller, |port| port.levels())
    }

    fn write(controller: u8, mask: u32, levels: u32) -> Result {
        with_port(controller, |port| port.driven = blend(port.driven, mask & port.outputs, levels))
    }
}

pub fn set_inputs(controller: u8, mask: u32, levels: u32) {
    let _ = with_port(controller, |port| {
        let before = port.sensed;
        port.sensed = blend(before, mask, levels);
        let edges = !before & port.sensed & port.rising | before & !port.sensed & port.falling;
        Sim::with_mailbox(|mailbox| post_edge(mailbox, controller, edges, port.levels()));
    });
}
