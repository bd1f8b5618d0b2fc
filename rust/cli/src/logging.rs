//! Shows the runtime's own diagnostics on standard error, up to the level that `GUST_LOG` names.

use std::env;
use std::io::{self, Write};

use log::{LevelFilter, Log, Metadata, Record};

struct Logger;

impl Log for Logger {
    /// Some of the crates that Gust uses log too.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("gust_")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            // As Zephyr writes them.
            let level = ["err", "wrn", "inf", "dbg", "dbg"][record.level() as usize - 1];
            _ = writeln!(io::stderr(), "<{level}> gust: {}", record.args());
        }
    }

    fn flush(&self) {}
}

pub fn start() {
    let Some(name) = env::var_os("GUST_LOG").filter(|name| !name.is_empty()) else { return };
    match name.to_string_lossy().parse::<LevelFilter>() {
        Ok(level) => {
            _ = log::set_logger(&Logger);
            log::set_max_level(level);
        }
        Err(_) => crate::warn(&["GUST_LOG must be off, error, warn, info or debug".into()]),
    }
}
