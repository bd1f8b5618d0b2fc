//! The board's names and devices, as the build generated them from its devicetree.

#![allow(dead_code, unused_imports, reason = "a build may have no peripherals")]

use gust_hal::Errno;
use gust_hal::board::{Controller, Defaults, Drive, Line, NamedPin, Names, Namespace, Pull};
use zephyr::raw;

/// A device of the devicetree, or null if its driver is not in this build.
#[repr(transparent)]
pub struct Device(*const raw::device);

// SAFETY: a device structure is constant, and its driver does its own locking.
unsafe impl Sync for Device {}

/// The device of a controller, if it exists and has started.
#[inline(never)]
pub fn ready(devices: &[Device], controller: u8) -> gust_hal::Result<*const raw::device> {
    let device = devices.get(usize::from(controller)).ok_or(Errno::NO_DEVICE)?.0;
    // SAFETY: this takes a device or null.
    unsafe { raw::device_is_ready(device) }.then_some(device).ok_or(Errno::NO_DEVICE)
}

include!(concat!(env!("GUST_GENERATED"), "/board.rs"));
