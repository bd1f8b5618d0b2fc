//! The store and its draft, as files of the volume.

use core::marker::PhantomData;

use gust_hal::Bytes;
use gust_hal::posix::Code;

use super::model::{Error, Medium, Result};
use crate::Host;
use crate::fs::driver::{Access, File, Fs};
use crate::fs::{self, Failure, Opened};

const STORE: &str = ".gust.storage";
const DRAFT: &str = ".gust.storage.new";

impl From<Code> for Error {
    fn from(code: Code) -> Self {
        Self::Volume(code)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Code(code) => Self::Volume(code),
            Failure::Thrown(thrown) => Self::Thrown(thrown),
        }
    }
}

/// Open for one operation. If the run ends meanwhile, the handle table closes them.
pub struct Files<H: Host> {
    store: Option<Opened>,
    draft: Option<Opened>,
    host: PhantomData<H>,
}

impl<H: Host> Files<H> {
    pub fn open() -> Result<Self> {
        // Zephyr would log an error for opening one that is missing.
        let store = match H::Fs::stat(STORE) {
            Err(Code::NoEntry) => None,
            _ => Some(fs::open_own::<H>(STORE, Access::Read)?),
        };
        Ok(Self { store, draft: None, host: PhantomData })
    }

    fn draft(&mut self) -> Result<File> {
        if let Some((_, file)) = self.draft {
            return Ok(file);
        }
        let (_, file) = *self.draft.insert(fs::open_own::<H>(DRAFT, Access::Create)?);
        // A loss of power may have left one.
        H::Fs::truncate(file, 0)?;
        Ok(file)
    }

    #[inline(never)]
    fn close(file: &mut Option<Opened>) -> gust_hal::posix::Result {
        file.take().map_or(Ok(()), fs::close_own::<H>)
    }
}

impl<H: Host> Drop for Files<H> {
    fn drop(&mut self) {
        _ = Self::close(&mut self.store);
        if self.draft.is_some() {
            _ = Self::close(&mut self.draft);
            _ = H::Fs::remove(DRAFT);
        }
    }
}

impl<H: Host> Medium for Files<H> {
    fn exists(&self) -> bool {
        self.store.is_some()
    }

    fn read(&mut self, position: usize, into: &Bytes) -> Result<usize> {
        Ok(self.store.map_or(Ok(0), |(_, file)| H::Fs::read(file, position as u32, into))?)
    }

    fn append(&mut self, bytes: &Bytes) -> Result {
        Ok(H::Fs::write(self.draft()?, None, bytes)?)
    }

    fn commit(&mut self) -> Result {
        _ = Self::close(&mut self.store);
        let renamed = Self::close(&mut self.draft).and_then(|()| H::Fs::rename(DRAFT, STORE));
        Ok(renamed.inspect_err(|_| _ = H::Fs::remove(DRAFT))?)
    }

    fn remove(&mut self) -> Result {
        if self.exists() {
            _ = Self::close(&mut self.store);
            H::Fs::remove(STORE)?;
        }
        Ok(())
    }
}
