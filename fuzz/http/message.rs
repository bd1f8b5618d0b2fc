//! Heads and bodies, as a server and as a client.

#![no_main]

#[path = "../../rust/http/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    common::check_message(input);
    // These let the fuzzer get past the checks that it could not guess its way through.
    for start in ["POST / HTTP/1.1\r\nHost: a\r\n", "HTTP/1.1 200 OK\r\n"] {
        for name in ["", "Content-Length:", "Transfer-Encoding: chunked"] {
            common::check_message(&[start.as_bytes(), name.as_bytes(), input].concat());
        }
    }
});
