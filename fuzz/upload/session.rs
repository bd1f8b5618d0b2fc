//! Through any chunks, faults, power cuts and endings of scripts, only what was accepted runs,
//! and the counter moves only when a higher one starts.

#![no_main]

#[path = "../../rust/upload/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| common::session::run(input));
