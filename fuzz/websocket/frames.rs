//! Any stream decodes the same however it is split, and what is called text is UTF-8.

#![no_main]

#[path = "../../rust/websocket/tests/common/mod.rs"]
mod common;

use gust_websocket::Role;
use gust_websocket::frame::Opcode;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, stream @ ..] = input else { return };
    let role = if choice & 1 == 0 { Role::Client } else { Role::Server };
    let whole = common::decode(role, stream, &[usize::MAX]);
    assert_eq!(common::decode(role, stream, &[usize::from(choice >> 1), 1]), whole);
    for (opcode, payload) in whole.0 {
        assert!(opcode != Opcode::Text || str::from_utf8(&payload).is_ok());
    }
});
