//! Changes source on its way to the engine, and keeps the places in errors as they were written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

/// New text for part of a line. It is no shorter than the old.
pub struct Patch {
    /// In bytes.
    pub range: Range<usize>,
    /// What to put there.
    pub text: String,
}

/// Text was inserted into a line, and more of the line follows it.
#[derive(Clone)]
struct Shift {
    line: u32,
    /// As the engine counts, in the mended line.
    column: u32,
    width: u32,
}

/// Applies patches to each source that the engine is given. By default there are none.
#[derive(Clone, Default)]
pub struct Mender {
    find: Option<fn(&str) -> Vec<Patch>>,
    /// By the name of the source.
    shifts: RefCell<HashMap<String, Vec<Shift>>>,
}

impl Mender {
    /// `find` gives the patches for a source, in order.
    pub fn new(find: fn(&str) -> Vec<Patch>) -> Self {
        Self { find: Some(find), ..Self::default() }
    }

    pub(crate) fn mend(&self, name: &str, text: &str) -> Option<String> {
        // Each input of the REPL has the same name.
        self.shifts.borrow_mut().remove(name);
        let patches = if name.starts_with("gust:") { Vec::new() } else { self.find?(text) };
        if patches.is_empty() {
            return None;
        }
        let (mut mended, mut shifts) = (String::new(), Vec::new());
        let (mut copied, mut line, mut line_start) = (0, 1, 0);
        for Patch { range, text: new } in patches {
            for (offset, _) in text[copied..range.start].match_indices('\n') {
                (line, line_start) = (line + 1, mended.len() + offset + 1);
            }
            mended += &text[copied..range.start];
            let following = text[range.end..].lines().next().unwrap_or_default();
            if new.len() > range.len() && !matches!(following.trim(), "" | "{") {
                let column = (mended.len() - line_start + 1) as u32;
                shifts.push(Shift { line, column, width: (new.len() - range.len()) as u32 });
            }
            mended += &new;
            copied = range.end;
        }
        if !shifts.is_empty() {
            self.shifts.borrow_mut().insert(name.into(), shifts);
        }
        Some(mended + &text[copied..])
    }

    pub(crate) fn has_moved_columns(&self) -> bool {
        !self.shifts.borrow().is_empty()
    }

    /// Corrects each `NAME:LINE:COLUMN` in a line of output.
    pub(crate) fn restore_columns(&self, output: &str) -> String {
        let shifts = self.shifts.borrow();
        shifts.iter().fold(output.into(), |output, (name, shifts)| restore(&output, name, shifts))
    }
}

fn restore(output: &str, name: &str, shifts: &[Shift]) -> String {
    let prefix = format!("{name}:");
    let (mut restored, mut rest) = (String::new(), output);
    while let Some((before, after)) = rest.split_once(&prefix) {
        restored += before;
        // Otherwise this is only the end of another file's name.
        let is_whole = restored.is_empty() || restored.ends_with([' ', '(']);
        restored += &prefix;
        rest = after;
        if let Some((line, column, after)) = split_position(after).filter(|_| is_whole) {
            let earlier =
                shifts.iter().filter(|it| it.line == line && it.column + it.width <= column);
            restored += &format!("{line}:{}", column - earlier.map(|it| it.width).sum::<u32>());
            rest = after;
        }
    }
    restored + rest
}

/// `LINE:COLUMN`, and what follows.
pub fn split_position(text: &str) -> Option<(u32, u32, &str)> {
    let (line, rest) = text.split_once(':')?;
    let after = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    Some((line.parse().ok()?, rest[..rest.len() - after.len()].parse().ok()?, after))
}
