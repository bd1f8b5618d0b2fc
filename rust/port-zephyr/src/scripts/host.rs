//! Scripts and arguments from the PC, for `CONFIG_GUST_HOST`.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int};
use core::{ptr, slice};

use gust_core::errors::{self, ErrorKind};
use gust_core::{Settings, source};
use gust_engine::{Form, Result};
use gust_engine_jerry::Jerry;

use super::Main;
use crate::host::Zephyr;
use crate::shared::c_text;
use crate::supervisor::{self, Starter};
use crate::sys;

pub fn load(path: &str, form: Form) -> Option<Result<Jerry>> {
    let (mut size, mut failure) = (0, ptr::null());
    // SAFETY: the contents stay valid until the next read, and `source::load` has decoded them into
    // a copy before any script code can cause one.
    unsafe {
        let contents =
            sys::gust_host_read_file(path.as_ptr().cast(), path.len(), &mut size, &mut failure);
        if contents.is_null() {
            return Some(Err(errors::throw::<Zephyr>(
                ErrorKind::Error,
                &["cannot read ", path, ": ", c_text(failure)?],
            )));
        }
        Some(source::load::<Zephyr>(path, slice::from_raw_parts(contents, size), form))
    }
}

/// What the command line gave.
pub fn options() -> &'static sys::gust_host_options {
    // SAFETY: host.c filled these in before it started the script, and does not touch them again.
    unsafe { &*(&raw const sys::gust_host_options).cast() }
}

/// # Safety
/// `list` has `count` strings of the command line.
unsafe fn arguments(list: *const *mut c_char, count: c_int) -> impl Iterator<Item = &'static str> {
    // SAFETY: by the caller's duty; the command line lasts as long as the process.
    (0..count as usize).map(move |index| unsafe { c_text(*list.add(index)) }.unwrap_or("\u{fffd}"))
}

/// Each value of `--wire`.
#[allow(dead_code, reason = "a build may have no emulated board")]
pub fn wires() -> impl Iterator<Item = &'static str> {
    // SAFETY: host.c counted them.
    unsafe { arguments(options().wires.as_ptr(), options().wire_count) }
}

pub fn with_command_line(settings: Settings) -> Settings {
    let options = options();
    // SAFETY: host.c took these from the command line, and counted the arguments.
    unsafe {
        Settings {
            program: c_text(options.program).unwrap_or(settings.program),
            args: arguments(options.args, options.arg_count).collect::<Vec<_>>().leak(),
            ..settings
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_start_host_file(path: *const c_char) -> c_int {
    // SAFETY: host.c passes a string of the command line.
    let path = unsafe { c_text(path) };
    let starter = if options().supervise { Starter::Gust } else { Starter::Application };
    if path.is_some_and(|path| supervisor::start(Main::HostFile(path), starter)) { 0 } else { -1 }
}
