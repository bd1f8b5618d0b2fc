//! The C ABI of the Rust that stands in for parts of JerryScript.

#![no_std]

pub mod dates;
pub mod numbers;
pub mod regexp;
pub mod tables;
