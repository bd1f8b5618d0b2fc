//! Digital lines. All levels here are electrical: the runtime applies `activeLow`.

use gust_hal::board::{Drive, Line, Named, Pull};
use gust_hal::{Mailbox, Result};

use crate::ids::gpio::resource;

/// Which changes of level raise an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// None do.
    None,
    /// Low to high.
    Rising,
    /// High to low.
    Falling,
    /// Both.
    Any,
}

/// The electrical set-up of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// How it is driven, or `None` for an input.
    pub output: Option<Drive>,
    /// Its resistor.
    pub pull: Pull,
    /// The level at which an output starts, with no other in between.
    pub level: Option<bool>,
}

/// The GPIO controllers of a board.
pub trait Gpio: Named {
    /// Sets a line up, with its edge events off.
    /// Without a level, an output starts at the one last written to that line, which is low after reset.
    fn configure(line: Line, setup: Setup) -> Result;

    /// Chooses the edges that the driver passes to [`post_edge`].
    fn detect(line: Line, edge: Edge) -> Result;

    /// The levels of a whole controller. Outputs read as the level being driven.
    fn read(controller: u8) -> Result<u32>;

    /// Drives the outputs in `mask` to the matching bits of `levels`.
    fn write(controller: u8, mask: u32, levels: u32) -> Result;
}

/// Tells each watcher of the `changed` lines of a controller what its `levels` are.
#[inline(always)]
pub fn post_edge(mailbox: &mut Mailbox, controller: u8, changed: u32, levels: u32) {
    mailbox.post_masked(resource::EDGES.of(controller).with(changed), levels);
}
