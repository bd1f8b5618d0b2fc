//! `require('fs')`. These are its operations, and `fs.js` sorts out their many argument forms.

mod descriptors;
pub mod driver;
pub mod stored;

use core::cell::{Cell, RefCell, RefMut};
use core::marker::PhantomData;

use descriptors::{Descriptors, Mode};
use gust_core::buffer::{self, contents};
use gust_core::{Service, args, cache, errors, event_loop, handles, report};
use gust_engine::{Grow, Thrown, Value, ValueExt};
use gust_hal::posix::Code;

use self::driver::{Access, Entry, Fs, MAX_PATH, Path};
use crate::ids::fs::cached;
use crate::{Call, Host};

/// Why an operation failed.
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

/// What the module keeps for one run.
pub struct State<H> {
    /// The file that `runJS` named last.
    successor: Cell<Option<Path>>,
    descriptors: RefCell<Descriptors>,
    has_warned: Cell<bool>,
    host: PhantomData<H>,
}

impl<H> Default for State<H> {
    fn default() -> Self {
        Self {
            successor: Cell::new(None),
            descriptors: RefCell::default(),
            has_warned: Cell::new(false),
            host: PhantomData,
        }
    }
}

impl<H: Host> Service<H> for State<H> {
    fn clear(&self) {
        self.descriptors.take();
    }

    fn release(resource: gust_hal::Resource) {
        // Nobody is left to hear of a failure.
        let _ = H::Fs::close(driver::File(resource.unit));
    }

    fn load_module(path: &H::Value) -> Option<gust_engine::Result<H::Value>> {
        // No file has a name that is not a valid path.
        let path = self::path::<H>(path).ok()?;
        stored::load::<H>(path.as_str(), &path, gust_engine::Form::Module)
    }
}

fn descriptors<H: Host>() -> RefMut<'static, Descriptors> {
    H::runtime().services.fs.descriptors.borrow_mut()
}

pub(crate) fn module<H: Host>() -> gust_engine::Result<H::Value> {
    cache::once::<H>(cached::FS, || {
        let native = H::Value::object();
        macro_rules! operations {
            ($($name:literal => $code:ident,)+) => {
                $(native.method($name, |call| perform::<H>(call, $name, $code::<H>));)+
            };
        }
        operations! {
            "open" => open,
            "close" => close,
            "read" => read,
            "write" => write,
            "truncate" => truncate,
            "readFile" => read_whole,
            "writeFile" => replace,
            "stat" => stat,
            "readdir" => list,
            "mkdir" => make_directory,
            "unlink" => remove,
            "rename" => rename,
        }
        native.method("bytes", |call| buffer::bytes::<H>(call.arg(0), "the data"));
        native.method("defer", |call| {
            event_loop::defer::<H>(call.arg(0), call.undefined, call.rest(1))?;
            Ok(H::Value::undefined())
        });
        cache::run_own::<H>("fs.js", native)
    })
}

/// Runs an operation whose first argument is a path or a descriptor, which its error names.
#[inline(never)]
fn perform<H: Host>(
    call: &Call<H>,
    name: &str,
    operation: fn(&Call<H>) -> Result<H::Value>,
) -> gust_engine::Result<H::Value> {
    let known =
        number::<H>(call.arg(0)).and_then(|fd| descriptors::<H>().get(fd).ok()?.path.clone());
    operation(call).map_err(|failure| match (failure, known) {
        (Failure::Thrown(thrown), _) => thrown,
        (Failure::Code(code), Some(path)) => {
            throw::<H>(code, name, &H::Value::string(path.as_str()))
        }
        (Failure::Code(code), None) => throw::<H>(code, name, call.arg(0)),
    })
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
    let path = Path::new(&text_of::<H>(value))?;
    if driver::is_reserved(path.as_str()) { Err(Code::Access.into()) } else { Ok(path) }
}

/// The same, with its descriptors parked.
fn settled_path<H: Host>(value: &H::Value) -> Result<Path> {
    let path = path::<H>(value)?;
    descriptors::<H>().park::<H>(&path)?;
    Ok(path)
}

fn number<H: Host>(value: &H::Value) -> Option<u32> {
    value.as_number().map(|number| number as u32)
}

fn descriptor<H: Host>(value: &H::Value) -> Result<u32> {
    Ok(number::<H>(value).ok_or_else(|| errors::must_be::<H>("the descriptor", "a number"))?)
}

/// `open(path, flag, isBrief)`.
fn open<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let flag = args::position(&call.arg(1).to_name(), Mode::FLAGS)
        .ok_or_else(|| errors::must_be::<H>("the flag", "r, r+, w, w+, a or a+"))?;
    let path = path::<H>(call.arg(0))?;
    Ok(H::Value::uint(descriptors::<H>().open::<H>(
        path,
        Mode::of_flag(flag),
        call.arg(2).is_truthy(),
    )?))
}

fn close<H: Host>(call: &Call<H>) -> Result<H::Value> {
    descriptors::<H>().close::<H>(descriptor::<H>(call.arg(0))?)?;
    Ok(H::Value::undefined())
}

/// `read(fd, bytes, position)`, where any but a number is the cursor.
fn read<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (fd, at) = (descriptor::<H>(call.arg(0))?, number::<H>(call.arg(2)));
    Ok(H::Value::uint(descriptors::<H>().read::<H>(fd, at, contents(call.arg(1)))? as u32))
}

/// `write(fd, bytes, position)`, where `null` is the cursor and `undefined` the start.
fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (fd, bytes) = (descriptor::<H>(call.arg(0))?, contents(call.arg(1)));
    let mut at = number::<H>(call.arg(2));
    let mut overwrites = false;
    if call.arg(2).is_undefined() {
        at = Some(0);
        overwrites = descriptors::<H>().get(fd)?.has_written_start && !bytes.is_empty();
    }
    descriptors::<H>().write::<H>(fd, at, bytes)?;
    if overwrites && !H::runtime().services.fs.has_warned.replace(true) {
        report::warn::<H>(&[
            "a write with no position overwrote the start of the file; pass null to write at the cursor",
        ]);
    }
    Ok(H::Value::uint(bytes.len() as u32))
}

fn truncate<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let length = number::<H>(call.arg(1)).unwrap_or(0);
    descriptors::<H>().truncate::<H>(descriptor::<H>(call.arg(0))?, length)?;
    Ok(H::Value::undefined())
}

/// All of a file, as a Buffer.
pub fn read_file<H: Host>(path: &Path) -> Result<H::Value> {
    descriptors::<H>().park::<H>(path)?;
    let Entry::File(size) = H::Fs::stat(path.as_str())? else {
        return Err(Code::IsDirectory.into());
    };
    let whole = buffer::allocate::<H>(size.try_into().unwrap_or(usize::MAX))?;
    let (handle, file) = descriptors::open_file::<H>(path, Access::Read)?;
    let count = H::Fs::read(file, 0, contents(&whole));
    handles::release::<H>(handle);
    // On a PC, another program may have shortened it meanwhile.
    match count? {
        count if count as u64 == size => Ok(whole),
        count => Ok(buffer::resized::<H>(contents(&whole), count)?),
    }
}

/// A whole file, on the native heap, where a script's text does not crowd out its bytecode.
pub fn read_natively<H: Host>(path: &Path) -> Result<alloc::vec::Vec<u8>> {
    descriptors::<H>().park::<H>(path)?;
    let Entry::File(size) = H::Fs::stat(path.as_str())? else {
        return Err(Code::IsDirectory.into());
    };
    let (size, mut whole) = (size.try_into().unwrap_or(usize::MAX), alloc::vec::Vec::new());
    whole.grow_exactly(size).map_err(|_| H::Value::native_heap_exhausted())?;
    whole.resize(size, 0);
    let (handle, file) = descriptors::open_file::<H>(path, Access::Read)?;
    let count = H::Fs::read(file, 0, Cell::from_mut(&mut whole[..]).as_slice_of_cells());
    handles::release::<H>(handle);
    whole.truncate(count?);
    Ok(whole)
}

fn read_whole<H: Host>(call: &Call<H>) -> Result<H::Value> {
    read_file::<H>(&path::<H>(call.arg(0))?)
}

fn replace<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let path = settled_path::<H>(call.arg(0))?;
    if H::Fs::stat(path.as_str()) == Ok(Entry::Directory) {
        return Err(Code::IsDirectory.into());
    }
    H::Fs::replace(path.as_str(), contents(call.arg(1)))?;
    Ok(H::Value::undefined())
}

/// The size of a file, or −1 for a directory.
fn stat<H: Host>(call: &Call<H>) -> Result<H::Value> {
    Ok(match H::Fs::stat(settled_path::<H>(call.arg(0))?.as_str())? {
        Entry::File(size) => H::Value::number(size as f64),
        Entry::Directory => H::Value::int(-1),
    })
}

fn list<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (path, names) = (path::<H>(call.arg(0))?, H::Value::array());
    H::Fs::list(path.as_str(), &mut |name| {
        if !(path.as_str().is_empty() && driver::is_reserved(name)) {
            names.push(&H::Value::string(name));
        }
    })?;
    Ok(names)
}

/// `mkdir(path, recursive)`.
fn make_directory<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let path = path::<H>(call.arg(0))?;
    let whole = path.as_str();
    let slashes = (0..).zip(whole.bytes()).filter(|&(_, byte)| byte == b'/').map(|(at, _)| at);
    for end in slashes.filter(|_| call.arg(1).is_truthy()).chain([whole.len()]) {
        let part = whole.get(..end).unwrap_or_default();
        match H::Fs::stat(part) {
            Ok(Entry::Directory) => {}
            Ok(_) if end < whole.len() => return Err(Code::NotDirectory.into()),
            Ok(_) => return Err(Code::Exists.into()),
            Err(_) => H::Fs::make_directory(part)?,
        }
    }
    Ok(H::Value::undefined())
}

fn remove<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let path = settled_path::<H>(call.arg(0))?;
    if path.as_str().is_empty() {
        return Err(Code::Invalid.into());
    }
    H::Fs::remove(path.as_str())?;
    descriptors::<H>().follow(&path, None);
    Ok(H::Value::undefined())
}

fn rename<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (from, to) = (settled_path::<H>(call.arg(0))?, settled_path::<H>(call.arg(1))?);
    let is_directory = H::Fs::stat(from.as_str())? == Entry::Directory;
    if from == to {
        return Ok(H::Value::undefined());
    }
    // littlefs would move a directory into itself, and lose all that it holds.
    if from.as_str().is_empty() || to.as_str().is_empty() || to.beneath(&from).is_some() {
        return Err(if is_directory { Code::Invalid } else { Code::NotDirectory }.into());
    }
    match H::Fs::stat(to.as_str()) {
        Ok(Entry::Directory) if !is_directory => return Err(Code::IsDirectory.into()),
        Ok(Entry::File(_)) if is_directory => return Err(Code::NotDirectory.into()),
        _ => H::Fs::rename(from.as_str(), to.as_str())?,
    }
    descriptors::<H>().follow(&to, None);
    descriptors::<H>().follow(&from, Some(&to));
    Ok(H::Value::undefined())
}
