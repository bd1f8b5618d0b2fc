//! `gust push`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;
use std::time::{Duration, Instant};

use gust_bundler::{Bundle, SourceMap};
use indicatif::{ProgressBar, ProgressStyle};
use p256::ecdsa::SigningKey;

use crate::device::{Address, Device};
use crate::lines::{self, Lines};
use crate::seal::{Sealed, seal};
use crate::watch::Watch;
use crate::{Result, keys, say};

const POLL_PERIOD: Duration = Duration::from_millis(20);
const STATUS_PERIOD: Duration = Duration::from_millis(100);
/// Output is read for no longer than this at a time, since a script may never stop printing.
const READING_TIME: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub struct Arguments {
    /// The script, which is bundled as by gust build
    file: PathBuf,

    #[command(flatten)]
    address: Address,

    /// Sign the upload with this private key, from gust keygen
    #[arg(long, value_name = "FILE", env = "GUST_KEY")]
    key: Option<PathBuf>,

    /// Push again whenever one of the script's files is saved
    #[arg(long, group = "duration")]
    watch: bool,

    /// Go on showing the output after the trial
    #[arg(long, group = "duration")]
    follow: bool,

    /// Return as soon as the script is on trial, without its output
    #[arg(long, group = "duration")]
    no_wait: bool,

    #[command(flatten)]
    bundling: gust_bundler::Arguments,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let key = arguments.key.as_deref().map(keys::read).transpose()?;
    if arguments.watch {
        return push_on_each_save(arguments, key.as_ref());
    }

    let bundle = gust_bundler::bundle(&arguments.file, &arguments.bundling.options())
        .map_err(|error| error.to_string())?;
    let mut pushed = push(arguments, Device::connect(&arguments.address)?, bundle, key.as_ref())?;
    if arguments.no_wait {
        return Ok(ExitCode::SUCCESS);
    }
    loop {
        pushed.poll()?;
        match pushed.is_kept.filter(|_| !arguments.follow) {
            Some(true) => return Ok(ExitCode::SUCCESS),
            Some(false) => return Ok(ExitCode::FAILURE),
            None => thread::sleep(POLL_PERIOD),
        }
    }
}

/// Once the device has been found, a failure is reported and the next save tries again.
fn push_on_each_save(arguments: &Arguments, key: Option<&SigningKey>) -> Result<ExitCode> {
    std::fs::metadata(&arguments.file)
        .map_err(|error| format!("cannot read {}: {error}", arguments.file.display()))?;
    Device::connect(&arguments.address)?;
    let mut watch = Watch::default();
    watch.set(std::slice::from_ref(&arguments.file));
    let mut latest = None;
    loop {
        match gust_bundler::bundle(&arguments.file, &arguments.bundling.options()) {
            Ok(bundle) => {
                watch.set(&bundle.inputs);
                // Its port is closed before that is opened again.
                drop(latest.take());
                latest = Device::connect(&arguments.address)
                    .and_then(|device| push(arguments, device, bundle, key))
                    .inspect_err(|problem| say(problem))
                    .ok();
            }
            Err(error) => {
                watch.set(&[&error.inputs[..], std::slice::from_ref(&arguments.file)].concat());
                say(&error.to_string());
            }
        }
        while !watch.has_changed() {
            if let Some(Err(problem)) = latest.as_mut().map(Pushed::poll) {
                say(&problem);
                latest = None;
            }
            thread::sleep(POLL_PERIOD);
        }
    }
}

fn push(
    arguments: &Arguments,
    device: Device,
    bundle: Bundle,
    key: Option<&SigningKey>,
) -> Result<Pushed> {
    crate::warn(&bundle.warnings);
    let script = seal(&bundle.code, key);
    let style = ProgressStyle::with_template("{bar:40} {bytes} of {total_bytes}");
    let bar = ProgressBar::new(script.text.len() as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let position = device.upload(&script, |sent| bar.set_position(sent as u64));
    bar.finish_and_clear();
    let position = position?;

    let (file, size) = (arguments.file.display(), script.text.len());
    say(&format!("{file} is on trial as {} ({size} bytes)", script.name));
    Ok(Pushed {
        device,
        script,
        map: bundle.map,
        position: Some(position),
        lines: Lines::default(),
        next_status: Instant::now(),
        is_kept: None,
    })
}

/// A script that a device has taken.
struct Pushed {
    device: Device,
    script: Sealed,
    map: SourceMap,
    /// Of the next output, while the device lets that be read.
    position: Option<u32>,
    lines: Lines,
    next_status: Instant,
    /// How the trial ended, once it has.
    is_kept: Option<bool>,
}

impl Pushed {
    /// Shows the output so far, and the end of the trial when that comes.
    fn poll(&mut self) -> Result {
        let is_due = self.is_kept.is_none() && Instant::now() >= self.next_status;
        // Asked first, so that all which was printed before a verdict is shown before it.
        let status = is_due.then(|| self.device.status()).transpose()?;
        self.show_output()?;
        let Some(status) = status else {
            return Ok(());
        };
        self.next_status = Instant::now() + STATUS_PERIOD;

        let name = &self.script.name;
        let reason = status.rollback.map(|reason| lines::printable(&reason));
        let (is_kept, verdict) = match reason.filter(|reason| reason.starts_with(name)) {
            Some(reason) => (false, format!("rolled back: {}", self.locate(reason))),
            None if status.trial.is_some() => return Ok(()),
            None if status.script == name.as_bytes() => (true, format!("kept {name}")),
            None => (true, format!("kept {name}, though another script has taken over")),
        };
        say(&verdict);
        self.is_kept = Some(is_kept);
        Ok(())
    }

    fn show_output(&mut self) -> Result {
        let end = Instant::now() + READING_TIME;
        while let Some(wanted) = self.position.filter(|_| Instant::now() < end) {
            let Some(output) = self.device.output(wanted, &self.script.signature)? else {
                say(
                    "the output is no longer ours to read: the device has reset, or had another upload",
                );
                self.position = None;
                break;
            };
            match output.off.wrapping_sub(wanted) as i32 {
                0 => {}
                ..0 => say("the device has reset"),
                lost => say(&format!(
                    "{lost} bytes of output were lost; raise CONFIG_GUST_UPLOAD_OUTPUT_SIZE"
                )),
            }
            self.position = Some(output.off.wrapping_add(output.data.len() as u32));
            for line in self.lines.add(&output.data) {
                self.show(&line)?;
            }
            if output.data.is_empty() {
                break;
            }
        }
        Ok(())
    }

    fn show(&self, line: &str) -> Result {
        let name = &self.script.name;
        // `poll` gives the verdict, which this output may have missed.
        let mut verdicts = ["gust: kept ", "gust: rolled back: "].into_iter();
        if verdicts.any(|start| line.strip_prefix(start).is_some_and(|rest| rest.starts_with(name)))
            && self.is_kept.is_none()
        {
            return Ok(());
        }
        self.map.map_line(name, line).map_or(Ok(()), |line| lines::print(&(line + "\n")))
    }

    /// Puts the author's file and line into a reason.
    fn locate(&self, reason: String) -> String {
        self.map.map_line(&self.script.name, &reason).unwrap_or(reason)
    }
}
