//! One volume of files, mounted on first use.
//!
//! A path here is already normal, as [`Path`] makes it. A file must not be open twice, nor while it
//! is looked at, renamed or removed by its path: littlefs gives each opener a copy of its own.

use gust_hal::Bytes;
use gust_hal::limits::setting;
use gust_hal::posix::{Code, Result};

/// Descriptors that a script can have open.
pub const OPEN_FILES: usize = setting(option_env!("CONFIG_GUST_FS_MAX_OPEN"), 8);

/// The most bytes in a path.
pub const MAX_PATH: usize = 127;

/// A path from the volume's root, with no slash at either end, and no `.` or `..`. Empty is the root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path(heapless::String<MAX_PATH, u8>);

impl Path {
    /// Makes any path normal. At the root, `..` stays there.
    pub fn new(text: &str) -> Result<Self> {
        if text.len() > MAX_PATH {
            return Err(Code::NameTooLong);
        } else if text.is_empty() {
            return Err(Code::NoEntry);
        } else if text.bytes().any(|byte| byte == 0) {
            return Err(Code::Invalid);
        }
        let mut path = heapless::String::new();
        for part in text.as_bytes().split(|&byte| byte == b'/') {
            match part {
                b"" | b"." => {}
                b".." => while path.pop().is_some_and(|last| last != '/') {},
                // The result is never longer than the text, so it fits.
                _ => {
                    _ = path.push_str(if path.is_empty() { "" } else { "/" });
                    _ = path.push_str(str::from_utf8(part).unwrap_or_default());
                }
            }
        }
        Ok(Self(path))
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What follows `ancestor`, if this is that path or lies beneath it: nothing, or a slash and more.
    pub fn beneath(&self, ancestor: &Self) -> Option<&str> {
        let rest = self.0.strip_prefix(ancestor.as_str())?;
        (rest.is_empty() || rest.starts_with('/')).then_some(rest)
    }

    /// This path with `rest`, as [`Path::beneath`] gave it, added.
    pub fn with(&self, rest: &str) -> Result<Self> {
        let mut path = self.clone();
        path.0.push_str(rest).map_err(|_| Code::NameTooLong)?;
        Ok(path)
    }
}

/// Whether a name in the root, or a path that starts with it, is Gust's own and hidden from scripts:
/// any that starts with `.gust`.
pub fn is_reserved(path: &str) -> bool {
    path.as_bytes().get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b".gust"))
}

/// An open file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct File(pub u8);

/// What a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A file of this many bytes.
    File(u64),
    /// A directory.
    Directory,
}

/// The size of a volume, and how much of it is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    /// The bytes in a block.
    pub block_size: u32,
    /// All the blocks.
    pub blocks: u32,
    /// Those that nothing uses.
    pub free_blocks: u32,
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Reading.
    Read,
    /// Reading and writing.
    Update,
    /// The same, and it is created if it is missing.
    Create,
}

/// The volume.
pub trait Fs {
    /// Opens a file.
    fn open(path: &str, access: Access) -> Result<File>;

    /// Closes a file, even if that fails. On success, what was written is durable.
    /// A number that is no open file's is ignored.
    fn close(file: File) -> Result;

    /// Reads from `position`, and says how much there was.
    fn read(file: File, position: u32, into: &Bytes) -> Result<usize>;

    /// Writes all of `bytes` at `position`, or else at the end. A gap is filled with zeros.
    fn write(file: File, position: Option<u32>, bytes: &Bytes) -> Result;

    /// Shortens a file, or extends it with zeros.
    fn truncate(file: File, length: u32) -> Result;

    /// Creates or replaces a file. Whenever power is lost, it is the old or the new one, whole.
    fn replace(path: &str, bytes: &Bytes) -> Result;

    /// What `path` names.
    fn stat(path: &str) -> Result<Entry>;

    /// Measures the volume.
    fn space() -> Result<Space>;

    /// Passes on each name in a directory. `sink` may end the run.
    fn list(path: &str, sink: &mut dyn FnMut(&str)) -> Result;

    /// Makes one directory.
    fn make_directory(path: &str) -> Result;

    /// Removes a file or an empty directory.
    fn remove(path: &str) -> Result;

    /// Renames atomically, over a file or an empty directory of the same kind.
    fn rename(from: &str, to: &str) -> Result;
}
