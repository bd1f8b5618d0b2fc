//! Scripts on the volume: `runJS`, and the files that `require` finds there.

use gust_engine::{Form, Result, Thrown, Value};
use gust_hal::Outcome;
use gust_hal::fs::{Entry, Fs, Path};
use gust_hal::posix::Code;

use crate::modules::fs::{self, Failure};
use crate::{Call, Host, source};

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
    H::runtime().successor.take().filter(|_| outcome == Outcome::Stopped && !H::stop_requested())
}

pub(crate) fn compile_module<H: Host>(call: &Call<H>) -> Result<H::Value> {
    // No file has a name that is not a valid path.
    let path = fs::path::<H>(call.arg(0)).ok();
    let body = path.and_then(|path| load::<H>(path.as_str(), &path, Form::Module));
    body.unwrap_or_else(|| Ok(H::Value::undefined()))
}

pub(crate) fn run_js<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let find = || {
        let path = fs::path::<H>(call.arg(0))?;
        match H::Fs::stat(path.as_str())? {
            Entry::File(_) => Ok(path),
            Entry::Directory => Err(Failure::Code(Code::IsDirectory)),
        }
    };
    let path = find().map_err(|failure| throw::<H>(failure, "runJS", call.arg(0)))?;
    H::runtime().successor.set(Some(path));
    H::runtime().stopping.set(true);
    Ok(H::Value::undefined())
}

fn throw<H: Host>(failure: Failure, operation: &str, path: &H::Value) -> Thrown {
    match failure {
        Failure::Thrown(thrown) => thrown,
        Failure::Code(code) => fs::throw::<H>(code, operation, path),
    }
}
