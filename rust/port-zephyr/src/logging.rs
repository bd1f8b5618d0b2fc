//! Passes the records of the `log` crate to Zephyr's logging.
//!
//! The `zephyr` crate's own logger allocates, and only a script's thread has a heap.

use core::ffi::c_int;
use core::fmt::{self, Write};

use log::{Level, Log, Metadata, Record};

use crate::{supervisor, sys};

/// It is put together on the stack of whichever thread logs. A longer one is cut.
const LONGEST_MESSAGE: usize = 127;

struct Message {
    /// The text, and then NULs.
    bytes: [u8; LONGEST_MESSAGE + 1],
    length: usize,
}

impl Write for Message {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            let room = &mut self.bytes[..LONGEST_MESSAGE];
            let room = room.get_mut(self.length..self.length + character.len_utf8());
            self.length += character.encode_utf8(room.ok_or(fmt::Error)?).len();
        }
        Ok(())
    }
}

struct Logger;

impl Log for Logger {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        let mut message = Message { bytes: [0; LONGEST_MESSAGE + 1], length: 0 };
        _ = message.write_fmt(*record.args());
        let level = match record.level() {
            Level::Error => sys::GUST_LOG_ERROR,
            Level::Warn => sys::GUST_LOG_WARNING,
            Level::Info => sys::GUST_LOG_INFO,
            Level::Debug | Level::Trace => sys::GUST_LOG_DEBUG,
        };
        // SAFETY: the last byte is still NUL, and the text is not kept.
        let send = || unsafe { sys::gust_log(level, message.bytes.as_ptr().cast()) };
        // A backend may hold a lock.
        if supervisor::is_script_thread() { supervisor::unkillable(send) } else { send() }
    }

    fn flush(&self) {}
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_start_logging() -> c_int {
    // SAFETY: there is no other thread yet. The safe forms need atomics that a Cortex-M0 lacks.
    unsafe {
        _ = log::set_logger_racy(&Logger);
        log::set_max_level_racy(log::STATIC_MAX_LEVEL);
    }
    0
}
