//! Runs in which one allocation fails. `zephyr/src/faults.c` does the same on firmware.

use std::io;
use std::str::FromStr;
use std::time::Duration;

use gust_engine::faults::{NATIVE, SCRIPT};

use crate::{Options, Outcome};

/// A script that has met a fault may wait for something that will never come.
const PATIENCE: Duration = Duration::from_secs(600);

/// The number of the allocation that fails on each heap, from 1. With 0, none does.
#[derive(Clone, Copy, Default)]
pub struct Fault {
    script: usize,
    native: usize,
}

impl FromStr for Fault {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once(':').map(|(heap, number)| (heap, number.parse())) {
            Some(("script", Ok(script))) => Ok(Self { script, native: 0 }),
            Some(("native", Ok(native))) => Ok(Self { script: 0, native }),
            _ => Err("it must be script:N or native:N"),
        }
    }
}

/// Runs a script with a fault, and says on standard error how that ended.
pub fn run_with_fault(mut options: Options, fault: Fault) -> io::Result<()> {
    options.duration.get_or_insert(PATIENCE);
    SCRIPT.restart(fault.script);
    NATIVE.restart(fault.native);
    let ending = match crate::run(options)?.outcome {
        Outcome::Finished => "finished",
        Outcome::Stopped => "was stopped",
        Outcome::Exited(_) => "exited",
        Outcome::Failed => "failed",
        Outcome::OutOfMemory => "ran out of memory",
        Outcome::Crashed => "crashed",
        Outcome::Hung => "hung",
        Outcome::Watchdog => "did not feed the watchdog",
    };
    let (script, native) = (SCRIPT.made(), NATIVE.made());
    eprintln!("gust: the run {ending}, after {script} script and {native} native allocations");
    SCRIPT.restart(0);
    NATIVE.restart(0);
    Ok(())
}
