//! Picks an ending's message and stack out of the error stream, since by then the heaps may be full.

use gust_hal::Outcome;

use super::ending::{Ending, MESSAGE, STACK};

/// What the runtime's own lines and uncaught errors start with. Each starts a write too.
const HEADINGS: [&[u8]; 2] = [b"gust: ", b"Uncaught "];
const FRAME: &[u8] = b"    at ";

/// The message of an `Outcome::Watchdog`.
pub const UNFED: &str = "the script did not feed the watchdog in time, so the board is reset";

/// The latest report on the error stream: its first line, and as many whole frames as fit.
pub struct LastWords {
    draft: Ending,
    /// Where the next byte goes, or 0 if nothing is being reported.
    next: usize,
    /// Where the frame that is arriving starts, or 0 before the message has ended.
    line_start: usize,
}

impl Default for LastWords {
    fn default() -> Self {
        Self::new()
    }
}

impl LastWords {
    /// With nothing heard.
    pub const fn new() -> Self {
        Self { draft: Ending::BLANK, next: 0, line_start: 0 }
    }

    /// Forgets what was heard.
    #[inline(never)]
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Takes one write to the error stream.
    #[inline(never)]
    pub fn hear(&mut self, mut text: &[u8]) {
        if let Some(rest) = HEADINGS.iter().find_map(|heading| text.strip_prefix(*heading)) {
            self.clear();
            (self.next, text) = (MESSAGE.start, rest);
        }
        if self.next != 0 {
            text.iter().for_each(|&byte| self.take(byte));
        }
    }

    /// What is heard next are the frames of the calls that were under way.
    pub fn expect_frames(&mut self) {
        self.line_start = self.line_start.max(STACK.start);
        self.next = self.next.max(self.line_start);
        self.end_line();
    }

    fn take(&mut self, byte: u8) {
        let is_message = self.line_start == 0;
        if is_message && byte == b'\n' {
            (self.next, self.line_start) = (STACK.start, STACK.start);
            return;
        }
        let end = if is_message { MESSAGE.end } else { STACK.end } - 1;
        if let Some(slot) = self.draft.0.get_mut(self.next).filter(|_| self.next < end) {
            *slot = byte.max(1);
            self.next += 1;
        }
        if byte == b'\n' {
            self.end_line();
        }
    }

    /// Keeps the line that has arrived only if it is a whole frame.
    #[inline(never)]
    fn end_line(&mut self) {
        let line = self.draft.0.get_mut(self.line_start..self.next).unwrap_or_default();
        if line.starts_with(FRAME) && line.last() == Some(&b'\n') {
            self.line_start = self.next;
        } else {
            line.fill(0);
            self.next = self.line_start;
        }
    }

    /// The ending that these words belong to, if it is of a kind that is recorded. Call
    /// [`clear`](Self::clear) before the next run.
    pub fn conclude(&mut self, outcome: Outcome, script: &[u8], uptime: u64) -> Option<&Ending> {
        self.expect_frames();
        self.draft.complete(outcome, script, uptime).then_some(&self.draft)
    }
}
