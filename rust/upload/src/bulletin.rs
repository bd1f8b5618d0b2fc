//! What a trial and the script's own thread tell each other.

use crate::Text;

/// The most bytes in the reason for a rollback.
pub const LONGEST_REASON: usize = 199;

/// This leaves room in a reason for a name, and for the words that say what the error did.
const LONGEST_ERROR: usize = LONGEST_REASON - 48;

/// An error's message, and the first frame of its stack.
const ERROR_LINES: u8 = 2;

/// The part of a trial's state that a script may see and change. It is apart from the
/// [`Trial`](crate::Trial), which is busy for as long as flash is, so that a script never waits.
#[derive(Default)]
pub struct Bulletin {
    pub(crate) is_on_trial: bool,
    pub(crate) is_confirmed: bool,
    pub(crate) reason: Text<LONGEST_REASON>,
    pub(crate) has_error: bool,
    /// That error came after the script had first waited.
    pub(crate) is_error_late: bool,
    /// The first error that counts against the run, on one line.
    pub(crate) error: Text<LONGEST_ERROR>,
    error_lines_wanted: u8,
}

impl Bulletin {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self {
            is_on_trial: false,
            is_confirmed: false,
            reason: Text::new(),
            has_error: false,
            is_error_late: false,
            error: Text::new(),
            error_lines_wanted: 0,
        }
    }

    /// Whether the script would be rolled back if it failed now.
    pub fn is_on_trial(&self) -> bool {
        self.is_on_trial && !self.is_confirmed
    }

    /// Has any upload that is on trial kept, when it is next judged, unless it has failed that already.
    pub fn confirm(&mut self) {
        self.is_confirmed |= !(self.has_error && self.is_error_late);
    }

    /// The reason for the last rollback, which is empty if there has been none since the last upload.
    pub fn last_reason(&self) -> &[u8] {
        &self.reason
    }

    /// A new run is about to start.
    pub fn begin_run(&mut self) {
        self.has_error = false;
        self.error.clear();
        self.error_lines_wanted = 0;
    }

    /// The script is about to report an error that it did not handle. One that `is_late`, as the
    /// script has waited since it started, counts only during a trial.
    pub fn note_uncaught(&mut self, is_late: bool) {
        self.error_lines_wanted = 0;
        if !self.has_error && (!is_late || self.is_on_trial()) {
            (self.has_error, self.is_error_late) = (true, is_late);
            self.error_lines_wanted = ERROR_LINES;
        }
    }

    /// The script has written this to the error stream.
    pub fn note_error_output(&mut self, text: &[u8]) {
        for &byte in text {
            if self.error_lines_wanted == 0 {
                break;
            }
            if byte > b' ' || self.error.last() != Some(&b' ') {
                _ = self.error.push(byte.max(b' '));
            }
            self.error_lines_wanted -= u8::from(byte == b'\n');
        }
    }
}
