//! When a script is started again, what is remembered of its endings, and when that is stored.
//!
//! Times are milliseconds since boot.

mod backoff;
mod ending;
mod journal;
mod last_words;
mod record;
#[cfg(test)]
mod tests;

pub use backoff::{Backoff, SETTLING_TIME, is_restarted};
pub use ending::{Ending, MESSAGE_SIZE, SCRIPT_SIZE, STACK_SIZE};
pub use journal::{Journal, Volume};
pub use last_words::{LastWords, UNFED};
pub use record::{KEPT_ENDINGS, RECORD_SIZE, Record};
