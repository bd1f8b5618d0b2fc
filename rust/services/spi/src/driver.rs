//! SPI controllers.

use gust_hal::board::Named;
use gust_hal::{Bytes, Result};

/// How one transfer is clocked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// The highest rate allowed, in Hz.
    pub frequency: u32,
    /// Bits in a word. A word of more than 8 takes two bytes, low first.
    pub bits: u8,
    /// The clock idles high.
    pub polarity: bool,
    /// Data is sampled on the clock's second edge.
    pub phase: bool,
    /// The least significant bit goes first.
    pub lsb_first: bool,
}

/// The SPI buses of a board.
pub trait Spi: Named {
    /// Checks that a bus can be used.
    fn open(bus: u8) -> Result;

    /// Transfers whole words, with chip select number `target` if the bus has one.
    /// If both buffers are given they have the same length.
    fn transfer(
        bus: u8,
        target: u8,
        format: Format,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result;
}
