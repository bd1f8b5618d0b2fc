//! The file that keeps a device's identity and configuration. `model/identity.rs` has its format.

pub use file::{load, save};

use crate::Host;

/// On a host, each process is a device of its own, and nothing is kept.
pub fn is_available<H: Host>() -> bool {
    cfg!(CONFIG_GUST_FS) && !H::ends_when_idle()
}

#[cfg(CONFIG_GUST_FS)]
mod file {
    use alloc::vec::Vec;
    use core::cell::Cell;

    use gust_core::{errors, handles};
    use gust_engine::{Result, Value};
    use gust_hal::posix::{self, Code};

    use crate::Host;
    use crate::fs::driver::{Access, Entry, File, Fs};
    use crate::ids::fs::resource::FILE;

    const PATH: &str = ".gust.ocf";

    /// No release writes nearly this much.
    const LONGEST: u64 = 2048;

    fn checked<H: Host, T>(result: posix::Result<T>) -> Result<T> {
        result.or_else(|code| Err(errors::posix::<H>(code, "using", PATH)?.throw()))
    }

    /// The bytes of the file, if there is one.
    pub fn load<H: Host>() -> Result<Option<Vec<u8>>> {
        let length = checked::<H, _>(match H::Fs::stat(PATH) {
            Err(Code::NoEntry) => return Ok(None),
            Ok(Entry::File(length @ ..=LONGEST)) => Ok(length as usize),
            other => other.and(Err(Code::Invalid)),
        })?;
        let mut content = crate::ocf::zeroed::<H>(length)?;
        let open = &mut || H::Fs::open(PATH, Access::Read).map(|file| file.0);
        let (handle, file) = checked::<H, _>(handles::acquire::<H>(None, FILE, open)?)?;
        let read = H::Fs::read(File(file), 0, Cell::from_mut(&mut content[..]).as_slice_of_cells());
        handles::release::<H>(handle);
        checked::<H, _>(read).map(|_| Some(content))
    }

    /// The bytes are mutable only so that they can be lent as cells.
    pub fn save<H: Host>(bytes: &mut [u8]) -> Result {
        checked::<H, _>(H::Fs::replace(PATH, Cell::from_mut(bytes).as_slice_of_cells()))
    }
}

#[cfg(not(CONFIG_GUST_FS))]
#[expect(clippy::extra_unused_type_parameters, reason = "as in a build with files")]
mod file {
    use gust_engine::Result;

    pub fn load<H>() -> Result<Option<alloc::vec::Vec<u8>>> {
        Ok(None)
    }

    pub fn save<H>(_: &mut [u8]) -> Result {
        Ok(())
    }
}
