//! What a device does about a script that dies, for `gust run --supervise`.

use std::cell::{Cell, RefCell};

use gust_engine::{ErrorClass, Value, ValueExt};
use gust_engine_quickjs::{Engine, QuickJs};
use gust_hal::{Micros, Outcome, Platform, Stream};
use gust_services::fs::driver::{Access, Fs};
use gust_services::recovery::driver::Recovery;
use gust_services::recovery::model::{
    Backoff, Ending, Journal, LastWords, RECORD_SIZE, Record, Volume, is_restarted,
};

use super::fs;
use crate::host::{self, Sim};
use crate::sources::Output;

const RECORD_FILE: &str = ".gust.v1.endings";

/// What outlasts a run.
pub struct Supervision {
    record: Box<[u8; RECORD_SIZE]>,
    journal: Journal,
    /// When a write that has had to wait is due, in milliseconds.
    write_at: Option<u64>,
    backoff: Backoff,
    started_at: Micros,
}

impl Default for Supervision {
    fn default() -> Self {
        let mut record = Box::new([0; RECORD_SIZE]);
        Record(&mut record).adopt();
        let (journal, backoff) = Default::default();
        Self { record, journal, write_at: None, backoff, started_at: 0 }
    }
}

impl Supervision {
    /// A host build leaves its volume to the script, unless it is asked to be a device.
    fn keep_record(&mut self) {
        if host::options().supervise {
            let now = host::clock().peek() / 1000;
            self.write_at = self.journal.keep(&mut Record(&mut self.record), &mut File, now);
        }
    }
}

thread_local! {
    static SUPERVISION: RefCell<Supervision> = RefCell::default();
    static LAST_WORDS: RefCell<LastWords> = const { RefCell::new(LastWords::new()) };
    static TURN_START: Cell<Micros> = const { Cell::new(0) };
    static VERDICT: Cell<Option<Outcome>> = const { Cell::new(None) };
}

pub struct Driver;

impl Recovery for Driver {
    fn ending(age: usize) -> Option<Ending> {
        SUPERVISION.with_borrow_mut(|supervision| {
            supervision.keep_record();
            Record(&mut supervision.record).ending(age)
        })
    }
}

struct File;

impl Volume for File {
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Option<usize> {
        let file = match fs::Driver::open(RECORD_FILE, Access::Read) {
            Err(gust_hal::posix::Code::NoEntry) => return Some(0),
            opened => opened.ok()?,
        };
        let count = fs::Driver::read(file, offset as u32, Cell::from_mut(into).as_slice_of_cells());
        _ = fs::Driver::close(file);
        count.ok()
    }

    fn write(&mut self, record: &[u8; RECORD_SIZE]) -> bool {
        fs::Driver::replace(RECORD_FILE, &record.map(Cell::new)).is_ok()
    }

    fn complain(&mut self, line: &str) {
        Sim::write(Stream::Error, line.as_bytes());
    }
}

/// Takes over from the thread of the last run.
pub fn begin_run(supervision: Supervision) {
    SUPERVISION.set(supervision);
    begin_turn();
}

/// Gives up what the next run's thread needs.
pub fn hand_over() -> Supervision {
    SUPERVISION.take()
}

/// A turn has ended, or a wait.
pub fn begin_turn() {
    if host::options().turn_limit.is_some() {
        TURN_START.set(host::clock().peek());
    }
}

/// Ends the run if this turn has outlasted its limit.
pub fn check_turn() {
    let Some(limit) = host::options().turn_limit else {
        return;
    };
    if u128::from(host::clock().peek() - TURN_START.get()) > limit.as_micros() {
        let millis = limit.as_millis();
        let words = format!("the script hung: one turn took more than {millis} ms");
        condemn(Outcome::Hung, &(words + ", which is --turn-limit"));
    }
}

/// Ends the run from within the engine or a wait, and says why.
pub fn condemn(outcome: Outcome, why: &str) {
    // Looking at the stack may make the engine poll again.
    if VERDICT.replace(Some(outcome)).is_none() {
        Sim::write(Stream::Error, format!("gust: {why}\n").as_bytes());
        Sim::abandon(outcome);
    }
}

/// Takes one write to the error stream.
pub fn hear(text: &[u8]) {
    LAST_WORDS.with_borrow_mut(|words| words.hear(text));
}

/// Notes the calls that are under way as the run is abandoned. With its heap full, the engine is in
/// the middle of an allocation and cannot be asked.
pub fn note_stack(outcome: Outcome) {
    if matches!(outcome, Outcome::Exited(_)) {
        LAST_WORDS.take();
    } else if !matches!(outcome, Outcome::Hung | Outcome::Watchdog) {
        return;
    }
    Engine::lift_heap_limit();
    let error = QuickJs::error(ErrorClass::Error, &QuickJs::string(""));
    let stack = error.get("stack").and_then(|stack| stack.to_utf8());
    let stack = stack.map_err(QuickJs::take_exception).unwrap_or_default();
    LAST_WORDS.with_borrow_mut(LastWords::expect_frames);
    // As on firmware, only the script's own code has frames.
    let is_own = |line: &&str| !line.contains("(native)") && !line.contains("gust:");
    stack.lines().filter(is_own).for_each(|line| hear(format!("{line}\n").as_bytes()));
}

/// The same words, with the files and lines that the author would name.
fn located(ending: &Ending) -> LastWords {
    let mut text = [b"gust: ", ending.message(), b"\n"].concat();
    _ = Output::default().write(&host::options().sources, ending.stack(), &mut text);
    let mut words = LastWords::new();
    words.hear(&text);
    words
}

/// Records how the run ended, and gives the time at which its script is to start again.
pub fn end_run(outcome: Outcome, script: &str) -> Option<Micros> {
    let (options, now) = (host::options(), host::clock().peek());
    let mut words = LAST_WORDS.take();
    SUPERVISION.with_borrow_mut(|supervision| {
        let uptime = now.saturating_sub(supervision.started_at) / 1000;
        let mut words = located(words.conclude(outcome, script.as_bytes(), uptime)?);
        let ending = words.conclude(outcome, script.as_bytes(), uptime)?;
        supervision.journal.add(&mut Record(&mut supervision.record), ending);
        supervision.keep_record();

        if !(options.supervise && is_restarted(outcome, options.restart_on_failure)) {
            return None;
        }
        let wasted = options.turn_limit.filter(|_| outcome == Outcome::Hung).unwrap_or_default();
        let delay = supervision.backoff.died(uptime.saturating_sub(wasted.as_millis() as u64));
        supervision.started_at = now + Micros::from(delay) * 1000;
        Some(supervision.started_at)
    })
}

/// Makes a write that has had to wait, if its time has come.
pub fn before_wait() {
    SUPERVISION.with_borrow_mut(|supervision| {
        if supervision.write_at.is_some_and(|due| host::clock().peek() / 1000 >= due) {
            supervision.keep_record();
        }
    });
}
