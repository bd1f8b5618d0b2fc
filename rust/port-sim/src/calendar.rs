//! The time of day that scripts see. It starts as the PC's, which is only ever read, and like a
//! board's it outlasts a run.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use gust_hal::Platform;

use crate::host::{self, Sim};

#[derive(Clone, Copy)]
enum Source {
    /// The uptime, as on a board where nobody has set the clock.
    Unset,
    Pc,
    /// The uptime and this many microseconds.
    Offset(i64),
}

static SOURCE: Mutex<Option<Source>> = Mutex::new(None);

fn lock() -> MutexGuard<'static, Option<Source>> {
    SOURCE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn pc_micros() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros() as i64
}

fn source() -> Source {
    *lock().get_or_insert_with(|| match host::options() {
        options if options.unset_clock => Source::Unset,
        options if options.virtual_time => Source::Offset(pc_micros()),
        _ => Source::Pc,
    })
}

pub fn uptime_ms() -> i64 {
    Sim::now() as i64 / 1000
}

/// Milliseconds since 1970.
pub fn now_ms() -> i64 {
    match source() {
        Source::Unset => uptime_ms(),
        Source::Pc => pc_micros() / 1000,
        Source::Offset(offset) => (offset + Sim::now() as i64) / 1000,
    }
}

pub fn is_set() -> bool {
    !matches!(source(), Source::Unset)
}

/// `None` unsets it.
pub fn set(milliseconds: Option<i64>) {
    let from = |time: i64| Source::Offset(time * 1000 - Sim::now() as i64);
    *lock() = Some(milliseconds.map_or(Source::Unset, from));
}

/// The board has been reset.
pub fn start_afresh() {
    *lock() = None;
}
