//! Each operation, from its arguments to its result.

use gust_core::buffer::{self, contents};
use gust_core::{args, cache, report};
use gust_engine::{Value, ValueExt};
use gust_hal::board::Names;

use super::super::model::{Mode, Position, Volume};
use super::super::{Listed, Result, path, volume};
use super::arguments::{self, MAX_SIZE};
use super::{Operation, Request};
use crate::Host;
use crate::fs::driver::{Entry, Fs};
use crate::ids::fs::cached;

impl<H: Host> Request<'_, H> {
    pub fn perform(&mut self) -> Result<H::Value> {
        let [first, second] = [0, 1].map(|index| self.call.arg(index));
        match self.step {
            Operation::Open => {
                let mode = arguments::mode::<H>(second, Mode::READ)?;
                return self.open(mode, false).map(H::Value::uint);
            }
            Operation::Close => {
                let number = self.descriptor()?;
                volume::<H>().close(number)?
            }
            Operation::Read => return self.read(),
            Operation::Write => return self.write(),
            Operation::ReadFile => return self.read_file(),
            Operation::WriteFile => self.write_file(Mode::WRITE)?,
            Operation::AppendFile => self.write_file(Mode::APPEND)?,
            Operation::Stat => return stat::<H>(first),
            Operation::StatVolume => return stat_volume::<H>(first),
            Operation::ReadDirectory => return list::<H>(first),
            Operation::MakeDirectory => {
                let with_parents = arguments::option(second, "recursive")?.is_truthy();
                Volume::<Listed<H>>::make_directory(&path::<H>(first)?, with_parents)?
            }
            Operation::Truncate => self.truncate()?,
            Operation::Unlink | Operation::RemoveDirectory => {
                self.step = Operation::Unlink;
                let path = path::<H>(first)?;
                volume::<H>().remove(&path)?
            }
            Operation::Rename => rename::<H>(first, second)?,
        }
        Ok(H::Value::undefined())
    }

    /// The first argument as a descriptor.
    #[inline(never)]
    fn descriptor(&mut self) -> Result<u32> {
        let number = args::number::<H>(self.call.arg(0), "the descriptor")? as u32;
        self.name_file_of(number);
        Ok(number)
    }

    #[inline(never)]
    fn name_file_of(&mut self, number: u32) {
        self.file = volume::<H>().path_of(number);
    }

    #[inline(never)]
    fn open(&mut self, mode: Mode, is_brief: bool) -> Result<u32> {
        self.step = Operation::Open;
        let path = path::<H>(self.call.arg(0))?;
        volume::<H>().open(path, mode, is_brief)
    }

    /// Opens the path that is the first argument, for the length of one step.
    #[inline(never)]
    fn with_file(&mut self, mode: Mode, step: Operation, action: &dyn Fn(u32) -> Result) -> Result {
        let number = self.open(mode, true)?;
        self.name_file_of(number);
        self.step = step;
        let outcome = action(number);
        // An exception that is pending comes first, since it cannot be left so.
        match volume::<H>().close(number) {
            Err(failure) if !matches!(outcome, Err(super::Failure::Thrown(_))) => {
                self.step = Operation::Close;
                Err(failure)
            }
            _ => outcome,
        }
    }

    /// `read(fd, buffer, offset, length, position)`.
    fn read(&mut self) -> Result<H::Value> {
        let call = &self.call;
        let whole = args::bytes::<H>(call.arg(1), "read: the buffer")?;
        let into = arguments::part::<H>(whole, call.arg(2), call.arg(3))?;
        let at = arguments::position::<H>(call.arg(4))?;
        let number = self.descriptor()?;
        Ok(H::Value::uint(volume::<H>().read(number, at, into)? as u32))
    }

    /// `write(fd, data, offset, length, position)`, or `write(fd, string, position, encoding)`.
    fn write(&mut self) -> Result<H::Value> {
        let call = &self.call;
        let is_text = call.arg(1).is_string() && call.arg(3).as_number().is_none();
        let data =
            arguments::data::<H>(call.arg(1), if is_text { call.arg(3) } else { call.undefined })?;
        let (bytes, at) = match is_text {
            true => (contents(&data), call.arg(2)),
            false => {
                (arguments::part::<H>(contents(&data), call.arg(2), call.arg(3))?, call.arg(4))
            }
        };
        let position = match arguments::position::<H>(at)? {
            Some(start) => Position::At(start),
            None if at.is_undefined() && !is_text => Position::Omitted,
            None => Position::Cursor,
        };
        let number = self.descriptor()?;
        if volume::<H>().write(number, position, bytes)? {
            report::warn::<H>(&[
                "a write with no position overwrote the start of the file; pass null to write at the cursor",
            ]);
        }
        Ok(H::Value::uint(bytes.len() as u32))
    }

    /// `readFile(path, options)`.
    #[inline(never)]
    fn read_file(&self) -> Result<H::Value> {
        let encoding = arguments::encoding_option::<H>(self.call.arg(1))?;
        let path = path::<H>(self.call.arg(0))?;
        let size = volume::<H>().file_size(&path)?;
        let mut whole = buffer::allocate::<H>(size)?;
        let count = volume::<H>().read_whole(&path, contents(&whole))?;
        if count < size {
            whole = buffer::resized::<H>(contents(&whole), count)?;
        }
        Ok(if encoding.is_truthy() {
            whole.get("toString")?.call(&whole, &[encoding])?
        } else {
            whole
        })
    }

    /// `writeFile(path, data, options)`.
    #[inline(never)]
    fn write_file(&mut self, default: Mode) -> Result {
        let options = self.call.arg(2);
        let data =
            arguments::data::<H>(self.call.arg(1), &arguments::encoding_option::<H>(options)?)?;
        let mode = arguments::mode::<H>(&arguments::option(options, "flag")?, default)?;
        if mode.empties() {
            self.step = Operation::WriteFile;
            let path = path::<H>(self.call.arg(0))?;
            return volume::<H>().replace(&path, contents(&data));
        }
        self.with_file(mode, Operation::Write, &|number| {
            volume::<H>().write(number, Position::At(0), contents(&data)).map(drop)
        })
    }

    /// `truncate(path or fd, length)`.
    fn truncate(&mut self) -> Result {
        let length = arguments::index::<H>(self.call.arg(1), MAX_SIZE, "the length")?.unwrap_or(0);
        let truncate = |number| volume::<H>().truncate(number, length);
        match self.call.arg(0).as_number() {
            Some(_) => truncate(self.descriptor()?),
            None => self.with_file(Mode::UPDATE, Operation::Truncate, &truncate),
        }
    }
}

#[inline(never)]
fn stat<H: Host>(given: &H::Value) -> Result<H::Value> {
    let path = path::<H>(given)?;
    let entry = volume::<H>().stat(&path)?;
    let (size, prototype) = match entry {
        Entry::File(size) => {
            (size, cache::once::<H>(cached::FS_FILE, || Ok(stats_prototype(true))))
        }
        Entry::Directory => {
            (0, cache::once::<H>(cached::FS_DIRECTORY, || Ok(stats_prototype(false))))
        }
    };
    let stats = H::Value::instance_of(&prototype?);
    stats.put("size", H::Value::number(size as f64));
    Ok(stats)
}

#[inline(never)]
fn stat_volume<H: Host>(given: &H::Value) -> Result<H::Value> {
    if !given.is_undefined() {
        let path = path::<H>(given)?;
        volume::<H>().stat(&path)?;
    }
    let (space, stats) = (H::Fs::space()?, H::Value::object());
    // littlefs has no type number, and no limit on files but its blocks.
    let free = space.free_blocks;
    let numbers = [0, space.block_size, space.blocks, free, free, 0, 0];
    for (name, number) in Names("type bsize blocks bfree bavail files ffree").each().zip(numbers) {
        stats.put(str::from_utf8(name).unwrap_or_default(), H::Value::uint(number));
    }
    Ok(stats)
}

/// Its methods work when detached.
#[inline(never)]
fn stats_prototype<V: Value>(is_file: bool) -> V {
    let prototype = V::object();
    for (name, answer) in [("isFile", is_file), ("isDirectory", !is_file)] {
        match answer {
            true => prototype.method(name, |_| Ok(V::boolean(true))),
            false => prototype.method(name, |_| Ok(V::boolean(false))),
        }
    }
    prototype
}

#[inline(never)]
fn list<H: Host>(given: &H::Value) -> Result<H::Value> {
    let (path, names) = (path::<H>(given)?, H::Value::array());
    Volume::<Listed<H>>::list(&path, &mut |name| names.push(&H::Value::string(name)))?;
    Ok(names.get("sort")?.call(&names, &[])?)
}

#[inline(never)]
fn rename<H: Host>(from: &H::Value, to: &H::Value) -> Result {
    let (from, to) = (path::<H>(from)?, path::<H>(to)?);
    volume::<H>().rename(&from, &to)
}
