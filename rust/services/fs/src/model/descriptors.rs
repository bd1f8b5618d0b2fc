//! A script's descriptors.
//!
//! A descriptor is a path and a cursor. It has a file of the platform only while nothing else needs
//! that path: any other use *parks* it, which closes the file until the descriptor is used again. So
//! what one descriptor wrote is seen by all, and a rename takes descriptors along, on any file system.

use alloc::vec::Vec;

use gust_engine::Grow;
use gust_hal::Bytes;
use gust_hal::posix::Code;

use super::{Failure, Result, Store};
use crate::fs::driver::{Access, File, Fs, OPEN_FILES, Path};

/// Programs written for a PC take 0, 1 and 2 for the standard streams.
const FIRST_NUMBER: u32 = 3;

/// What an open flag allows.
#[derive(Clone, Copy)]
pub struct Mode {
    reads: bool,
    access: Access,
    empties: bool,
    appends: bool,
}

impl Mode {
    pub const FLAGS: &str = "r | r+ | w | w+ | a | a+";
    pub const READ: Self = Self::of_flag(0);
    pub const UPDATE: Self = Self::of_flag(1);
    pub const WRITE: Self = Self::of_flag(2);
    pub const APPEND: Self = Self::of_flag(4);

    /// The mode of the flag at `index` in [`Self::FLAGS`].
    pub const fn of_flag(index: usize) -> Self {
        Self {
            reads: index == 0 || index % 2 == 1,
            access: match index {
                0 => Access::Read,
                1 => Access::Update,
                _ => Access::Create,
            },
            empties: index / 2 == 1,
            appends: index / 2 == 2,
        }
    }

    pub fn empties(self) -> bool {
        self.empties
    }
}

/// Where a write goes, unless its descriptor appends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    At(u32),
    Cursor,
    /// The start, as in zephyr.js.
    Omitted,
}

struct Descriptor<S: Store> {
    number: u32,
    /// `None` once the file has been removed.
    path: Option<Path>,
    mode: Mode,
    cursor: u32,
    has_written_start: bool,
    file: Option<(S::Listing, File)>,
}

impl<S: Store> Descriptor<S> {
    fn park(&mut self) -> Result {
        Ok(self.file.take().map_or(Ok(()), S::close)?)
    }

    /// After a failed write, littlefs saves nothing more through that file. A fresh one starts clean.
    fn recover(&mut self, code: Code) -> Failure {
        self.park().err().unwrap_or(code.into())
    }

    fn is_beneath(&self, path: &Path) -> bool {
        self.path.as_ref().is_some_and(|own| own.beneath(path).is_some())
    }
}

/// The volume, with the descriptors of one run.
pub struct Volume<S: Store> {
    descriptors: Vec<Descriptor<S>>,
    has_warned: bool,
}

impl<S: Store> Default for Volume<S> {
    fn default() -> Self {
        Self { descriptors: Vec::new(), has_warned: false }
    }
}

impl<S: Store> Volume<S> {
    /// Parks the descriptors of `path`, and of all beneath it.
    #[inline(never)]
    pub(super) fn park(&mut self, path: &Path) -> Result {
        self.descriptors
            .iter_mut()
            .filter(|one| one.is_beneath(path))
            .try_for_each(Descriptor::park)
    }

    /// Follows a rename of `from`, or its removal. Its descriptors are parked.
    pub(super) fn follow(&mut self, from: &Path, to: Option<&Path>) {
        for one in self.descriptors.iter_mut().filter(|one| one.is_beneath(from)) {
            let rest = one.path.as_ref().and_then(|own| own.beneath(from));
            one.path = to.zip(rest).and_then(|(to, rest)| to.with(rest).ok());
        }
    }

    /// `is_brief` is for a call that closes it before it returns, which may go one over the limit.
    #[inline(never)]
    pub fn open(&mut self, path: Path, mode: Mode, is_brief: bool) -> Result<u32> {
        let is_free = |number: &u32| self.descriptors.iter().all(|one| one.number != *number);
        let limit = OPEN_FILES + usize::from(is_brief);
        let number = (FIRST_NUMBER..).take(limit).find(is_free).ok_or(Code::TooManyOpen)?;
        self.descriptors.grow_exactly(1).map_err(|_| S::out_of_memory())?;
        self.park(&path)?;
        let opened = S::open(&path, mode.access)?;
        if mode.empties {
            S::Fs::truncate(opened.1, 0).inspect_err(|_| _ = S::close(opened))?;
        }
        let (path, file) = (Some(path), Some(opened));
        let descriptor =
            Descriptor { number, path, mode, cursor: 0, has_written_start: false, file };
        self.descriptors.push(descriptor);
        Ok(number)
    }

    #[inline(never)]
    fn get(&mut self, number: u32) -> Result<&mut Descriptor<S>> {
        Ok(self
            .descriptors
            .iter_mut()
            .find(|one| one.number == number)
            .ok_or(Code::BadDescriptor)?)
    }

    /// The path of a descriptor's file, if it still has one.
    pub fn path_of(&mut self, number: u32) -> Option<Path> {
        self.get(number).ok()?.path.clone()
    }

    #[inline(never)]
    pub fn close(&mut self, number: u32) -> Result {
        let parked = self.get(number)?.park();
        self.descriptors.retain(|one| one.number != number);
        parked
    }

    /// The descriptor with its file open, if its flag allows the use.
    fn ready(&mut self, number: u32, writes: bool) -> Result<(&mut Descriptor<S>, File)> {
        let Descriptor { path, mode, file, .. } = self.get(number)?;
        if if writes { mode.access == Access::Read } else { !mode.reads } {
            return Err(Code::BadDescriptor.into());
        }
        let opened = match *file {
            Some(opened) => opened,
            None => {
                let path = path.clone().ok_or(Code::NoEntry)?;
                let access =
                    if mode.access == Access::Read { Access::Read } else { Access::Update };
                self.park(&path)?;
                S::open(&path, access)?
            }
        };
        let descriptor = self.get(number)?;
        descriptor.file = Some(opened);
        Ok((descriptor, opened.1))
    }

    /// Reads at a position or else at the cursor, and leaves the cursor after what was read.
    pub fn read(&mut self, number: u32, at: Option<u32>, into: &Bytes) -> Result<usize> {
        let (descriptor, file) = self.ready(number, false)?;
        let start = at.unwrap_or(descriptor.cursor);
        let count = S::Fs::read(file, start, into)?;
        descriptor.cursor = start.saturating_add(count as u32);
        Ok(count)
    }

    /// Gives `true` the first time that an omitted position overwrites what the descriptor wrote.
    #[inline(never)]
    pub fn write(&mut self, number: u32, position: Position, bytes: &Bytes) -> Result<bool> {
        let (descriptor, file) = self.ready(number, true)?;
        let start = (!descriptor.mode.appends).then_some(match position {
            Position::At(start) => start,
            Position::Cursor => descriptor.cursor,
            Position::Omitted => 0,
        });
        S::Fs::write(file, start, bytes).map_err(|code| descriptor.recover(code))?;
        let Some(start) = start else {
            return Ok(false);
        };
        descriptor.cursor = start.saturating_add(bytes.len() as u32);
        let overwrote = start == 0
            && !bytes.is_empty()
            && core::mem::replace(&mut descriptor.has_written_start, true);
        Ok(overwrote
            && position == Position::Omitted
            && !core::mem::replace(&mut self.has_warned, true))
    }

    #[inline(never)]
    pub fn truncate(&mut self, number: u32, length: u32) -> Result {
        let (descriptor, file) = self.ready(number, true)?;
        S::Fs::truncate(file, length).map_err(|code| descriptor.recover(code))
    }
}
