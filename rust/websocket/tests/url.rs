//! A client's URL, and the text that may go into its request.

use gust_websocket::url::{Url, is_header_unit, is_token_unit};

fn parts(url: &str) -> (bool, &str, &str, u16, String) {
    let (url, mut target) = (Url::parse(url).unwrap(), String::new());
    url.write_target(&mut |character| target.push(character));
    (url.is_secure, url.authority, url.host, url.port, target)
}

#[test]
fn a_url_is_taken_apart() {
    assert_eq!(parts("ws://a_b.c-d"), (false, "a_b.c-d", "a_b.c-d", 80, "/".into()));
    assert_eq!(parts("WSS://a:?b=/"), (true, "a:", "a", 443, "/?b=/".into()));
    assert_eq!(parts("ws://[::1]:0/x:y"), (false, "[::1]:0", "::1", 0, "/x:y".into()));
    assert_eq!(parts("ws://a:65535/ é%20[").4, "/%20%C3%A9%20%5B");
}

#[test]
fn anything_else_is_refused() {
    let rests = ["", "a b", "é", "u@a", "::1", "[1.2.3.4]", "[::1", "[::1]x", "a/#", "a#"];
    let ports = ["a:b", "a:65536", "a:-1", "a:+1", "a:080", "a:1:2"];
    for rest in rests.iter().chain(&ports) {
        assert_eq!(Url::parse(&format!("ws://{rest}")), None, "{rest}");
    }
    assert_eq!(["http://a", "ws:a", "a", ""].map(Url::parse), [None, None, None, None]);
}

#[test]
fn text_cannot_break_out_of_a_header() {
    assert!("a\té ~".encode_utf16().all(is_header_unit));
    assert!(!"\r\n\0\x1f\x7f".encode_utf16().any(is_header_unit));
    assert!("aZ0-_.~".encode_utf16().all(is_token_unit));
    assert!(!" :,\"éš".encode_utf16().any(is_token_unit));
}
