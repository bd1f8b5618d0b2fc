//! The operations on paths. Each first parks the descriptors that are in its way.

use gust_hal::Bytes;
use gust_hal::posix::Code;

use super::{Result, Store, Volume};
use crate::fs::driver::{self, Access, Entry, Fs, Path};

impl<S: Store> Volume<S> {
    #[inline(never)]
    pub fn stat(&mut self, path: &Path) -> Result<Entry> {
        self.park(path)?;
        Ok(S::Fs::stat(path.as_str())?)
    }

    /// The room that [`Self::read_whole`] needs.
    #[inline(never)]
    pub fn file_size(&mut self, path: &Path) -> Result<usize> {
        match self.stat(path)? {
            Entry::File(size) => Ok(size.try_into().unwrap_or(usize::MAX)),
            Entry::Directory => Err(Code::IsDirectory.into()),
        }
    }

    /// Gives the count. On a PC, another program may have shortened the file meanwhile.
    pub fn read_whole(&mut self, path: &Path, into: &Bytes) -> Result<usize> {
        self.read_part(path, 0, into)
    }

    /// Likewise from a position.
    #[inline(never)]
    pub fn read_part(&mut self, path: &Path, position: u32, into: &Bytes) -> Result<usize> {
        self.park(path)?;
        let opened = S::open(path, Access::Read)?;
        let count = S::Fs::read(opened.1, position, into);
        // Nothing was written, so nothing can be lost.
        _ = S::close(opened);
        Ok(count?)
    }

    pub fn replace(&mut self, path: &Path, bytes: &Bytes) -> Result {
        self.park(path)?;
        if S::Fs::stat(path.as_str()) == Ok(Entry::Directory) {
            return Err(Code::IsDirectory.into());
        }
        Ok(S::Fs::replace(path.as_str(), bytes)?)
    }

    /// Passes on each name in a directory, except Gust's own.
    pub fn list(path: &Path, sink: &mut dyn FnMut(&str)) -> Result {
        Ok(S::Fs::list(path.as_str(), &mut |name| {
            if !(path.as_str().is_empty() && driver::is_reserved(name)) {
                sink(name);
            }
        })?)
    }

    /// One that is there already is no failure.
    pub fn make_directory(path: &Path, with_parents: bool) -> Result {
        let whole = path.as_str();
        let slashes = (0..).zip(whole.bytes()).filter(|&(_, byte)| byte == b'/').map(|(at, _)| at);
        for end in slashes.filter(|_| with_parents).chain([whole.len()]) {
            let part = whole.get(..end).unwrap_or_default();
            match S::Fs::stat(part) {
                Ok(Entry::Directory) => {}
                Ok(_) if end < whole.len() => return Err(Code::NotDirectory.into()),
                Ok(_) => return Err(Code::Exists.into()),
                Err(_) => S::Fs::make_directory(part)?,
            }
        }
        Ok(())
    }

    /// Removes a file or an empty directory.
    pub fn remove(&mut self, path: &Path) -> Result {
        self.park(path)?;
        if path.as_str().is_empty() {
            return Err(Code::Invalid.into());
        }
        S::Fs::remove(path.as_str())?;
        self.follow(path, None);
        Ok(())
    }

    pub fn rename(&mut self, from: &Path, to: &Path) -> Result {
        self.park(to)?;
        let is_directory = self.stat(from)? == Entry::Directory;
        if from == to {
            return Ok(());
        }
        // littlefs would move a directory into itself, and lose all that it holds.
        if from.as_str().is_empty() || to.as_str().is_empty() || to.beneath(from).is_some() {
            return Err(if is_directory { Code::Invalid } else { Code::NotDirectory }.into());
        }
        match S::Fs::stat(to.as_str()) {
            Ok(Entry::Directory) if !is_directory => return Err(Code::IsDirectory.into()),
            Ok(Entry::File(_)) if is_directory => return Err(Code::NotDirectory.into()),
            _ => S::Fs::rename(from.as_str(), to.as_str())?,
        }
        self.follow(to, None);
        self.follow(from, Some(to));
        Ok(())
    }
}
