//! Prints a script's output above the line that is being edited.
//!
//! With the line editor's own printer for that, it stalls on keys that arrive together.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;

use crate::Result;
use crate::lines::{self, Lines};

const ERASE_LINE: &str = "\r\x1b[K";
const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";

/// As the line editor's helper, it hears of each change to the line.
#[derive(Clone, Default)]
pub struct Screen(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    output: Lines,
    /// Only while a line is being edited on a terminal.
    prompt: Option<&'static str>,
    before_cursor: String,
    after_cursor: String,
}

impl Screen {
    pub fn set_prompt(&self, prompt: Option<&'static str>) {
        self.note_line("", 0);
        self.state().prompt = prompt;
    }

    pub fn show(&self, output: &[u8]) -> Result {
        let state = &mut *self.state();
        let State { before_cursor: before, after_cursor: after, .. } = state;
        state.output.add(output).iter().try_for_each(|line| {
            lines::print(&match state.prompt {
                Some(prompt) => format!(
                    "{ERASE_LINE}{line}\n{prompt}{before}{SAVE_CURSOR}{after}{RESTORE_CURSOR}"
                ),
                None => format!("{line}\n"),
            })
        })
    }

    fn note_line(&self, line: &str, cursor: usize) {
        let (before, after) = line.split_at_checked(cursor).unwrap_or((line, ""));
        let mut state = self.state();
        (state.before_cursor, state.after_cursor) = (before.into(), after.into());
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Hinter for Screen {
    type Hint = String;

    fn hint(&self, line: &str, cursor: usize, _: &rustyline::Context) -> Option<String> {
        self.note_line(line, cursor);
        None
    }
}

impl Highlighter for Screen {
    fn highlight_char(&self, line: &str, cursor: usize, _: CmdKind) -> bool {
        self.note_line(line, cursor);
        false
    }
}

impl rustyline::completion::Completer for Screen {
    type Candidate = String;
}

impl rustyline::validate::Validator for Screen {}

impl rustyline::Helper for Screen {}
