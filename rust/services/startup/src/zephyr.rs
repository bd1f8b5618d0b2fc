//! Gust's own files on the volume, and the scripts that are started from it.
//!
//! The shell, MCUmgr and the trial's thread call all of this, and the script thread none.

use core::ffi::{CStr, c_char, c_int};
use core::num::NonZeroU8;
use core::ptr;

use gust_services::fs::driver::Path;
use gust_upload::device::{Fault, Result, Storage};
use gust_upload::stored::{self, File, LONGEST_PATH};
use zephyr::kconfig::CONFIG_GUST_FS_MOUNT_POINT as MOUNT_POINT;

use crate::scripts::{self, Main};
use crate::supervisor::Starter;
use crate::{capi, sys};

/// This device, as uploads see it.
pub struct Firmware;

pub struct OpenFile(sys::fs_file_t);

// SAFETY: Zephyr's file systems tie an open file neither to a thread nor to this struct's address.
unsafe impl Send for OpenFile {}

/// With a slash and a NUL.
const PATH_SIZE: usize = MOUNT_POINT.len() + File::Reason.name().len() + 2;

/// Zephyr's path for each [`File`]. One that does not fit fails the build.
static PATHS: [[u8; PATH_SIZE]; File::ALL.len()] = {
    let mut paths = [[0; PATH_SIZE]; File::ALL.len()];
    let mut index = 0;
    while index < paths.len() {
        let file = File::ALL[index];
        let (root, rest) = paths[file as usize].split_at_mut(MOUNT_POINT.len());
        root.copy_from_slice(MOUNT_POINT.as_bytes());
        rest[0] = b'/';
        let (name, end) = rest.split_at_mut(1).1.split_at_mut(file.name().len());
        name.copy_from_slice(file.name().as_bytes());
        end[0] = 0;
        index += 1;
    }
    paths
};

fn path_of(file: File) -> *const c_char {
    PATHS[file as usize].as_ptr().cast()
}

#[inline(never)]
fn checked(result: c_int) -> Result {
    let number = result.clamp(-255, 0).unsigned_abs() as u8;
    NonZeroU8::new(number).map_or(Ok(()), |number| Err(Fault(number)))
}

/// What a C function returns for `result`.
pub fn to_c(result: Result) -> c_int {
    result.map_or_else(|fault| -c_int::from(fault.0.get()), |()| 0)
}

impl Storage for Firmware {
    type Open = OpenFile;

    fn mount(&mut self) -> Result {
        // SAFETY: any thread may call it.
        checked(unsafe { sys::gust_volume_mount() })
    }

    fn size(&mut self, file: File) -> Result<usize> {
        // SAFETY: the path is a constant that ends in NUL.
        let size = unsafe { sys::gust_volume_file_size(path_of(file)) };
        checked(size).map(|()| size as usize)
    }

    fn open(&mut self, file: File) -> Result<OpenFile> {
        let mut open = sys::fs_file_t::default();
        // SAFETY: the path is as in `size`, and the file is only filled in.
        checked(unsafe { sys::gust_volume_open(&mut open, path_of(file)) }).map(|()| OpenFile(open))
    }

    fn create(&mut self, file: File) -> Result<OpenFile> {
        let mut open = sys::fs_file_t::default();
        // SAFETY: as in `open`.
        checked(unsafe { sys::gust_volume_create(&mut open, path_of(file)) })?;
        Ok(OpenFile(open))
    }

    fn read(&mut self, open: &mut OpenFile, offset: usize, into: &mut [u8]) -> Result {
        // SAFETY: the file is open, and there is that much room.
        checked(unsafe {
            sys::gust_volume_read(&mut open.0, offset, into.as_mut_ptr().cast(), into.len())
        })
    }

    fn write(&mut self, open: &mut OpenFile, bytes: &[u8]) -> Result {
        // SAFETY: the file is open, and the bytes are only read.
        checked(unsafe { sys::gust_volume_write(&mut open.0, bytes.as_ptr().cast(), bytes.len()) })
    }

    fn close(&mut self, mut open: OpenFile) -> Result {
        // SAFETY: the file is open, and is not used again.
        checked(unsafe { sys::fs_close(&mut open.0) })
    }

    fn rename(&mut self, from: File, to: File) -> Result {
        // SAFETY: the paths are as in `size`.
        checked(unsafe { sys::fs_rename(path_of(from), path_of(to)) })
    }

    fn remove(&mut self, file: File) -> Result {
        // SAFETY: the path is as in `size`.
        checked(unsafe { sys::gust_volume_remove(path_of(file)) })
    }
}

/// Starts the file at `path`, which errors call `name`, under supervision.
pub fn start_file(name: &[u8], path: &[u8]) -> Result {
    start_file_for(Starter::Gust, name, path)
}

#[inline(never)]
fn start_file_for(starter: Starter, name: &[u8], path: &[u8]) -> Result {
    let normal = |text| Path::new(str::from_utf8(text).ok()?).ok();
    checked(match (&normal(name), &normal(path)) {
        (Some(name), Some(path)) => {
            capi::start(Main::Stored(scripts::stored::Script::new(name, path)), starter)
        }
        _ => capi::errors().invalid,
    })
}

/// Starts the file at `path`, if there is one.
#[inline(never)]
pub fn start_path(path: &[u8]) -> Result {
    let mut name = [0; LONGEST_PATH + 1];
    name.iter_mut().zip(path).take(LONGEST_PATH).for_each(|(slot, byte)| *slot = *byte);
    // SAFETY: the last byte of the name is still NUL, and the other is only filled in.
    checked(unsafe { sys::gust_volume_find(name.as_ptr().cast(), &mut Default::default()) })?;
    start_file(path, path)
}

pub fn start_built_in() -> Result {
    // SAFETY: null means the first script.
    checked(unsafe { capi::gust_start_supervised(ptr::null()) })
}

/// With uploads, the trial has a longer list to go through.
#[cfg(not(CONFIG_GUST_UPLOAD))]
#[unsafe(no_mangle)]
extern "C" fn gust_start_stored() -> c_int {
    let chosen = stored::start_boot_script(&mut Firmware, |_, path| start_path(path));
    to_c(chosen.or_else(|_| start_built_in()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_start_file(path: *const c_char) -> c_int {
    // SAFETY: the caller passes a string.
    let path = unsafe { CStr::from_ptr(path) }.to_bytes();
    to_c(start_file_for(Starter::Application, path, path))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_rust_set_boot_script(path: *const c_char) -> c_int {
    if path.is_null() {
        return to_c(Firmware.remove(File::Boot));
    }
    // SAFETY: the caller passes a string.
    to_c(stored::write_text(&mut Firmware, File::Boot, unsafe { CStr::from_ptr(path) }.to_bytes()))
}
