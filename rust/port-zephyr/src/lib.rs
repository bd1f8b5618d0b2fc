//! Gust on Zephyr: the hal on Zephyr's drivers, the supervisor, and the C API.
//!
//! Cargo's tests cannot reach this crate, so logic belongs in the others wherever it can go there.

#![no_std]

extern crate alloc;

mod activity;
mod board;
mod capi;
mod drivers;
mod heap;
mod hooks;
mod host;
#[cfg(feature = "logging")]
mod logging;
mod scripts;
mod shared;
mod supervisor;

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks)]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}
