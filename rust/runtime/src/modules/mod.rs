//! One Rust module for each JavaScript module. Where part of one is clearer in JavaScript, that part
//! is the file of the same name in `js/runtime/`.

pub(crate) mod board;
pub mod buffer;
pub(crate) mod console;
#[cfg(feature = "diagnostics")]
mod diagnostics;
pub mod events;
#[cfg(feature = "gpio")]
pub(crate) mod gpio;
pub(crate) mod process;
pub mod require;
pub(crate) mod timers;
