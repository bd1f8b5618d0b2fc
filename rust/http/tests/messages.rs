//! Heads and bodies, in both directions.

mod common;

use common::{check_message, decode};
use gust_http::head::{self, EMPTY_HEADER};
use gust_http::reply::{Asked, Known};
use gust_http::{Encoder, Framing, Refusal};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn framing(start: &str, headers: &str) -> Result<Option<Framing>, Refusal> {
    let (text, mut room) = (format!("{start}\r\n{headers}\r\n"), [EMPTY_HEADER; 4]);
    let head = head::parse(text.as_bytes(), !start.starts_with("HTTP"), 128, &mut room)?;
    Ok(head.map(|head| head.framing))
}

#[test]
fn a_head_says_where_its_body_ends() {
    let (request, response) = ("PUT / HTTP/1.1\r\nHost: a", "HTTP/1.1 200 OK");
    assert_eq!(framing(request, ""), Ok(Some(Framing::Length(0))));
    assert_eq!(framing(response, ""), Ok(Some(Framing::UntilClose)));
    for start in [request, response] {
        assert_eq!(framing(start, "A: b"), Ok(None));
        assert_eq!(framing(start, "content-LENGTH:  07 \r\n"), Ok(Some(Framing::Length(7))));
        assert_eq!(framing(start, "Transfer-Encoding: Chunked\r\n"), Ok(Some(Framing::Chunked)));
        assert_eq!(framing(start, "Content-Length: 99999999999\r\n"), Err(Refusal::BodyTooLarge));
        assert_eq!(framing(start, &"A: b\r\n".repeat(5)), Err(Refusal::HeadTooLarge));
        assert_eq!(framing(start, &"A".repeat(128)), Err(Refusal::HeadTooLarge));
        for doubtful in [
            "Content-Length: 1\r\nContent-Length: 1",
            "Content-Length: 1, 1",
            "Content-Length: +1",
            "Content-Length:",
            "Content-Length : 1",
            "Content-Length: 1\r\nTransfer-Encoding: chunked",
            "Transfer-Encoding: gzip, chunked",
            "Transfer-Encoding:\r\n chunked",
        ] {
            assert_eq!(framing(start, &format!("{doubtful}\r\n")), Err(Refusal::Malformed));
        }
    }
    assert_eq!(
        framing("PUT / HTTP/1.0", "Transfer-Encoding: chunked\r\n"),
        Err(Refusal::Malformed)
    );
    assert_eq!(framing(request, "Host: b\r\n"), Err(Refusal::Malformed));
}

#[test]
fn chunks_are_strict_and_bounded() {
    let endless = ["0".repeat(3000), format!("1;{}", "a".repeat(3000))];
    let trailers = format!("0\r\n{}", "A: b\r\n".repeat(500));
    let bad = ["\r\n", "0x1\r\n", "1\n", "1 1\r\n", "1;\n", "1\r\nab", "1\r\na\n", "0\r\n\n"];
    for text in bad.into_iter().chain([&endless[0], &endless[1], &trailers].map(String::as_str)) {
        assert_eq!(decode(Framing::Chunked, text.as_bytes(), 7), Err(Refusal::Malformed), "{text}");
    }
    assert_eq!(decode(Framing::Chunked, b"100000000", 7), Err(Refusal::BodyTooLarge));
}

#[test]
fn an_encoder_keeps_to_the_length() {
    let mut encoder = Encoder::new(Framing::Length(3));
    assert_eq!((encoder.frame(2, false).count, encoder.has_kept_promise()), (2, false));
    assert_eq!((encoder.frame(1, false).count, encoder.has_kept_promise()), (1, true));
    assert_eq!((encoder.frame(1, true).count, encoder.has_kept_promise()), (0, false));
    let mut longest = Encoder::new(Framing::Chunked).frame(u32::MAX, true);
    let (before, after) = longest.around();
    assert_eq!((&*before, &*after), (&b"FFFFFFFF\r\n"[..], &b"\r\n0\r\n\r\n"[..]));
}

#[test]
fn a_connection_outlives_only_a_response_whose_end_is_known() {
    let plan = |request: &str, status, whole| {
        let (text, mut room) = (format!("{request}\r\nHost: a\r\n\r\n"), [EMPTY_HEADER; 4]);
        let head = head::parse(text.as_bytes(), true, 128, &mut room).unwrap().unwrap();
        let plan = Asked::of(&head).plan(status, Known { whole, ..Known::default() });
        (plan.announced, plan.keeps_alive)
    };
    let old = "GET / HTTP/1.0\r\nConnection: Keep-Alive";
    assert_eq!(plan("GET / HTTP/1.1", 200, None), (Framing::Chunked, true));
    assert_eq!(
        plan("GET / HTTP/1.1\r\nConnection: a, close", 200, None),
        (Framing::Chunked, false)
    );
    assert_eq!(plan("GET / HTTP/1.1", 204, Some(1)), (Framing::UntilClose, true));
    assert_eq!(plan("HEAD / HTTP/1.1", 200, Some(0)), (Framing::UntilClose, true));
    assert_eq!(plan("GET / HTTP/1.0", 200, Some(1)), (Framing::Length(1), false));
    assert_eq!(plan(old, 200, Some(1)), (Framing::Length(1), true));
    assert_eq!(plan(old, 200, None), (Framing::UntilClose, false));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn chunks_come_back_however_they_are_cut(pieces: Vec<Vec<u8>>, rest: Vec<u8>, size in 1..99_usize) {
        let (mut encoder, mut wire) = (Encoder::new(Framing::Chunked), vec![]);
        for (piece, is_last) in pieces.iter().map(|it| (&it[..], false)).chain([(&[][..], true)]) {
            let mut frame = encoder.frame(piece.len() as u32, is_last);
            let (before, after) = frame.around();
            wire.extend([&*before, piece, &*after].concat());
        }
        wire.extend(&rest);
        prop_assert_eq!(decode(Framing::Chunked, &wire, size), Ok((pieces.concat(), Some(rest))));
    }

    #[test]
    fn a_damaged_message_does_no_harm(changes in prop::collection::vec(any::<(u8, u8)>(), 0..4)) {
        for start in ["POST /a HTTP/1.1\r\nHost: a", "HTTP/1.1 200 OK"] {
            let rest = "Transfer-Encoding: chunked\r\n\r\n2;a\r\nab\r\n0\r\nA: b\r\n\r\nnext";
            let mut message = format!("{start}\r\n{rest}").into_bytes();
            let length = message.len();
            changes.iter().for_each(|&(at, byte)| message[usize::from(at) % length] = byte);
            check_message(&message);
        }
    }
}
