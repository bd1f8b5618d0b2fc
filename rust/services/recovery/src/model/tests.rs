extern crate std;

use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use gust_hal::Outcome;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const HOUR: u64 = 3_600_000;

fn ending(script: &str, outcome: Outcome, report: &[&str]) -> Ending {
    let mut words = LastWords::new();
    report.iter().for_each(|text| words.hear(text.as_bytes()));
    words.conclude(outcome, script.as_bytes(), 12_000).unwrap().clone()
}

fn failure(script: &str, message: &str) -> Ending {
    ending(script, Outcome::Failed, &["Uncaught ", message, "\n"])
}

#[derive(Default)]
struct Flash {
    file: Vec<u8>,
    writes: usize,
    is_full: bool,
    is_unmounted: bool,
    complaints: Vec<String>,
}

impl Volume for Flash {
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Option<usize> {
        let rest = self.file.get(offset..).unwrap_or_default();
        let count = rest.len().min(into.len());
        into[..count].copy_from_slice(&rest[..count]);
        (!self.is_unmounted).then_some(count)
    }

    fn write(&mut self, record: &[u8; RECORD_SIZE]) -> bool {
        if !self.is_full {
            (self.file, self.writes) = (record.to_vec(), self.writes + 1);
        }
        !self.is_full
    }

    fn complain(&mut self, line: &str) {
        self.complaints.push(line.to_string());
    }
}

struct Board {
    memory: [u8; RECORD_SIZE],
    journal: Journal,
    flash: Flash,
    now: u64,
}

impl Board {
    fn new() -> Self {
        let (journal, flash) = Default::default();
        let mut board = Self { memory: [0; RECORD_SIZE], journal, flash, now: 0 };
        board.cut_power();
        board
    }

    fn reset(&mut self) {
        (self.journal, self.now) = (Journal::new(), 0);
        Record(&mut self.memory).adopt();
    }

    fn cut_power(&mut self) {
        self.memory.fill(0xa5);
        self.reset();
    }

    fn keep(&mut self) -> Option<u64> {
        self.journal.keep(&mut Record(&mut self.memory), &mut self.flash, self.now)
    }

    fn end(&mut self, ending: &Ending) -> Option<u64> {
        self.journal.add(&mut Record(&mut self.memory), ending);
        self.keep()
    }

    /// Each message and its count, from the latest on.
    fn history(&mut self) -> Vec<String> {
        self.keep();
        let record = Record(&mut self.memory);
        let show = |it: Ending| format!("{} {}", it.message().escape_ascii(), it.count());
        (0..).map_while(|age| record.ending(age)).map(show).collect()
    }
}

#[test]
fn the_delay_doubles_to_five_minutes_and_starts_again_after_a_good_run() {
    let mut backoff = Backoff::new();
    let delays: Vec<_> = (0..100).map(|_| backoff.died(59_999) / 1000).collect();
    assert_eq!(delays[..10], [1, 2, 4, 8, 16, 32, 64, 128, 256, 300]);
    assert!(delays[10..].iter().all(|&delay| delay == 300));
    assert_eq!(backoff.deaths(), 100);
    assert_eq!([backoff.died(60_000), backoff.died(0)], [1000, 2000]);
    assert_eq!(backoff.deaths(), 2);
}

#[test]
fn only_the_option_restarts_a_script_that_failed_by_itself() {
    use Outcome::*;
    let all =
        [Finished, Stopped, Exited(0), Exited(2), Failed, OutOfMemory, Crashed, Hung, Watchdog];
    let restarted = |always| all.into_iter().filter(move |&it| is_restarted(it, always));
    assert!(restarted(false).eq([OutOfMemory, Crashed, Hung]));
    assert!(restarted(true).eq([Exited(2), Failed, OutOfMemory, Crashed, Hung]));
}

#[test]
fn the_latest_report_gives_the_message_and_the_frames() {
    let report = [
        "gust: a warning\n    at old.js:1:1\n",
        "Uncaught ",
        "Error: no\nsecond line\n    at a.js",
        ":1:2\n    at b.js:3:4\n",
        "[trace] D2 low\n",
    ];
    let ending = ending("a.js", Outcome::Failed, &report);
    assert_eq!(ending.message(), b"Error: no");
    assert_eq!(ending.stack(), b"    at a.js:1:2\n    at b.js:3:4\n");
    assert_eq!((ending.reason(), ending.uptime(), ending.count()), ("failed", 12_000, 1));
}

#[test]
fn long_texts_are_cut_and_frames_stay_whole() {
    let frame = "    at a-rather-long-name.js:100:20\n";
    let report = ["gust: ", &"x".repeat(500), "\n", &frame.repeat(9)];
    let ending = ending(&("d/".repeat(40) + "main.js"), Outcome::Exited(-3), &report);
    assert_eq!(ending.message().len(), MESSAGE_SIZE - 1);
    assert_eq!(ending.stack(), frame.repeat(3).as_bytes());
    assert!(ending.script().ends_with(b"/d/main.js") && ending.script().len() == SCRIPT_SIZE - 1);
    assert_eq!(ending.outcome(), Outcome::Exited(-3));
}

#[test]
fn a_stop_is_not_recorded() {
    assert!(LastWords::new().conclude(Outcome::Stopped, b"a.js", 0).is_none());
}

#[test]
fn repeats_are_counted_across_resets_and_the_oldest_makes_way() {
    let mut board = Board::new();
    for message in ["a", "b", "b", "c", "d"] {
        board.end(&failure("main.js", message));
    }
    board.cut_power();
    board.end(&failure("main.js", "d"));
    assert_eq!(board.history(), ["d 2", "c 1", "b 2", "a 1"]);
    board.reset();
    board.end(&failure("main.js", "e"));
    board.cut_power();
    assert_eq!(board.history(), ["e 1", "d 2", "c 1", "b 2"]);
}

#[test]
fn a_crash_loop_writes_once_an_hour_and_the_last_write_has_the_whole_count() {
    let mut board = Board::new();
    let mut due = None;
    for second in 0..10 * 3600 {
        board.now = second * 1000;
        due = board.end(&failure("main.js", "again"));
    }
    assert_eq!((board.flash.writes, due), (8 + 9, Some(10 * HOUR)));
    board.now = 10 * HOUR;
    assert_eq!(board.keep(), None);
    board.cut_power();
    assert_eq!(board.history(), ["again 36000"]);
}

#[test]
fn a_loop_of_power_cuts_is_held_to_the_same_debt() {
    let mut board = Board::new();
    for boot in 0..1000 {
        board.cut_power();
        board.end(&failure("main.js", &format!("different {boot}")));
    }
    assert_eq!(board.flash.writes, 8);
}

#[test]
fn a_new_kind_of_ending_is_stored_despite_the_debt_but_not_without_end() {
    let mut board = Board::new();
    (0..20).for_each(|_| _ = board.end(&failure("main.js", "again")));
    board.end(&failure("other.js", "new"));
    board.cut_power();
    assert_eq!(board.history(), ["new 1", "again 20"]);
    (0..100).for_each(|number| _ = board.end(&failure(&format!("{number}.js"), "new")));
    assert_eq!(board.flash.writes, 8 + 1 + 4);
}

#[test]
fn damage_to_any_byte_of_an_ending_loses_only_that_one() {
    for offset in 8..RECORD_SIZE {
        let mut board = Board::new();
        let mut expected = vec!["d 1", "c 1", "b 1", "a 1"];
        expected.iter().rev().for_each(|it| _ = board.end(&failure("main.js", &it[..1])));
        board.flash.file[offset] ^= 0x10;
        board.cut_power();
        expected.remove((offset - 8) / 288);
        assert_eq!(board.history(), expected);
        assert!(board.journal.found_damage() && board.flash.complaints.len() == 1);
    }
}

#[test]
fn a_full_or_missing_volume_leaves_the_record_in_memory() {
    let mut board = Board::new();
    board.end(&failure("main.js", "stored"));
    board.cut_power();
    board.flash.is_unmounted = true;
    assert_eq!(board.end(&failure("main.js", "unmounted")), None);
    (board.flash.is_unmounted, board.flash.is_full) = (false, true);
    assert_eq!(board.history(), ["unmounted 1", "stored 1"]);
    assert!(board.flash.complaints[0].contains("cannot store"));
    board.cut_power();
    assert_eq!(board.history(), ["stored 1"]);
}

#[test]
fn version_1_has_the_documented_layout() {
    let mut board = Board::new();
    board.end(&ending("a.js", Outcome::Exited(3), &["gust: m\n    at s\n"]));
    let file = &board.flash.file;
    assert_eq!((file.len(), &file[..8]), (1160, &b"End\x01\x01\x01\0\0"[..]));
    assert_eq!(file[12..32], [2, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0, 0xe0, 0x2e, 0, 0, 0, 0, 0, 0]);
    assert_eq!(
        [&file[32..37], &file[64..69], &file[168..173]],
        [b"a.js\0", b"m\0\0\0\0", b"    a"]
    );
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_file_and_any_words_leave_a_record_that_works(
        file in prop::collection::vec(any::<u8>(), 1..1500),
        report in prop::collection::vec("(gust: |    at |\n|\0|.{0,90}){1,4}", 0..12),
    ) {
        let mut board = Board::new();
        board.flash.file = file;
        let report: Vec<_> = report.iter().map(String::as_str).collect();
        let ending = ending("main.js", Outcome::Crashed, &report);
        prop_assert!(ending.stack().is_empty() || ending.stack().ends_with(b"\n"));
        board.end(&ending);
        prop_assert!(board.journal.found_damage());
        board.cut_power();
        prop_assert_eq!(board.history().len(), 1);
        prop_assert!(!board.journal.found_damage());
    }
}
