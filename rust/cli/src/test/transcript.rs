//! Reads results from what a test file prints.
//!
//! `harness.js` prints marked lines. A file that does without it may use `Assert.js` or TAP's
//! `ok` and `not ok`, or only run to its end.

use std::collections::VecDeque;

/// Starts a line of the harness's, which goes on with `[event, name]` in JSON.
const MARK: &str = "\x1egust:test ";

/// Of each test's output, only the last lines are kept.
const MAX_LINES: usize = 100;

/// How a result starts, without the harness.
const RESULTS: [(&str, Outcome); 4] = [
    ("\x1b[1m\x1b[32mPASS\x1b[0m ", Outcome::Passed),
    ("\x1b[1m\x1b[31mFAIL\x1b[0m ", Outcome::Failed),
    ("ok ", Outcome::Passed),
    ("not ok ", Outcome::Failed),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Passed,
    Failed,
    Skipped,
}

pub struct Test {
    pub name: String,
    pub outcome: Outcome,
    pub output: Vec<String>,
}

#[derive(Default)]
pub struct Transcript {
    tests: Vec<Test>,
    /// Since the last result.
    output: VecDeque<String>,
    dropped_lines: usize,
    has_harness: bool,
    /// What the harness was given and has not finished, in order.
    waiting: VecDeque<String>,
    has_started: bool,
    /// The test that is running has failed a check of `Assert.js`.
    has_failed_check: bool,
    has_uncaught_error: bool,
}

impl Transcript {
    pub fn add(&mut self, line: &str) {
        if let Some((before, json)) = line.split_once(MARK)
            && let Ok((event, name)) = serde_json::from_str::<(String, String)>(json)
        {
            // A serial port's output need not end its line.
            if !before.is_empty() {
                self.keep(before);
            }
            return self.note(&event, name.replace(char::is_control, " "));
        }
        let result = RESULTS.iter().find_map(|&(start, outcome)| {
            let rest = line.strip_prefix(start)?;
            let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
            // Without its dash or number, "ok" is only a word.
            let name = rest
                .strip_prefix("- ")
                .or((rest.len() + start.len() < line.len()).then_some(rest))?;
            Some((name, outcome))
        });
        match result {
            Some((name, outcome)) if !self.has_harness => self.conclude(name.into(), outcome),
            _ => {
                self.has_failed_check |= line.starts_with(RESULTS[1].0);
                self.has_uncaught_error |= !self.has_harness && line.starts_with("Uncaught ");
                self.keep(line);
            }
        }
    }

    fn note(&mut self, event: &str, name: String) {
        self.has_harness = true;
        let outcome = match event {
            "add" => return self.waiting.push_back(name),
            "start" => return self.has_started = true,
            "skip" => Outcome::Skipped,
            "pass" if !self.has_failed_check => Outcome::Passed,
            _ => Outcome::Failed,
        };
        self.has_failed_check = false;
        let name = self.waiting.pop_front().unwrap_or(name);
        self.conclude(name, outcome);
    }

    fn keep(&mut self, line: &str) {
        if self.output.len() == MAX_LINES {
            self.output.pop_front();
            self.dropped_lines += 1;
        }
        self.output.push_back(line.into());
    }

    fn conclude(&mut self, name: String, mut outcome: Outcome) {
        if std::mem::take(&mut self.has_uncaught_error) {
            outcome = Outcome::Failed;
        }
        let dropped = std::mem::take(&mut self.dropped_lines);
        let note = (dropped > 0).then(|| format!("({dropped} earlier lines are left out)"));
        let output = note.into_iter().chain(self.output.drain(..)).collect();
        self.tests.push(Test { name, outcome, output });
    }

    /// `trouble` is why the script did not end well, if it did not.
    pub fn finish(mut self, trouble: Option<String>) -> Vec<Test> {
        let has_failure = self.tests.iter().any(|test| test.outcome == Outcome::Failed);
        if self.has_started
            && let Some(name) = self.waiting.pop_front()
        {
            self.keep(trouble.as_deref().unwrap_or("the script ended before this test did"));
            self.conclude(name, Outcome::Failed);
        } else if let Some(trouble) = trouble.filter(|_| !has_failure || !self.output.is_empty()) {
            self.keep(&trouble);
            self.conclude("the file".into(), Outcome::Failed);
        } else if self.has_uncaught_error || !self.waiting.is_empty() {
            self.conclude("the file".into(), Outcome::Failed);
        } else if self.tests.is_empty() {
            self.conclude("the file ran to its end".into(), Outcome::Passed);
        }
        while let Some(name) = self.waiting.pop_front() {
            self.conclude(format!("{name} (not reached)"), Outcome::Skipped);
        }
        self.tests
    }
}
