//! Gust on a PC: QuickJS, the emulated board, and the PC's own clock and files.
//!
//! A run has a thread of its own, and all of the board is local to that thread.

mod analog;
mod buses;
mod clock;
mod display;
mod emulator;
mod gpio;
mod host;
mod names;
mod sensors;
mod terminal;
mod uart;

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

pub use display::Picture;
pub use gust_hal::Outcome;
pub use gust_runtime::VERSION;

/// Stack for the script, and as much again for native code below its deepest call.
const SCRIPT_STACK: usize = 1 << 20;

/// How to run a script.
pub struct Options {
    /// The path of the main script.
    pub script: String,
    /// What follows it in `process.argv`.
    pub args: Vec<String>,
    /// Stop the script after this long.
    pub duration: Option<Duration>,
    /// Report pin activity on standard error.
    pub trace: bool,
    /// Skip waits instead of sleeping through them.
    pub virtual_time: bool,
    /// The size of the script heap in bytes.
    pub heap: usize,
    /// Let the global `eval` work.
    pub eval: bool,
    /// Put the serial port on a pseudo-terminal, instead of standard input and output.
    pub pty: bool,
    /// Wires, each as `FROM=TO`.
    pub wires: Vec<String>,
}

/// How a run ended.
pub struct Ending {
    /// Why it did.
    pub outcome: Outcome,
    /// What the chosen display showed by then.
    pub screen: Picture,
}

/// Runs a script to its end.
///
/// A run that is abandoned, as by `process.exit`, cannot unwind through the engine. Its handles are
/// released, but its thread stays parked until the process ends.
pub fn run(options: Options) -> io::Result<Ending> {
    let terminal = terminal::Terminal::new(options.pty)?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new()
        .name("script".into())
        .stack_size(2 * SCRIPT_STACK)
        .spawn(move || host::run_on_this_thread(options, terminal, sender))?;
    receiver.recv().map_err(|_| io::Error::other("its thread ended by a fault in the runtime"))
}
