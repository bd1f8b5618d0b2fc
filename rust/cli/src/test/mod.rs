//! `gust test`. Each file runs in a process of its own, on a fresh board.

mod discover;
mod process;
mod transcript;

use std::io::{self, IsTerminal};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;
use std::{env, fs};

use gust_bundler::{Options, SourceMap, paths};

use self::transcript::{Outcome, Test, Transcript};
use crate::{Conclusion, print, quantities};

/// Run *.test.js files, in virtual time
#[derive(clap::Args)]
pub struct Arguments {
    /// Test files, or folders to search for them
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// Run on this native_sim firmware, built with CONFIG_GUST_HOST, instead of the simulator
    #[arg(long, value_name = "ZEPHYR.EXE", value_parser = image)]
    image: Option<PathBuf>,

    /// Fail a file that takes longer than this, by the clock on the wall
    #[arg(long, value_name = "TIME", default_value = "60s", value_parser = quantities::duration)]
    timeout: Duration,

    /// Sleep through waits, for tests that talk to other programs
    #[arg(long)]
    real_time: bool,

    /// Join two pins with a wire; may be repeated
    #[arg(long = "wire", value_name = "PIN=PIN")]
    wires: Vec<String>,

    /// Show what passing tests print, too
    #[arg(long, short)]
    verbose: bool,

    #[command(flatten)]
    bundling: gust_bundler::Arguments,
}

/// The program, or the build folder that has it.
fn image(text: &str) -> Result<PathBuf, &'static str> {
    let path = paths::absolute(Path::new(text));
    let found = [path.join("zephyr/zephyr.exe"), path].into_iter().find(|path| path.is_file());
    found.ok_or("there is no such image")
}

pub fn run(arguments: &Arguments) -> Conclusion {
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for file in discover::files(&arguments.paths)? {
        print(&format!("{}\n", file.display()))?;
        for test in run_file(&file, arguments)? {
            *match test.outcome {
                Outcome::Passed => &mut passed,
                Outcome::Failed => &mut failed,
                Outcome::Skipped => &mut skipped,
            } += 1;
            print(&describe(&test, arguments.verbose))?;
        }
    }
    let skipped = if skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
    print(&format!("\n{passed} passed, {failed} failed{skipped}\n"))?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn describe(test: &Test, is_verbose: bool) -> String {
    let (word, colour) = match test.outcome {
        Outcome::Passed => ("ok  ", 32),
        Outcome::Failed => ("FAIL", 31),
        Outcome::Skipped => ("skip", 33),
    };
    let mut text = match io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none() {
        true => format!("  \x1b[{colour}m{word}\x1b[0m  {}\n", test.name),
        false => format!("  {word}  {}\n", test.name),
    };
    for line in test.output.iter().filter(|_| is_verbose || test.outcome == Outcome::Failed) {
        text += &format!("        {line}\n");
    }
    text
}

/// Fails only if no file could be run.
fn run_file(file: &Path, arguments: &Arguments) -> Result<Vec<Test>, String> {
    let scratch = tempfile::tempdir().map_err(|error| format!("cannot make a folder: {error}"))?;
    let mut transcript = Transcript::default();
    let (script, map) = match prepare(file, scratch.path(), arguments) {
        Ok(prepared) => prepared,
        Err(problem) => return Ok(transcript.finish(Some(problem))),
    };
    let name = script.to_string_lossy();
    let ending = command(&script, scratch.path(), arguments)
        .and_then(|command| {
            process::run(command, arguments.timeout, |line| {
                let mapped =
                    map.as_ref().map_or(Some(line.into()), |map| map.map_line(&name, line));
                match mapped {
                    // A test that passes here might not on firmware, so this is always shown.
                    Some(line) if line.starts_with(crate::WARNING) => eprintln!("{line}"),
                    Some(line) => transcript.add(&line),
                    None => {}
                }
            })
        })
        .map_err(|error| match &arguments.image {
            Some(image) => format!("cannot run {}: {error}", image.display()),
            None => format!("cannot start the simulator: {error}"),
        })?;
    Ok(transcript.finish(match ending {
        Some(status) if status.success() => None,
        Some(status) => Some(format!("the script ended with {status}")),
        None => Some(format!("still running after {:?}; --timeout allows more", arguments.timeout)),
    }))
}

/// The script to run for a test file, and its map if it is a bundle.
fn prepare(
    file: &Path,
    scratch: &Path,
    arguments: &Arguments,
) -> Result<(PathBuf, Option<SourceMap>), String> {
    let provided = vec![("gust:test", include_str!("harness.js"))];
    let options = Options { provided, ..arguments.bundling.options() };
    let bundle = gust_bundler::bundle(file, &options);
    let is_lowered = bundle.as_ref().is_ok_and(|bundle| bundle.is_lowered);
    let is_plain = !options.minify && gust_bundler::is_plain(file, &options);
    if let Ok(bundle) = &bundle {
        crate::warn(if is_plain { &bundle.plain_warnings } else { &bundle.warnings });
    }
    if is_plain && !is_lowered {
        let is_image = arguments.image.is_some();
        return Ok((if is_image { paths::absolute(file) } else { file.into() }, None));
    }
    let bundle = bundle.map_err(|error| error.to_string())?;
    let script = paths::absolute(&scratch.join("test.js"));
    fs::write(&script, bundle.code).map_err(|error| format!("cannot write the script: {error}"))?;
    Ok((script, Some(bundle.map)))
}

fn command(script: &Path, scratch: &Path, arguments: &Arguments) -> io::Result<Command> {
    let wires = arguments.wires.iter().map(|wire| format!("--wire={wire}"));
    let volume = scratch.join("volume");
    fs::create_dir(&volume)?;
    let mut command;
    if let Some(image) = &arguments.image {
        // It keeps its flash in the working folder, which is also where it finds modules/.
        symlink(paths::absolute(Path::new("modules")), volume.join("modules"))?;
        command = Command::new(image);
        command.current_dir(volume);
        command.arg(format!("--script={}", script.display())).args(wires);
        command.arg(if arguments.real_time { "--rt" } else { "--no-rt" });
    } else {
        command = Command::new(env::current_exe()?);
        command.args(["run", "--no-warnings", "--fs"]).arg(volume).args(wires);
        command.args((!arguments.real_time).then_some("--virtual-time")).arg("--").arg(script);
    }
    Ok(command)
}
