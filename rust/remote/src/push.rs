//! `gust push`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use gust_bundler::Bundle;
use indicatif::{ProgressBar, ProgressStyle};
use p256::ecdsa::SigningKey;

use crate::device::{Address, Device};
use crate::pushed::Pushed;
use crate::seal::seal;
use crate::watch::Watch;
use crate::{Result, keys, say, scope};

const POLL_PERIOD: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub struct Arguments {
    /// The script, which is bundled as by gust build
    file: PathBuf,

    #[command(flatten)]
    address: Address,

    /// Sign the upload with this private key, from gust keygen
    #[arg(long, value_name = "FILE", env = "GUST_KEY")]
    key: Option<PathBuf>,

    #[command(flatten)]
    scope: scope::Arguments,

    /// Push again whenever one of the script's files is saved
    #[arg(long, group = "duration", conflicts_with = "counter")]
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
    let scope = match key {
        Some(_) => arguments.scope.for_device(device.scope()?)?,
        None => None,
    };
    let script = seal(&bundle.code, key, scope);
    let style = ProgressStyle::with_template("{bar:40} {bytes} of {total_bytes}");
    let bar = ProgressBar::new(script.text.len() as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let position = device.upload(&script, |sent| bar.set_position(sent as u64));
    bar.finish_and_clear();
    let position = position?;

    let (file, size) = (arguments.file.display(), script.text.len());
    say(&format!("{file} is on trial as {} ({size} bytes)", script.name));
    let follows = arguments.follow || arguments.watch;
    Ok(Pushed::new(device, script, bundle.map, position, follows))
}
