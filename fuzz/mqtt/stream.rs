//! Whatever a broker sends, a client does the same however that is split, and sends only packets.

#![no_main]

#[path = "../../rust/mqtt/tests/common/mod.rs"]
mod common;

use gust_mqtt::{Packet, Reader};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, stream @ ..] = input else { return };
    let version = 4 + u32::from(choice & 1);
    let whole = common::outcome(version, stream, usize::MAX);
    assert_eq!(common::outcome(version, stream, 1 + usize::from(choice >> 1)), whole);
    let output = common::cells(&whole.1);
    let mut reader = Reader::new(&output);
    while !reader.rest.is_empty() {
        let (first, length) = (reader.number(1), reader.variable());
        assert!(Packet::parse(first as u8, reader.bytes(length), version == 5).is_ok());
    }
});
