//! One Rust module for each JavaScript module. Where part of one is clearer in JavaScript, that part
//! is the file of the same name in `js/runtime/`.

#[cfg(feature = "aio")]
pub(crate) mod aio;
#[cfg(feature = "ble")]
pub(crate) mod ble;
pub(crate) mod board;
pub mod buffer;
pub(crate) mod console;
#[cfg(feature = "diagnostics")]
mod diagnostics;
pub mod events;
#[cfg(feature = "fs")]
pub mod fs;
#[cfg(feature = "gfx")]
pub(crate) mod gfx;
#[cfg(feature = "gpio")]
pub(crate) mod gpio;
#[cfg(feature = "grove-lcd")]
mod grove_lcd;
#[cfg(feature = "i2c")]
mod i2c;
#[cfg(feature = "sockets")]
pub(crate) mod net;
#[cfg(feature = "ocf")]
pub(crate) mod ocf;
#[cfg(feature = "pin-modules")]
mod pin_modules;
#[cfg(feature = "pme")]
pub(crate) mod pme;
pub(crate) mod process;
#[cfg(feature = "pwm")]
pub(crate) mod pwm;
pub mod require;
#[cfg(feature = "sensors")]
pub(crate) mod sensors;
#[cfg(feature = "spi")]
mod spi;
pub(crate) mod timers;
#[cfg(feature = "uart")]
pub(crate) mod uart;
#[cfg(feature = "upload")]
pub mod upload;
#[cfg(any(feature = "url", feature = "web"))]
pub(crate) mod web;
#[cfg(feature = "webusb")]
mod webusb;
