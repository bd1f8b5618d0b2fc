//! The handshake, on the example of RFC 6455, section 1.3.

use gust_websocket::handshake::{self, EMPTY_HEADER, Refusal};

const KEY: &[u8] = b"dGhlIHNhbXBsZSBub25jZQ==";
const ACCEPT: &[u8] = b"s3pPLMBiTxaQ9kYGzzhZRbK+xOo=";
const REQUEST: &str = "GET /chat?x HTTP/1.1\r\nHost: a\r\nUpgrade: WebSocket\r\n\
    Connection: keep-alive, Upgrade\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\
    Sec-WebSocket-Version: 13\r\n\r\n";
const RESPONSE: &str = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n\
    Connection: Upgrade\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\
    Sec-WebSocket-Protocol: chat\r\n\r\n";

fn request(text: &str) -> Result<Option<(String, Vec<u8>, usize)>, Refusal> {
    let mut room = [EMPTY_HEADER; 6];
    let parsed = handshake::parse_request(text.as_bytes(), &mut room)?;
    Ok(parsed.map(|one| (one.target.into(), one.accept.into(), one.length)))
}

fn response(text: &str) -> Result<Option<(Vec<u8>, usize)>, Refusal> {
    let mut room = [EMPTY_HEADER; 6];
    let parsed = handshake::parse_response(text.as_bytes(), KEY, &mut room)?;
    Ok(parsed.map(|one| (one.protocol.into(), one.length)))
}

#[test]
fn a_head_is_taken_once_it_is_whole_and_no_further() {
    assert_eq!(handshake::key(*b"the sample nonce"), KEY);
    assert!((0..REQUEST.len()).all(|length| request(&REQUEST[..length]) == Ok(None)));
    assert!((0..RESPONSE.len()).all(|length| response(&RESPONSE[..length]) == Ok(None)));
    let expected = ("/chat?x".into(), ACCEPT.into(), REQUEST.len());
    assert_eq!(request(&format!("{REQUEST}frames")), Ok(Some(expected)));
    assert_eq!(response(&format!("{RESPONSE}frames")), Ok(Some((b"chat".into(), RESPONSE.len()))));
}

#[test]
fn a_request_gives_its_path_and_the_values_of_repeated_headers() {
    let repeated = "\r\nSec-WebSocket-Protocol: a, ,b\r\nsec-websocket-protocol:\tc \r\nHost";
    let (text, mut room) = (REQUEST.replace("\r\nHost", repeated), [EMPTY_HEADER; 7]);
    let request = handshake::parse_request(text.as_bytes(), &mut room).unwrap().unwrap();
    let mut value = Vec::new();
    request.write_value("SEC-WEBSOCKET-PROTOCOL", &mut |byte| value.push(byte));
    assert_eq!((request.path(), &value[..]), ("/chat", &b"a, ,b, c"[..]));
    assert_eq!(request.protocols().collect::<Vec<_>>(), [b"a", b"b", b"c"]);
}

#[test]
fn a_request_needs_every_part() {
    for (good, bad) in [
        ("GET", "POST"),
        ("1.1", "1.0"),
        ("Host", "Guest"),
        (": WebSocket", ": h2c"),
        (", Upgrade", ", Upgraded"),
        ("13", "8"),
        ("ZQ==", "ZQ"),
        ("dGhl", "d!hl"),
        ("Host: a", "Host: a\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ=="),
    ] {
        assert_eq!(request(&REQUEST.replace(good, bad)), Err(Refusal::NotWebSocket), "{bad}");
    }
    assert_eq!(request("\x16\x03\x01"), Err(Refusal::NotHttp));
    assert_eq!(
        request(&REQUEST.replace("Host: a", "Host: a\r\nB: b\r\nC: c")),
        Err(Refusal::NotHttp)
    );
}

#[test]
fn so_does_a_response() {
    for (good, bad) in [
        ("Upgrade: websocket", "A: b"),
        ("Connection", "Section"),
        ("s3pP", "S3pP"),
        ("Protocol: chat", "Extensions: permessage-deflate"),
        ("chat", "chat\r\nSec-WebSocket-Protocol: other"),
    ] {
        assert_eq!(response(&RESPONSE.replace(good, bad)), Err(Refusal::NotWebSocket), "{bad}");
    }
    assert_eq!(response("HTTP/1.1 404 Not Found\r\n"), Err(Refusal::Status(404)));
}
