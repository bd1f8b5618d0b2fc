//! Digital lines. All levels here are electrical: the runtime applies `activeLow`.

use crate::Result;
use crate::board::{Line, Named};

/// The resistor on an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// Floating.
    None,
    /// Towards high.
    Up,
    /// Towards low.
    Down,
}

/// Which levels an output drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    /// Both.
    PushPull,
    /// Low only.
    OpenDrain,
    /// High only.
    OpenSource,
}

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
}

/// The GPIO controllers of a board.
pub trait Gpio: Named {
    /// Sets a line up, with its edge events off.
    /// An output starts at the level last written to that line, which is low after reset.
    fn configure(line: Line, setup: Setup) -> Result;

    /// Chooses the edges that are passed to [`Mailbox::post_edge`](crate::Mailbox::post_edge).
    fn detect(line: Line, edge: Edge) -> Result;

    /// The levels of a whole controller. Outputs read as the level being driven.
    fn read(controller: u8) -> Result<u32>;

    /// Drives the lines in `mask` to the matching bits of `levels`.
    fn write(controller: u8, mask: u32, levels: u32) -> Result;
}
