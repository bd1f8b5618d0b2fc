//! The file that keeps a device's identity and configuration. `ocf_identity.js` knows its format.

use gust_core::{args, errors, handles};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::{self, Code};

use crate::Host;
use crate::fs::driver::{Access, Entry, File, Fs};

const PATH: &str = ".gust.ocf";

/// No release writes nearly this much.
const LONGEST: u64 = 2048;

/// On a host, each process is a device of its own, and nothing is kept.
pub fn install<H: Host>(native: &H::Value) {
    if !H::ends_when_idle() {
        native.method("load", |_| load::<H>());
        native.method("save", |call| {
            let saved = H::Fs::replace(PATH, args::bytes::<H>(call.arg(0), "save")?);
            checked::<H, _>(saved).map(|()| H::Value::undefined())
        });
    }
}

fn checked<H: Host, T>(result: posix::Result<T>) -> Result<T> {
    result.or_else(|code| Err(errors::posix::<H>(code, "using", PATH)?.throw()))
}

/// The bytes of the file, or `undefined` if there is none.
fn load<H: Host>() -> Result<H::Value> {
    let length = checked::<H, _>(match H::Fs::stat(PATH) {
        Err(Code::NoEntry) => return Ok(H::Value::undefined()),
        Ok(Entry::File(length @ ..=LONGEST)) => Ok(length as usize),
        other => other.and(Err(Code::Invalid)),
    })?;
    let content = H::Value::byte_array(length).ok_or_else(H::Value::script_heap_exhausted)?;
    let open = &mut || H::Fs::open(PATH, Access::Read).map(|file| file.0);
    let (handle, file) =
        checked::<H, _>(handles::acquire::<H>(None, crate::ids::fs::resource::FILE, open)?)?;
    let read = H::Fs::read(File(file), 0, content.bytes().unwrap_or_default());
    handles::release::<H>(handle);
    checked::<H, _>(read).map(|_| content)
}
