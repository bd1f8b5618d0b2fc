//! The time of day, which timers do not use, and the part that keeps it while the power is off.

use gust_hal::Result;

/// 2020. An RTC that says less has lost its battery, and counts from its maker's default.
const EARLIEST_BELIEVED: i64 = 1_577_836_800;

/// Zephyr's real-time clock and the board's RTC. Both count from 1970, in UTC.
pub trait Calendar {
    /// What `Date.now()` gives.
    fn now() -> i64;

    /// Sets that, to a time that is not negative.
    fn set(milliseconds: i64);

    /// Whether anyone has, since the last reset.
    fn is_set() -> bool;

    /// The RTC's seconds. With no RTC, this and the next fail with `NO_DEVICE`.
    fn read_rtc() -> Result<i64>;

    /// Sets them.
    fn write_rtc(seconds: i64) -> Result;

    /// Sets the clock from the RTC, if that has the time. A boot does this.
    fn restore() {
        if let Ok(seconds @ EARLIEST_BELIEVED..) = Self::read_rtc() {
            Self::set(seconds * 1000);
        }
    }

    /// Makes the clock as it is after a reset.
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn unset();

    /// Makes the RTC forget the time.
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn drain_rtc();

    /// Makes its driver fail, or work again.
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn break_rtc(is_broken: bool);
}
