//! The `gust` command.

mod build;
mod logging;
mod new;
mod quantities;
mod run;
mod test;
mod types;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;

/// The exit status for a command line that makes no sense.
const USAGE: u8 = 2;

const WARNING: &str = "gust: warning: ";

/// JavaScript for microcontrollers, on Zephyr
#[derive(Parser)]
#[command(name = "gust", version = gust_port_sim::VERSION)]
enum Command {
    New(new::Arguments),
    Run(run::Arguments),
    Build(build::Arguments),
    Test(test::Arguments),
    Types(types::Arguments),
    #[command(flatten)]
    Remote(gust_remote::Command),
    /// Find OCF devices, and read, change or watch their resources
    #[command(subcommand)]
    Ocf(gust_ocf_tool::Command),
}

/// How a command ends: with a status, or with one line that says why it could not go on.
type Conclusion = Result<ExitCode, String>;

fn conclude(conclusion: Conclusion) -> ExitCode {
    conclusion.unwrap_or_else(|problem| {
        eprintln!("gust: {problem}");
        ExitCode::FAILURE
    })
}

/// A reader that has gone, as `head` does, is no failure.
fn print(text: &str) -> Result<(), String> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("{WARNING}{warning}");
    }
}

fn main() -> ExitCode {
    // QuickJS asks the C library for the local zone, and a device's is UTC.
    // SAFETY: there is no other thread yet.
    unsafe { std::env::set_var("TZ", "UTC0") };
    logging::start();
    match Command::try_parse() {
        Ok(Command::Run(arguments)) => conclude(run::run(arguments)),
        Ok(Command::Build(arguments)) => conclude(build::run(&arguments)),
        Ok(Command::New(arguments)) => conclude(new::run(&arguments)),
        Ok(Command::Test(arguments)) => conclude(test::run(&arguments)),
        Ok(Command::Types(arguments)) => conclude(types::run(&arguments)),
        Ok(Command::Remote(command)) => command.run(),
        Ok(Command::Ocf(command)) => command.run(),
        Err(error)
            if !error.use_stderr()
                || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => {
            // The first paragraph says what is wrong, and the rest is what --help shows.
            let text = error.to_string();
            let problem: Vec<_> =
                text.lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
            eprintln!("gust: {} (see --help)", problem.join(" ").trim_start_matches("error: "));
            ExitCode::from(USAGE)
        }
    }
}
