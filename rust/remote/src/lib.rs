//! The gust commands that talk to a device. `docs/upload-protocol.md` describes what they send.

#![forbid(unsafe_code)]

mod device;
mod keys;
mod lines;
mod port;
mod push;
mod pushed;
mod repl;
mod scope;
mod seal;
mod smp;
mod status;
mod watch;

use std::process::ExitCode;

/// A failure, as one line for the user.
type Result<T = ()> = std::result::Result<T, String>;

/// The subcommands.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Upload a script to a device, run it, and show its output
    Push(push::Arguments),
    /// Show what a device is running, how scripts have ended, and the last rollback
    Status(device::Address),
    /// Evaluate JavaScript line by line, in the simulator or on a device
    Repl(repl::Arguments),
    /// Make a pair of keys for signing uploads
    Keygen(keys::KeygenArguments),
    /// Write a signed script, for another SMP client to upload
    Sign(keys::SignArguments),
}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> ExitCode {
        let succeeded = |()| ExitCode::SUCCESS;
        let result = match self {
            Self::Push(arguments) => push::run(&arguments),
            Self::Status(address) => status::show(&address).map(succeeded),
            Self::Repl(arguments) => repl::run(&arguments),
            Self::Keygen(arguments) => keys::generate(&arguments).map(succeeded),
            Self::Sign(arguments) => keys::sign(&arguments).map(succeeded),
        };
        result.unwrap_or_else(|problem| {
            say(&problem);
            ExitCode::FAILURE
        })
    }
}

/// Tells the user something, apart from the script's output.
fn say(message: &str) {
    eprintln!("gust: {}", lines::printable(message.as_bytes()));
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
}
