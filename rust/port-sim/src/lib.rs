//! Gust on a PC: QuickJS, the emulated board, and the PC's own clock and files.
//!
//! A run has a thread of its own, and all of the board is local to that thread.

mod builtins;
mod calendar;
mod clock;
mod drivers;
mod faults;
mod hooks;
mod host;
mod mending;
mod names;
mod native_heap;
mod posix;
mod prompt;
mod slots;
mod sources;
mod terminal;
mod waker;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{io, thread};

pub use drivers::gfx::Picture;
pub use drivers::sockets as net;
pub use faults::{Fault, run_with_fault};
pub use gust_core::VERSION;
pub use gust_core::repl::Answer;
pub use gust_hal::Outcome;
pub use mending::{Mender, Patch, split_position};
pub use prompt::{Prompt, Report};
pub use sources::*;

/// Stack for the script, and as much again for native code below its deepest call.
const SCRIPT_STACK: usize = 1 << 20;

/// How to run a script.
#[derive(Clone, Default)]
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
    /// Start `Date` at 1970, as on a board with no RTC.
    pub unset_clock: bool,
    /// The size of the script heap in bytes.
    pub heap: usize,
    /// Let the global `eval` work.
    pub eval: bool,
    /// Put the serial port on a pseudo-terminal, instead of standard input and output.
    pub pty: bool,
    /// Wires, each as `FROM=TO`.
    pub wires: Vec<String>,
    /// The folder that is the script's file system, instead of the working one.
    pub volume: Option<PathBuf>,
    /// The size in bytes of a board's volume, which that folder is to keep to.
    pub volume_size: Option<usize>,
    /// What `localStorage` may hold in bytes, instead of firmware's default.
    pub storage_quota: Option<usize>,
    /// The network interface to use instead of loopback.
    pub interface: Option<String>,
    /// Serve OCF resources that ask for security without it.
    pub allow_insecure_ocf: bool,
    /// Restart the script when it dies, and store the record of its endings, as a device does.
    pub supervise: bool,
    /// With `supervise`, restart it after any failure.
    pub restart_on_failure: bool,
    /// End the script if one turn takes longer.
    pub turn_limit: Option<Duration>,
    /// Where scripts come from.
    pub sources: Sources,
}

/// How a run ended.
pub struct Ending {
    /// Why it did.
    pub outcome: Outcome,
    /// What the chosen display showed by then.
    pub screen: Picture,
}

/// Runs a script to its end, and any that it passes on to with `runJS`. A supervised one ends only
/// when it is not started again.
///
/// A run that is abandoned, as by `process.exit`, cannot unwind through the engine. Its handles are
/// released and its script heap is freed, but its thread stays parked until the process ends.
pub fn run(options: Options) -> io::Result<Ending> {
    supervise(options, None)
}

/// The same for a REPL, which gets the output and keeps standard input. An idle script does not end.
pub fn run_with_prompt(options: Options, prompt: Arc<Prompt>) -> io::Result<Ending> {
    supervise(options, Some(prompt))
}

fn supervise(options: Options, prompt: Option<Arc<Prompt>>) -> io::Result<Ending> {
    let mut start = host::Start {
        stored: None,
        clock: clock::Clock::new(options.virtual_time),
        terminal: match prompt {
            Some(_) => terminal::Terminal::without_input(),
            None => terminal::Terminal::new(options.pty)?,
        },
        prompt,
        supervision: Default::default(),
        boot: Default::default(),
    };
    loop {
        let (options, (sender, receiver)) = (options.clone(), mpsc::channel());
        thread::Builder::new()
            .name("script".into())
            .stack_size(2 * SCRIPT_STACK)
            .spawn(move || host::run_on_this_thread(options, start, sender))?;
        match receiver.recv() {
            Ok(ControlFlow::Break(ending)) => return Ok(ending),
            Ok(ControlFlow::Continue(next)) => start = next,
            Err(_) => return Err(io::Error::other("its thread ended by a fault in the runtime")),
        }
    }
}
