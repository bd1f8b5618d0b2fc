//! A script's deadline, kept apart from the hardware's period.
//!
//! Many watchdogs can be neither stopped nor changed, and count only to a few seconds. So Gust feeds
//! the hardware for as long as the script is not late, and for good once the script has gone.
//! Times are milliseconds since boot.

use gust_hal::{Errno, Result};

/// How long the hardware is given beyond the script's timeout, for the script to be ended, its
/// outputs made safe and its ending stored.
pub const GRACE: u32 = 250;
/// How long a script is excused after each piece of an upload, whose checks may starve it.
const EXCUSE: u64 = 10_000;
const SHORTEST_PERIOD: u32 = 100;
/// Some drivers overflow on a longer one, and do not say so.
const LONGEST_PERIOD: u32 = 120_000;

/// Starts the hardware with the period that suits `timeout`, or else the nearest shorter one that it
/// has, and gives that.
pub fn start_hardware(timeout: u32, mut start: impl FnMut(u32) -> Result) -> Result<u32> {
    let mut period = timeout.saturating_add(GRACE).min(LONGEST_PERIOD);
    loop {
        match start(period) {
            Err(Errno::INVALID) if period / 2 >= SHORTEST_PERIOD => period /= 2,
            result => return result.map(|()| period),
        }
    }
}

/// What to do now. Each number is the milliseconds until the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing: the hardware is stopped.
    Rest,
    /// Feed the hardware.
    Feed(u32),
    /// The script is late: end it, and let the hardware starve.
    Expire(u32),
    /// Go on letting it starve.
    Starve(u32),
    /// The hardware's period is too long to wait for, so reset the board.
    Reset,
}

/// The state of the watchdog. Call [`Watch::step`] after each change, and whenever that asks.
#[derive(Default)]
pub struct Watch {
    /// The hardware's, or 0 while it is stopped.
    period: u32,
    /// The script's, or 0 if no script has to feed it.
    timeout: u32,
    fed_at: u64,
    excused_until: u64,
    /// Once the script has been late, nothing averts the reset.
    reset_at: Option<u64>,
}

impl Watch {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self { period: 0, timeout: 0, fed_at: 0, excused_until: 0, reset_at: None }
    }

    /// Whether the hardware is counting.
    pub fn is_running(&self) -> bool {
        self.period != 0
    }

    /// Whether the hardware may be stopped, if it can be.
    pub fn may_stop(&self) -> bool {
        self.is_running() && self.reset_at.is_none()
    }

    /// The hardware has been started with this period, or with 0, stopped.
    pub fn set_period(&mut self, period: u32) {
        self.period = period;
    }

    /// A script must feed it from now on.
    pub fn start(&mut self, timeout: u32, now: u64) {
        (self.timeout, self.fed_at) = (timeout, now);
    }

    /// The script has fed it. Says whether it had to.
    pub fn feed(&mut self, now: u64) -> bool {
        self.fed_at = now;
        self.timeout != 0
    }

    /// A piece of an upload has come.
    pub fn excuse(&mut self, now: u64) {
        self.excused_until = now + EXCUSE;
    }

    /// The script has gone.
    pub fn release(&mut self) {
        (self.timeout, self.excused_until) = (0, 0);
    }

    /// The milliseconds until the script is late, if one has to feed it.
    pub fn time_left(&self, now: u64) -> Option<u32> {
        let deadline = self.excused_until.max(self.fed_at + u64::from(self.timeout));
        (self.timeout != 0).then(|| deadline.saturating_sub(now) as u32)
    }

    /// What to do now.
    pub fn step(&mut self, now: u64) -> Step {
        match (self.reset_at, self.time_left(now)) {
            (Some(reset_at), _) if now >= reset_at => Step::Reset,
            (Some(reset_at), _) => Step::Starve((reset_at - now) as u32),
            _ if !self.is_running() => Step::Rest,
            (_, Some(0)) => {
                self.reset_at = Some(now + 2 * u64::from(GRACE));
                Step::Expire(2 * GRACE)
            }
            (_, Some(left)) if left + GRACE <= self.period => Step::Feed(left),
            (_, left) => Step::Feed(left.unwrap_or(u32::MAX).min(self.period / 2)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(timeout: u32, longest_period: u32) -> Watch {
        let hardware = |period| if period > longest_period { Err(Errno::INVALID) } else { Ok(()) };
        let mut watch = Watch::new();
        watch.set_period(start_hardware(timeout, hardware).unwrap());
        watch.start(timeout, 0);
        watch
    }

    /// Follows the steps from `now`, and gives the time at which the script is found late.
    fn expiry(watch: &mut Watch, mut now: u64) -> Option<u64> {
        while now < 1_000_000 {
            match watch.step(now) {
                Step::Feed(next) => {
                    assert!(next > 0 && next < watch.period, "the hardware would starve");
                    now += u64::from(next);
                }
                Step::Expire(_) => return Some(now),
                step => panic!("{step:?}"),
            }
        }
        None
    }

    #[test]
    fn a_script_that_feeds_in_time_needs_no_step_in_between() {
        let mut watch = started(1000, u32::MAX);
        assert_eq!(watch.step(0), Step::Feed(1000));
        assert!(watch.feed(900));
        assert_eq!(watch.step(900), Step::Feed(1000));
    }

    #[test]
    fn any_timeout_is_kept_exactly_on_any_hardware() {
        for longest_period in [200, 700, 8000, u32::MAX] {
            for timeout in [1, 99, 500, 7900, 600_000] {
                assert_eq!(expiry(&mut started(timeout, longest_period), 0), Some(timeout.into()));
                let mut watch = started(3000, longest_period);
                watch.start(timeout, 10);
                assert_eq!(expiry(&mut watch, 10), Some(u64::from(timeout) + 10));
            }
        }
    }

    #[test]
    fn nothing_averts_the_reset_once_the_script_is_late() {
        let mut watch = started(100, u32::MAX);
        assert_eq!(watch.step(100), Step::Expire(500));
        watch.release();
        watch.start(5000, 150);
        assert!(!watch.may_stop());
        assert_eq!([watch.step(200), watch.step(600)], [Step::Starve(400), Step::Reset]);
    }

    #[test]
    fn after_its_script_it_is_stopped_or_else_fed_for_good() {
        let mut watch = started(1000, u32::MAX);
        watch.release();
        assert!(!watch.feed(0) && watch.may_stop());
        assert_eq!(expiry(&mut watch, 0), None);
        watch.set_period(0);
        assert_eq!(watch.step(0), Step::Rest);
    }

    #[test]
    fn an_upload_excuses_only_the_script_that_it_replaces() {
        let mut watch = started(100, u32::MAX);
        watch.excuse(50);
        watch.feed(60);
        assert_eq!(watch.time_left(60), Some(9990));
        watch.release();
        watch.start(100, 70);
        assert_eq!(expiry(&mut watch, 70), Some(170));
    }

    #[test]
    fn hardware_that_refuses_every_period_is_an_error() {
        assert_eq!(start_hardware(1000, |_| Err(Errno::INVALID)), Err(Errno::INVALID));
        assert_eq!(start_hardware(1000, |_| Err(Errno::BUSY)), Err(Errno::BUSY));
    }
}
