//! `require('fs')`, and the volume as other modules use it.

mod api;
pub mod driver;
mod model;
pub mod stored;

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};
use core::marker::PhantomData;

use gust_core::{Service, errors, handles};
use gust_engine::{Grow, Thrown, Value, ValueExt};
use gust_hal::posix::{self, Code};
use gust_hal::{Handle, Resource};
use model::{Store, Volume};

use self::driver::{Access, File, Fs, MAX_PATH, Path};
use crate::Host;
use crate::ids::fs::resource;

pub(crate) use api::module;
pub use model::{Failure, Result};

/// An open file, and its place in the handle table.
pub type Opened = (Handle, File);

/// Opens a file, which is closed however the run ends. It may be one of Gust's own, but nothing here
/// keeps a script's descriptors out of its way.
#[inline(never)]
pub fn open_own<H: Host>(path: &str, access: Access) -> Result<Opened> {
    let mut open = || H::Fs::open(path, access).map(|file| file.0);
    let (handle, number) = handles::acquire::<H>(None, resource::FILE, &mut open)??;
    Ok((handle, File(number)))
}

/// Closes such a file, even if that fails.
#[inline(never)]
pub fn close_own<H: Host>((handle, file): Opened) -> posix::Result {
    let closed = H::Fs::close(file);
    H::with_mailbox(|mailbox| mailbox.close(handle));
    closed
}

/// The host's files, listed in the handle table.
struct Listed<H>(PhantomData<H>);

impl<H: Host> Store for Listed<H> {
    type Fs = H::Fs;
    type Listing = Handle;

    fn open(path: &Path, access: Access) -> Result<Opened> {
        open_own::<H>(path.as_str(), access)
    }

    fn close(opened: Opened) -> posix::Result {
        close_own::<H>(opened)
    }

    fn out_of_memory() -> Thrown {
        H::Value::native_heap_exhausted()
    }
}

/// What the module keeps for one run.
pub struct State<H: Host> {
    /// The file that `runJS` named last.
    successor: Cell<Option<Path>>,
    volume: RefCell<Volume<Listed<H>>>,
}

impl<H: Host> Default for State<H> {
    fn default() -> Self {
        Self { successor: Cell::new(None), volume: RefCell::default() }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.volume.take();
    }

    fn release(resource: Resource) {
        // Nobody is left to hear of a failure.
        let _ = H::Fs::close(File(resource.unit));
    }

    fn load_module(path: &H::Value) -> Option<gust_engine::Result<H::Value>> {
        // No file has a name that is not a valid path.
        let path = self::path::<H>(path).ok()?;
        stored::load::<H>(path.as_str(), &path, gust_engine::Form::Module)
    }
}

/// Every argument must have been read by now, since a getter could come back here.
#[inline(never)]
fn volume<H: Host>() -> RefMut<'static, Volume<Listed<H>>> {
    H::runtime().services.fs.volume.borrow_mut()
}

/// Throws the error for `code`, with `path` if that is a string.
pub fn throw<H: Host>(code: Code, operation: &str, path: &H::Value) -> Thrown {
    let error = errors::posix::<H>(code, operation, &text_of::<H>(path));
    error.map_or_else(
        |thrown| thrown,
        |error| {
            if path.is_string() {
                error.put("path", path.clone());
            }
            error.throw()
        },
    )
}

/// The start of a string, long enough to show when it is too long for a path.
fn text_of<H: Host>(value: &H::Value) -> heapless::String<{ MAX_PATH + 4 }> {
    let (mut text, mut fits) = (heapless::String::new(), true);
    value.each_char(&mut |character| fits = fits && text.push(character).is_ok());
    text
}

/// A path that a script gave, which may not be one of Gust's own.
#[inline(never)]
pub fn path<H: Host>(value: &H::Value) -> Result<Path> {
    if !value.is_string() {
        return Err(errors::must_be::<H>("the path", "a string").into());
    }
    Ok(model::script_path(&text_of::<H>(value))?)
}

/// What a path names.
pub fn stat<H: Host>(path: &Path) -> Result<driver::Entry> {
    volume::<H>().stat(path)
}

/// Reads from a position in a file, which is open only meanwhile, and gives the count.
pub fn read_part<H: Host>(path: &Path, position: u32, into: &gust_hal::Bytes) -> Result<usize> {
    volume::<H>().read_part(path, position, into)
}

/// A whole file, on the native heap, where a script's text does not crowd out its bytecode.
pub fn read_natively<H: Host>(path: &Path) -> Result<Vec<u8>> {
    let (size, mut whole) = (volume::<H>().file_size(path)?, Vec::new());
    H::Value::if_room(whole.grow_exactly(size))?;
    whole.resize(size, 0);
    let count =
        volume::<H>().read_whole(path, Cell::from_mut(&mut whole[..]).as_slice_of_cells())?;
    whole.truncate(count);
    Ok(whole)
}
