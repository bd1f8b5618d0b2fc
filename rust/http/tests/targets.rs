//! URLs, redirects and the paths of files.

mod common;

use common::{check_target, resolve};
use gust_http::files;
use gust_http::redirect::Hop;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn references_are_resolved() {
    for (reference, expected) in [
        ("", "http://a:81/b/c/d?q"),
        ("#f", "http://a:81/b/c/d?q"),
        ("?y/../z", "http://a:81/b/c/d?y/../z"),
        ("g", "http://a:81/b/c/g"),
        ("./g:h/.", "http://a:81/b/c/g:h/"),
        ("..", "http://a:81/b/"),
        ("../../../g", "http://a:81/g"),
        ("/g//../..h", "http://a:81/g/..h"),
        ("//G:080?é ", "http://g/?%C3%A9"),
        ("HTTPS://[::1]:443", "https://[::1]/"),
        ("https://g:80/%41 b", "https://g:80/%41%20b"),
    ] {
        let found = resolve("http://a:81/b/c/d?q", reference.as_bytes());
        assert_eq!(found.as_deref(), Some(expected), "{reference}");
    }
}

#[test]
fn what_could_be_read_in_two_ways_is_no_url() {
    let hosts = ["", "u:p@a", "a\\@b", "a:65536", "a:1:2", "[a]", "[::1]a", "a b", "a/\r\n", "é"];
    let urls = hosts.map(|host| format!("http://{host}"));
    for url in urls.iter().map(String::as_str).chain(["/a", "a", "http:a", "ws://a"]) {
        assert_eq!(resolve("", url.as_bytes()), None, "{url}");
    }
}

#[test]
fn a_redirect_is_refused_for_a_loop_a_downgrade_or_a_stream() {
    let hop =
        Hop { status: 302, method: "PUT", followed: 19, has_stream: false, is_downgrade: false };
    assert_eq!(hop.becomes_get(), Ok(false));
    assert_eq!(Hop { method: "POST", has_stream: true, ..hop }.becomes_get(), Ok(true));
    assert_eq!(Hop { status: 303, method: "HEAD", ..hop }.becomes_get(), Ok(false));
    assert!(Hop { followed: 20, ..hop }.becomes_get().is_err());
    assert!(Hop { is_downgrade: true, ..hop }.becomes_get().is_err());
    assert!(Hop { has_stream: true, ..hop }.becomes_get().is_err());
}

#[test]
fn a_target_names_a_file() {
    let path = |target: &str| files::path(target.as_bytes(), &mut [0; 20]).map(String::from);
    assert_eq!(path("/a%20b/?c").as_deref(), Some("/a b/index.html"));
    assert_eq!(path("/%252e%c3%a9").as_deref(), Some("/%2eé"));
    for target in ["", "a", "%2fa", "//a", "/a/%2E.", "/%5c", "/%0", "/%c0%ae", "/a/b/c/d/e/"] {
        assert_eq!(path(target), None, "{target}");
    }
    assert_eq!(files::media_type("a.b/c.PNG"), "image/png");
    assert_eq!(files::media_type("a.png/c"), "application/octet-stream");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        cases: 5000,
        ..Default::default()
    })]

    #[test]
    fn no_target_gets_out(target in r"(http://|/)?(/|\.|\.\.|%2e|%2f|%|\\|a|:|8|\?|#|@| |é|\n){0,9}") {
        check_target(target.as_bytes());
    }
}
