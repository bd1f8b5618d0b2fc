//! The C API. cbindgen makes `zephyr/include/gust.h` from these files, comments and all.

#![allow(non_camel_case_types)]

mod calls;
mod control;
pub mod modules;

#[cfg(CONFIG_GUST_UPLOAD)]
pub(crate) use control::{gust_is_running, gust_stop};
#[cfg(CONFIG_GUST_STORED_START)]
pub(crate) use control::{gust_start, start};

use crate::sys;

/// The negative error numbers of the application's C library.
pub(crate) fn errors() -> sys::gust_errors {
    // SAFETY: a constant.
    unsafe { sys::gust_errors }
}
