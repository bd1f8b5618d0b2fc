//! The C API. cbindgen makes `zephyr/include/gust.h` from these files, comments and all.

#![allow(non_camel_case_types)]

mod calls;
mod control;
pub mod modules;
#[cfg(CONFIG_GUST_RECOVERY)]
mod recovery;

#[allow(unused_imports, reason = "they are for services, which a build may lack")]
pub(crate) use control::{gust_is_running, gust_start_supervised, gust_stop, start};

use crate::sys;

/// The negative error numbers of the application's C library.
pub(crate) fn errors() -> sys::gust_errors {
    // SAFETY: a constant.
    unsafe { sys::gust_errors }
}
