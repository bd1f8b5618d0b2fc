//! Any reply is a fault or a time by 2106, and any server's name is refused or has a port.

#![no_main]

use gust_time::sntp;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    assert!(sntp::server(input).is_none_or(|(host, port)| !host.is_empty() && port > 0));
    if let Some(reply) = input.first_chunk() {
        assert!(sntp::time(reply, 2000).unwrap_or(0) <= (1_000_000 << 32) + 1000);
    }
});
