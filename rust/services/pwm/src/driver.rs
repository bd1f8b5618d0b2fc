//! Pulse-width modulation.

use gust_hal::Result;
use gust_hal::board::{Line, Named};

/// An output's waveform, in cycles of its controller's clock. A period begins with the pulse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wave {
    /// The length of a period.
    pub period: u32,
    /// The length of the pulse, which is no more than that.
    pub pulse: u32,
    /// The pulse is low instead of high.
    pub inverted: bool,
}

/// The PWM controllers of a board.
pub trait Pwm: Named {
    /// The rate of a channel's clock.
    fn cycles_per_second(line: Line) -> Result<u32>;

    /// Drives a channel.
    fn set(line: Line, wave: Wave) -> Result;
}
