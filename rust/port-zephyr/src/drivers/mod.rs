//! The hal's peripherals, each on Zephyr's driver API for it.

#![allow(dead_code, reason = "a build may have no peripherals")]

/// Defines the type for one kind of peripheral, with the names that the build found for it.
#[allow(unused_macros, reason = "a build may have no peripherals")]
macro_rules! named {
    ($name:ident, $kind:ident) => {
        pub struct $name;

        impl gust_hal::board::Named for $name {
            fn namespace() -> &'static gust_hal::board::Namespace {
                &crate::board::$kind::NAMESPACE
            }
        }
    };
}

#[cfg(feature = "aio")]
pub mod adc;
#[cfg(feature = "ble")]
pub mod ble;
#[cfg(feature = "gfx")]
pub mod display;
#[cfg(feature = "emulated")]
pub mod emulator;
#[cfg(feature = "fs")]
pub mod fs;
#[cfg(feature = "gpio")]
pub mod gpio;
#[cfg(feature = "i2c")]
pub mod i2c;
#[cfg(feature = "sockets")]
pub mod net;
#[cfg(feature = "pwm")]
pub mod pwm;
#[cfg(feature = "sensors")]
pub mod sensors;
#[cfg(feature = "spi")]
pub mod spi;
#[cfg(feature = "uart")]
pub mod uart;
#[cfg(all(feature = "webusb", not(feature = "emulated")))]
pub mod webusb;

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
