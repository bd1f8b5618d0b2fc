//! No head makes a parser panic, and nothing that one accepts holds a line break.

#![no_main]

use gust_websocket::handshake::{self, EMPTY_HEADER};

/// Lets the fuzzer get past the checks that it could not guess its way through.
const VALID: &[u8] = b"Host: a\r\nUpgrade: websocket\r\nConnection: upgrade\r\n\
    Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\
    Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n";

fn is_one_line(text: &[u8]) -> bool {
    !text.contains(&b'\r') && !text.contains(&b'\n')
}

fn check(head: &[u8]) {
    if let Ok(Some(request)) = handshake::parse_request(head, &mut [EMPTY_HEADER; 16]) {
        assert!(request.length <= head.len() && is_one_line(request.target.as_bytes()));
        assert!(request.headers.iter().all(|header| is_one_line(header.value)));
    }
    let (key, mut room) = (b"dGhlIHNhbXBsZSBub25jZQ==", [EMPTY_HEADER; 16]);
    if let Ok(Some(response)) = handshake::parse_response(head, key, &mut room) {
        assert!(response.length <= head.len() && is_one_line(response.protocol));
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check(input);
    check(&[b"GET / HTTP/1.1\r\n", VALID, input].concat());
    check(&[b"HTTP/1.1 101 OK\r\n", VALID, input].concat());
});
