//! Each service's `zephyr.rs`, and what they share.

#![allow(dead_code, reason = "a build may have no peripherals")]

/// Defines the `Driver` for one kind of peripheral, with the names that the build found for it.
#[allow(unused_macros, reason = "a build may have no peripherals")]
macro_rules! named {
    ($kind:ident) => {
        pub struct Driver;

        impl gust_hal::board::Named for Driver {
            fn namespace() -> &'static gust_hal::board::Namespace {
                &crate::board::$kind::NAMESPACE
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/drivers.rs"));

use core::ffi::c_int;

use gust_hal::posix::Code;
use gust_hal::{Errno, Result};

use crate::{supervisor, sys};

/// Makes a driver call that returns a negative error number on failure.
#[inline(always)]
fn call(action: impl FnOnce() -> c_int) -> Result {
    match supervisor::unkillable(action) {
        0.. => Ok(()),
        // SAFETY: may be called from anywhere.
        failure => Err(Errno(unsafe { sys::gust_portable_errno(failure) })),
    }
}

/// Likewise for a file or a socket, giving the count that it returns. `no_device` is for `ENODEV`.
#[inline(always)]
fn posix_call(no_device: Code, action: impl FnOnce() -> c_int) -> gust_hal::posix::Result<usize> {
    #[inline(never)]
    fn convert(no_device: Code, result: c_int) -> gust_hal::posix::Result<usize> {
        // SAFETY: may be called from anywhere.
        usize::try_from(result).map_err(|_| match unsafe { sys::gust_posix_number(result) } {
            number if u32::from(number) == sys::GUST_POSIX_NO_DEVICE => no_device,
            number => Code::from_number(number),
        })
    }
    convert(no_device, supervisor::unkillable(action))
}
