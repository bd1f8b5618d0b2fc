//! What a device needs to know the time of day.
//!
//! - [`Zone`] reads a POSIX `TZ` string, and gives the offset of local time.
//! - [`sntp`] writes a request, and judges a reply.
//!
//! Nothing here reads a clock, allocates or panics.

#![no_std]
#![forbid(unsafe_code)]

pub mod sntp;
mod zone;

pub use zone::Zone;
