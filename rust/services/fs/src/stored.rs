//! Scripts on the volume: `runJS`, and the files that `require` finds there.

use gust_core::event_loop::{self, Stop};
use gust_core::repl::{self, Answer};
use gust_core::{report, source};
use gust_engine::{Form, Result, Thrown, Value};
use gust_hal::Outcome;
use gust_hal::posix::Code;

use super::driver::{Entry, Fs, Path};
use crate::fs::{self, Failure};
use crate::{Call, Host};

/// Loads the file at `path`, which errors call `name`. Gives `None` if there is no such file.
pub fn load<H: Host>(name: &str, path: &Path, form: Form) -> Option<Result<H::Value>> {
    match fs::read_natively::<H>(path) {
        Ok(bytes) => Some(source::load_owned::<H>(name, bytes, form)),
        Err(Failure::Code(
            Code::NoEntry
            | Code::NotDirectory
            | Code::IsDirectory
            | Code::NameTooLong
            | Code::NoVolume,
        )) => None,
        Err(failure) => Some(Err(throw::<H>(failure, "open", &H::Value::string(name)))),
    }
}

/// The file that `runJS` named, if that is how the run came to its `outcome`.
pub fn successor<H: Host>(outcome: Outcome) -> Option<Path> {
    let is_wanted = event_loop::stop_reason::<H>() == Some(Stop::ForSuccessor);
    let successor = H::runtime().services.fs.successor.take();
    successor.filter(|_| is_wanted && outcome == Outcome::Stopped && !H::stop_requested())
}

/// Parses a file without running it, and prints any error.
pub fn parse<H: Host>(path: &Path) -> Answer {
    match load::<H>(path.as_str(), path, Form::Module) {
        Some(result) => repl::answer::<H>(result),
        None => {
            report::warn::<H>(&["cannot find the script ", path.as_str()]);
            Answer::Failed
        }
    }
}

pub(crate) fn run_js<H: Host>() -> Result<H::Value> {
    Ok(H::Value::function(hand_over::<H>))
}

fn hand_over<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let find = || {
        let path = fs::path::<H>(call.arg(0))?;
        match H::Fs::stat(path.as_str())? {
            Entry::File(_) => Ok(path),
            Entry::Directory => Err(Failure::Code(Code::IsDirectory)),
        }
    };
    let path = find().map_err(|failure| throw::<H>(failure, "runJS", call.arg(0)))?;
    H::runtime().services.fs.successor.set(Some(path));
    event_loop::stop::<H>(Stop::ForSuccessor);
    Ok(H::Value::undefined())
}

fn throw<H: Host>(failure: Failure, operation: &str, path: &H::Value) -> Thrown {
    match failure {
        Failure::Thrown(thrown) => thrown,
        Failure::Code(code) => fs::throw::<H>(code, operation, path),
    }
}
