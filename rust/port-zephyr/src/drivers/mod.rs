//! The hal's peripherals, each on Zephyr's driver API for it.

#![allow(dead_code, reason = "a build may have no peripherals")]

#[cfg(feature = "emulated")]
pub mod emulator;
#[cfg(feature = "gpio")]
pub mod gpio;

use core::ffi::c_int;

use gust_hal::{Errno, Result};

use crate::{supervisor, sys};

/// Makes a driver call that returns a negative error number on failure.
#[inline(always)]
fn call(action: impl FnOnce() -> c_int) -> Result {
    match supervisor::outside(action) {
        0.. => Ok(()),
        // SAFETY: may be called from anywhere.
        failure => Err(Errno(unsafe { sys::gust_portable_errno(failure) })),
    }
}
