//! A script's descriptors.
//!
//! A descriptor is a path and a cursor. It has a file of the platform only while nothing else needs
//! that path: any other use *parks* it, which closes the file until the descriptor is used again. So
//! what one descriptor wrote is seen by all, and a rename takes descriptors along, on any file system.

use alloc::vec::Vec;

use gust_core::handles;
use gust_engine::{Grow, ValueExt};
use gust_hal::posix::Code;
use gust_hal::{Bytes, Handle};

use super::driver::{Access, File, Fs, OPEN_FILES, Path};
use super::{Failure, Result};
use crate::Host;
use crate::ids::fs::resource;

/// Programs written for a PC take 0, 1 and 2 for the standard streams.
const FIRST_NUMBER: u32 = 3;

/// What an open flag allows.
#[derive(Clone, Copy)]
pub struct Mode {
    pub reads: bool,
    pub access: Access,
    pub empties: bool,
    pub appends: bool,
}

impl Mode {
    pub const FLAGS: &str = "r | r+ | w | w+ | a | a+";

    /// The mode of the flag at `index` in [`Self::FLAGS`].
    pub fn of_flag(index: usize) -> Self {
        Self {
            reads: index == 0 || index % 2 == 1,
            access: [Access::Read, Access::Update].get(index).copied().unwrap_or(Access::Create),
            empties: index / 2 == 1,
            appends: index / 2 == 2,
        }
    }
}

pub struct Descriptor {
    number: u32,
    /// `None` once the file has been removed.
    pub path: Option<Path>,
    mode: Mode,
    cursor: u32,
    /// It has written at the start of the file.
    pub has_written_start: bool,
    file: Option<(Handle, File)>,
}

impl Descriptor {
    fn park<H: Host>(&mut self) -> Result {
        let Some((handle, file)) = self.file.take() else {
            return Ok(());
        };
        let closed = H::Fs::close(file);
        H::with_mailbox(|mailbox| mailbox.close(handle));
        Ok(closed?)
    }

    fn is_beneath(&self, path: &Path) -> bool {
        self.path.as_ref().is_some_and(|own| own.beneath(path).is_some())
    }
}

/// Opens a file of the platform, listed so that it is closed however the run ends.
pub fn open_file<H: Host>(path: &Path, access: Access) -> Result<(Handle, File)> {
    let mut open = || H::Fs::open(path.as_str(), access).map(|file| file.0);
    let (handle, number) = handles::acquire::<H>(None, resource::FILE, &mut open)??;
    Ok((handle, File(number)))
}

#[derive(Default)]
pub struct Descriptors(Vec<Descriptor>);

impl Descriptors {
    /// Parks the descriptors of `path`, and of all beneath it.
    pub fn park<H: Host>(&mut self, path: &Path) -> Result {
        self.0.iter_mut().filter(|one| one.is_beneath(path)).try_for_each(Descriptor::park::<H>)
    }

    /// Follows a rename of `from`, or its removal. Its descriptors are parked.
    pub fn follow(&mut self, from: &Path, to: Option<&Path>) {
        for one in self.0.iter_mut().filter(|one| one.is_beneath(from)) {
            let rest = one.path.as_ref().and_then(|own| own.beneath(from));
            one.path = to.zip(rest).and_then(|(to, rest)| to.with(rest).ok());
        }
    }

    /// `is_brief` is for a call that closes it before it returns, which may go one over the limit.
    pub fn open<H: Host>(&mut self, path: Path, mode: Mode, is_brief: bool) -> Result<u32> {
        let is_free = |number: &u32| self.0.iter().all(|one| one.number != *number);
        let limit = OPEN_FILES + usize::from(is_brief);
        let number = (FIRST_NUMBER..).take(limit).find(is_free).ok_or(Code::TooManyOpen)?;
        self.0.grow_exactly(1).map_err(|_| H::Value::native_heap_exhausted())?;
        self.park::<H>(&path)?;
        let (handle, file) = open_file::<H>(&path, mode.access)?;
        if mode.empties {
            H::Fs::truncate(file, 0).inspect_err(|_| handles::release::<H>(handle))?;
        }
        let (path, file) = (Some(path), Some((handle, file)));
        self.0.push(Descriptor { number, path, mode, cursor: 0, has_written_start: false, file });
        Ok(number)
    }

    pub fn get(&mut self, number: u32) -> Result<&mut Descriptor> {
        Ok(self.0.iter_mut().find(|one| one.number == number).ok_or(Code::BadDescriptor)?)
    }

    pub fn close<H: Host>(&mut self, number: u32) -> Result {
        let parked = self.get(number)?.park::<H>();
        self.0.retain(|one| one.number != number);
        parked
    }

    /// The descriptor with its file open, if its flag allows the use.
    fn ready<H: Host>(&mut self, number: u32, writes: bool) -> Result<(&mut Descriptor, File)> {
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
                self.park::<H>(&path)?;
                open_file::<H>(&path, access)?
            }
        };
        let descriptor = self.get(number)?;
        descriptor.file = Some(opened);
        Ok((descriptor, opened.1))
    }

    pub fn read<H: Host>(&mut self, number: u32, at: Option<u32>, into: &Bytes) -> Result<usize> {
        let (descriptor, file) = self.ready::<H>(number, false)?;
        let start = at.unwrap_or(descriptor.cursor);
        let count = H::Fs::read(file, start, into)?;
        descriptor.cursor = start.saturating_add(count as u32);
        Ok(count)
    }

    pub fn write<H: Host>(&mut self, number: u32, at: Option<u32>, bytes: &Bytes) -> Result {
        let (descriptor, file) = self.ready::<H>(number, true)?;
        let start = (!descriptor.mode.appends).then(|| at.unwrap_or(descriptor.cursor));
        H::Fs::write(file, start, bytes).map_err(|code| recover::<H>(descriptor, code))?;
        if let Some(start) = start {
            descriptor.cursor = start.saturating_add(bytes.len() as u32);
            descriptor.has_written_start |= start == 0 && !bytes.is_empty();
        }
        Ok(())
    }

    pub fn truncate<H: Host>(&mut self, number: u32, length: u32) -> Result {
        let (descriptor, file) = self.ready::<H>(number, true)?;
        H::Fs::truncate(file, length).map_err(|code| recover::<H>(descriptor, code))
    }
}

/// After a failed write, littlefs saves nothing more through that file. A fresh one starts clean.
fn recover<H: Host>(descriptor: &mut Descriptor, code: Code) -> Failure {
    descriptor.park::<H>().err().unwrap_or(code.into())
}
