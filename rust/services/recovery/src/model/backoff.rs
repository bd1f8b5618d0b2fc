//! Whether a script is started again, and how soon.

use gust_hal::Outcome;

const FIRST_DELAY: u32 = 1000;
const LONGEST_DELAY: u32 = 5 * 60 * 1000;
/// A script that lasts this long has run well.
pub const SETTLING_TIME: u64 = 60 * 1000;

/// Whether a supervised script that ends so is started again.
pub fn is_restarted(outcome: Outcome, after_any_failure: bool) -> bool {
    match outcome {
        Outcome::OutOfMemory | Outcome::Crashed | Outcome::Hung => true,
        Outcome::Failed => after_any_failure,
        Outcome::Exited(status) => after_any_failure && status != 0,
        // The watchdog is about to reset the whole board.
        Outcome::Finished | Outcome::Stopped | Outcome::Watchdog => false,
    }
}

/// The deaths of one script. A script that is started in any other way gets a new one.
#[derive(Clone, Copy, Default)]
pub struct Backoff {
    deaths: u32,
}

impl Backoff {
    /// For a script that has yet to die.
    pub const fn new() -> Self {
        Self { deaths: 0 }
    }

    /// The script has died after running for so long, not counting a turn in which it hung. Gives
    /// the delay before it is started again.
    pub fn died(&mut self, lifetime: u64) -> u32 {
        let earlier = if lifetime >= SETTLING_TIME { 0 } else { self.deaths };
        self.deaths = earlier.saturating_add(1);
        (FIRST_DELAY << earlier.min(16)).min(LONGEST_DELAY)
    }

    /// How often it has died since it last ran well.
    pub fn deaths(self) -> u32 {
        self.deaths
    }
}
