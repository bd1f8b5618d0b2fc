//! The C API. cbindgen makes `zephyr/include/gust.h` from these files, comments and all.

#![allow(non_camel_case_types)]

mod calls;
mod control;
pub mod modules;

use crate::sys;

/// The negative error numbers of the application's C library.
fn errors() -> sys::gust_errors {
    // SAFETY: a constant.
    unsafe { sys::gust_errors }
}
