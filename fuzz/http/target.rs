//! The location of a redirect, and the target of a request for a file.

#![no_main]

#[path = "../../rust/http/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| common::check_target(input));
