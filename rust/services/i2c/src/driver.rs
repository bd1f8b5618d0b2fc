//! I2C controllers.

use gust_hal::board::Named;
use gust_hal::{Bytes, Result};

/// The standard rates, slowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    /// 100 kbit/s.
    Standard,
    /// 400 kbit/s.
    Fast,
    /// 1 Mbit/s.
    FastPlus,
    /// 3.4 Mbit/s.
    High,
}

/// The I2C buses of a board.
pub trait I2c: Named {
    /// Checks that a bus can be used.
    fn open(bus: u8) -> Result;

    /// Writes, reads, or does both with a repeated start, at `speed` or the nearest below it.
    /// A device that does not acknowledge is an error.
    fn transfer(
        bus: u8,
        speed: Speed,
        address: u8,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result;
}
