//! The volume, through `zephyr/src/fs`.

use core::ffi::c_int;
use core::{ptr, slice};

use gust_hal::posix::{Code, Result};
use gust_hal::{Bytes, Outcome};
use gust_services::fs::driver::{Access, Entry, File, Fs, Space};

use super::posix_call;
use crate::hooks::Hooks;
use crate::host::Zephyr;
use crate::scripts::Main;
use crate::scripts::stored::Script;
use crate::sys;

pub struct Driver;

impl Hooks for Driver {
    fn successor(outcome: Outcome) -> Option<Main> {
        let path = gust_services::fs::stored::successor::<Zephyr>(outcome)?;
        Some(Main::Stored(Script::new(&path, &path)))
    }
}

#[inline(always)]
fn call(action: impl FnOnce() -> c_int) -> Result<usize> {
    posix_call(Code::NoVolume, action)
}

impl Fs for Driver {
    fn open(path: &str, access: Access) -> Result<File> {
        let (writes, creates) = (access != Access::Read, access == Access::Create);
        // SAFETY: only reads the path.
        call(|| unsafe { sys::gust_file_open(path.as_ptr().cast(), path.len(), writes, creates) })
            .map(|number| File(number as u8))
    }

    fn close(file: File) -> Result {
        // SAFETY: takes any number.
        call(|| unsafe { sys::gust_file_close(file.0) }).map(drop)
    }

    fn read(file: File, position: u32, into: &Bytes) -> Result<usize> {
        let start = into.as_ptr().cast_mut().cast();
        // SAFETY: the number came from `open`, and cells may be written through a shared reference.
        call(|| unsafe { sys::gust_file_read(file.0, position, start, into.len()) })
    }

    fn write(file: File, position: Option<u32>, bytes: &Bytes) -> Result {
        let position = position.map_or(-1, i64::from);
        // SAFETY: the number came from `open`, and the bytes are only read.
        call(|| unsafe {
            sys::gust_file_write(file.0, position, bytes.as_ptr().cast(), bytes.len())
        })
        .map(drop)
    }

    fn truncate(file: File, length: u32) -> Result {
        // SAFETY: the number came from `open`.
        call(|| unsafe { sys::gust_file_truncate(file.0, length) }).map(drop)
    }

    fn replace(path: &str, bytes: &Bytes) -> Result {
        // SAFETY: only reads both.
        call(|| unsafe {
            sys::gust_path_replace(
                path.as_ptr().cast(),
                path.len(),
                bytes.as_ptr().cast(),
                bytes.len(),
            )
        })
        .map(drop)
    }

    fn stat(path: &str) -> Result<Entry> {
        // SAFETY: only reads the path.
        match call(|| unsafe { sys::gust_path_size(path.as_ptr().cast(), path.len()) }) {
            Err(Code::IsDirectory) => Ok(Entry::Directory),
            size => Ok(Entry::File(size? as u64)),
        }
    }

    fn space() -> Result<Space> {
        let mut space = sys::gust_space::default();
        // SAFETY: only fills that in.
        call(|| unsafe { sys::gust_volume_space(&mut space) })?;
        let sys::gust_space { block_size, blocks, free_blocks } = space;
        Ok(Space { block_size, blocks, free_blocks })
    }

    fn list(path: &str, sink: &mut dyn FnMut(&str)) -> Result {
        // SAFETY: only reads the path.
        call(|| unsafe { sys::gust_listing_start(path.as_ptr().cast(), path.len()) })?;
        let mut name = ptr::null();
        // SAFETY: only writes the pointer.
        while let length @ 1.. = call(|| unsafe { sys::gust_listing_next(&mut name) })? {
            // SAFETY: the name has that length, and stays until the next call on the volume.
            let name = unsafe { slice::from_raw_parts(name.cast(), length) };
            sink(str::from_utf8(name).unwrap_or("\u{fffd}"));
        }
        Ok(())
    }

    fn make_directory(path: &str) -> Result {
        // SAFETY: only reads the path.
        call(|| unsafe { sys::gust_path_make_directory(path.as_ptr().cast(), path.len()) })
            .map(drop)
    }

    fn remove(path: &str) -> Result {
        // SAFETY: only reads the path.
        call(|| unsafe { sys::gust_path_remove(path.as_ptr().cast(), path.len()) }).map(drop)
    }

    fn rename(from: &str, to: &str) -> Result {
        // SAFETY: only reads the paths.
        call(|| unsafe {
            sys::gust_path_rename(from.as_ptr().cast(), from.len(), to.as_ptr().cast(), to.len())
        })
        .map(drop)
    }
}
