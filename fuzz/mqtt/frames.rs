//! A server's WebSocket frames give the same however they are split. No URL or topic panics.

#![no_main]

#[path = "../../rust/mqtt/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [size, stream @ ..] = input else { return };
    let whole = common::unwrapped(stream, usize::MAX);
    assert_eq!(common::unwrapped(stream, 1 + usize::from(*size)), whole);
    gust_mqtt::url::Url::parse(stream);
    gust_mqtt::topic::is_valid(&common::cells(stream), size & 1 == 0);
});
