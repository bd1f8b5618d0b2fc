//! The gust ocf commands.

#![forbid(unsafe_code)]

use std::process::ExitCode;

/// The subcommands.
#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    /// Carries the command out.
    pub fn run(self) -> ExitCode {
        match self {}
    }
}
