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
    pub(crate) has_start_error: bool,
    /// The first error that went unhandled before the script first waited, on one line.
    pub(crate) start_error: Text<LONGEST_ERROR>,
    error_lines_wanted: u8,
}

impl Bulletin {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self {
            is_on_trial: false,
            is_confirmed: false,
            reason: Text::new(),
            has_start_error: false,
            start_error: Text::new(),
            error_lines_wanted: 0,
        }
    }

    /// Whether the script would be rolled back if it failed now.
    pub fn is_on_trial(&self) -> bool {
        self.is_on_trial && !self.is_confirmed
    }

    /// Has any upload that is on trial kept, when it is next judged.
    pub fn confirm(&mut self) {
        self.is_confirmed = true;
    }

    /// The reason for the last rollback, which is empty if there has been none since the last upload.
    pub fn last_reason(&self) -> &[u8] {
        &self.reason
    }

    /// A new run is about to start.
    pub fn begin_run(&mut self) {
        self.has_start_error = false;
        self.start_error.clear();
        self.error_lines_wanted = 0;
    }

    /// A script that has not waited yet is about to report an error that it did not handle.
    pub fn note_uncaught(&mut self) {
        self.error_lines_wanted = if self.has_start_error { 0 } else { ERROR_LINES };
        self.has_start_error = true;
    }

    /// A script that has not waited yet has written this to the error stream.
    pub fn note_error_output(&mut self, text: &[u8]) {
        for &byte in text {
            if self.error_lines_wanted == 0 {
                break;
            }
            if byte > b' ' || self.start_error.last() != Some(&b' ') {
                _ = self.start_error.push(byte.max(b' '));
            }
            self.error_lines_wanted -= u8::from(byte == b'\n');
        }
    }
}
