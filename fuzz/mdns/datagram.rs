//! No datagram makes a responder panic, say much, or lose its name to a rival that then goes.

#![no_main]

#[path = "../../rust/mdns/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, datagram @ ..] = input else { return };
    common::check_any(datagram, choice & 1 != 0);
});
