//! The board's watchdog, as a script sees it. Each port keeps a [`Watch`](super::model::Watch).

use gust_hal::Result;

/// The one watchdog.
pub trait Watchdog {
    /// Resets the board unless it is fed every so many milliseconds from now on.
    fn start(timeout: u32) -> Result;

    /// Feeds it, and says whether the script had started it.
    fn feed() -> bool;

    /// Takes the duty of feeding it off a script that has ended. It may never have been started.
    fn release();

    /// The milliseconds within which it must be fed, if the script has started it.
    fn time_left() -> Option<u32>;
}
