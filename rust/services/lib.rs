//! The services: one module for each folder with a `service.yml`, here or in the application.
//!
//! The rules of [`gust_core`] hold in all of them. Their `zephyr.rs` and `sim.rs` are not part of this
//! crate, but of the ports. `docs/services.md` is the guide to writing one.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub use gust_core::Call;
use gust_core::cache::Slot;
use gust_core::members::accessors;
use gust_core::require::Builtin;
use gust_core::{Registry, Service};
use gust_engine::{Result, ValueExt};
use gust_hal::Micros;

include!(concat!(env!("OUT_DIR"), "/registry.rs"));
