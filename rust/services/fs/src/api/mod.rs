//! The functions of `fs`, each of which reports by its result or through a callback.

mod arguments;
mod operations;

use gust_core::errors::{self, ErrorKind};
use gust_core::members::{self, Table, Which, enumerable, table};
use gust_core::{cache, event_loop};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::board::Names;
use gust_hal::posix::Code;

use super::Failure;
use crate::fs::driver::Path;
use crate::ids::fs::cached;
use crate::{Call, Host};

/// The two forms of each [`Operation`], in the same order.
const NAMES: &str = "openSync open closeSync close readSync read writeSync write \
    readFileSync readFile writeFileSync writeFile appendFileSync appendFile statSync stat \
    readdirSync readdir mkdirSync mkdir truncateSync truncate unlinkSync unlink rmdirSync rmdir \
    renameSync rename statfsSync statfs";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Open,
    Close,
    Read,
    Write,
    ReadFile,
    WriteFile,
    AppendFile,
    Stat,
    ReadDirectory,
    MakeDirectory,
    Truncate,
    Unlink,
    RemoveDirectory,
    Rename,
    StatVolume,
}

impl Operation {
    #[rustfmt::skip]
    const ALL: [Self; 15] = {
        use Operation::*;
        [
            Open, Close, Read, Write, ReadFile, WriteFile, AppendFile, Stat, ReadDirectory,
            MakeDirectory, Truncate, Unlink, RemoveDirectory, Rename, StatVolume,
        ]
    };

    #[inline(never)]
    fn name(self) -> &'static str {
        let name = Names(NAMES).each().nth(2 * self as usize + 1);
        str::from_utf8(name.unwrap_or_default()).unwrap_or_default()
    }

    /// Whether the synchronous form gives `undefined` for this failure, as in zephyr.js.
    fn passes_over(self, code: Code) -> bool {
        use {Code::*, Operation::*};
        matches!(
            (self, code),
            (ReadFile, NoEntry)
                | (Stat, NoEntry | NotDirectory)
                | (Unlink | RemoveDirectory, NoEntry | NotEmpty | Invalid)
        )
    }
}

/// One call, without its callback.
struct Request<'a, H: Host> {
    call: Call<'a, H>,
    /// What an error says has failed, since one operation may be made of others.
    step: Operation,
    /// The path of the descriptor in use, if any, which an error names instead of the first argument.
    file: Option<Path>,
}

impl<H: Host> Request<'_, H> {
    #[cold]
    #[inline(never)]
    fn throw(&self, code: Code) -> gust_engine::Thrown {
        let file = self.file.as_ref().map(|path| H::Value::string(path.as_str()));
        super::throw::<H>(code, self.step.name(), file.as_ref().unwrap_or(self.call.arg(0)))
    }
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::FS, || {
        let module = H::Value::lazy_object();
        members::promise::<H>(&module, functions::<H>());
        Ok(module)
    })
}

fn functions<H: Host>() -> Table<H> {
    table![enumerable(NAMES, run::<H>), enumerable("existsSync", exists::<H>)]
}

fn exists<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let outcome = super::path::<H>(call.arg(0)).and_then(|path| super::volume::<H>().stat(&path));
    let is_there = outcome.is_ok();
    if let Err(Failure::Thrown(thrown)) = outcome {
        H::Value::take_exception(thrown);
    }
    Ok(H::Value::boolean(is_there))
}

/// Flash is written by the processor, so nothing is gained by putting the work off. Only its report is.
fn run<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let operation = Operation::ALL[which.index / 2 % Operation::ALL.len()];
    let (callback, args) = match call.args.split_last() {
        _ if which.index.is_multiple_of(2) => (None, call.args),
        Some((last, args)) if last.is_function() => (Some(last), args),
        _ => {
            let parts = [operation.name(), ": the callback must be a function"];
            return Err(errors::throw::<H>(ErrorKind::Type, &parts));
        }
    };
    let mut request =
        Request::<H> { call: Call::<H> { args, ..*call }, step: operation, file: None };
    let outcome = request.perform();
    let Some(callback) = callback else {
        return outcome.or_else(|failure| match failure {
            Failure::Thrown(thrown) => Err(thrown),
            Failure::Code(code) => {
                let insists = operation == Operation::Stat
                    && arguments::option(call.arg(1), "throwIfNoEntry")?.is_truthy();
                match operation.passes_over(code) && !insists {
                    true => Ok(H::Value::undefined()),
                    false => Err(request.throw(code)),
                }
            }
        });
    };

    let mut report = [H::Value::null(), H::Value::undefined(), request.call.arg(1).clone()];
    let mut count = 1;
    match outcome {
        Ok(result) => {
            count += usize::from(!result.is_undefined())
                + usize::from(matches!(operation, Operation::Read | Operation::Write));
            report[1] = result;
        }
        Err(Failure::Code(code)) => report[0] = H::Value::take_exception(request.throw(code)),
        // A wrong argument throws, but a file that is too large for the heap is reported.
        Err(Failure::Thrown(thrown)) if operation == Operation::ReadFile => {
            report[0] = H::Value::take_exception(thrown);
            if !report[0].is_instance_of(&H::Value::global().get("RangeError")?)? {
                return Err(report[0].clone().throw());
            }
        }
        Err(Failure::Thrown(thrown)) => return Err(thrown),
    }
    event_loop::defer::<H>(callback, call.undefined, report.get(..count).unwrap_or_default())?;
    Ok(H::Value::undefined())
}
