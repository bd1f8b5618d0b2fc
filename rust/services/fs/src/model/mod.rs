//! What a script may do to the volume, apart from JavaScript values.

mod descriptors;
#[cfg(test)]
mod tests;
mod tree;

use gust_engine::Thrown;
use gust_hal::posix::{self, Code};

use crate::fs::driver::{self, Access, File, Fs, Path};

pub use descriptors::{Mode, Position, Volume};

/// Why an operation failed.
#[derive(Debug)]
pub enum Failure {
    /// The volume refused. No exception is pending.
    Code(Code),
    /// An exception is pending.
    Thrown(Thrown),
}

impl From<Code> for Failure {
    fn from(code: Code) -> Self {
        Self::Code(code)
    }
}

impl From<Thrown> for Failure {
    fn from(thrown: Thrown) -> Self {
        Self::Thrown(thrown)
    }
}

/// The result of an operation.
pub type Result<T = ()> = core::result::Result<T, Failure>;

/// A file system, and the list by which its files are closed however a run ends.
pub trait Store {
    type Fs: Fs;
    /// A file's place in that list.
    type Listing: Copy;

    fn open(path: &Path, access: Access) -> Result<(Self::Listing, File)>;
    /// Closes a file and takes it off the list, even if that fails.
    fn close(opened: (Self::Listing, File)) -> posix::Result;
    fn out_of_memory() -> Thrown;
}

/// A path that a script gave, which may not be one of Gust's own.
pub fn script_path(text: &str) -> posix::Result<Path> {
    let path = Path::new(text)?;
    if driver::is_reserved(path.as_str()) { Err(Code::Access) } else { Ok(path) }
}
