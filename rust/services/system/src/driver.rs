//! Resets and power.

use gust_hal::board::Line;

/// The most pins that can wake the board.
pub const MAX_WAKE_PINS: usize = 4;
/// The milliseconds between a script's end and the reset that it asked for, in which output drains.
pub const DRAIN_TIME: u32 = 20;

/// Why the board was reset. Where the hardware gives several reasons, the first here counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ResetReason {
    /// The power came on.
    #[default]
    PowerOn,
    /// The watchdog was not fed.
    Watchdog,
    /// It was woken from being off.
    Wake,
    /// The supply sagged.
    Brownout,
    /// The processor locked up.
    Lockup,
    /// The firmware asked for it.
    Software,
    /// A debugger did.
    Debug,
    /// The reset pin was pulled.
    Pin,
}

impl ResetReason {
    /// Each of them, in order.
    pub const ALL: [Self; 8] = [
        Self::PowerOn,
        Self::Watchdog,
        Self::Wake,
        Self::Brownout,
        Self::Lockup,
        Self::Software,
        Self::Debug,
        Self::Pin,
    ];

    /// What scripts call it.
    pub fn name(self) -> &'static str {
        ["power-on", "watchdog", "wake", "brownout", "lockup", "software", "debug", "pin"]
            [self as usize]
    }
}

/// An input at an electrical level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PinLevel {
    /// A line of the GPIO controllers.
    pub line: Line,
    /// Whether the level is high.
    pub is_high: bool,
}

/// The part that the script runs on.
pub trait System {
    /// Why it was last reset, if that is known.
    fn reset_reason() -> Option<ResetReason>;

    /// Fills in the start of `into` with its id, and says how much. That is 0 if it has none.
    fn device_id(into: &mut [u8]) -> usize;

    /// Releases all that the script holds, and resets the board as for this reason.
    fn reset(reason: ResetReason) -> !;

    /// `None` if it cannot be turned off; or else for how many milliseconds at most, if a timer is
    /// to wake it. That is 0 if it has no such timer.
    fn longest_power_off() -> Option<u32>;

    /// Releases all that the script holds, and turns the board off until one of these inputs is at
    /// its level, or for `after` milliseconds.
    fn power_off(pins: &[PinLevel], after: Option<u32>) -> !;

    /// Has the emulated board's pin driven, so many milliseconds after that is next turned off.
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn drive_while_off(pin: PinLevel, after: u32);
}
