//! What must hold for any input. The property tests and the fuzzers both run these.

#![allow(dead_code, reason = "each user takes a part")]

use std::cell::Cell;

use gust_http::head::{self, EMPTY_HEADER};
use gust_http::url::Url;
use gust_http::{Decoder, Framing, Refusal, files};

/// The data of a body and, if it ends, what follows it, when `input` comes in pieces of `size`.
pub fn decode(
    framing: Framing,
    input: &[u8],
    size: usize,
) -> Result<(Vec<u8>, Option<Vec<u8>>), Refusal> {
    let (mut bits, mut data, mut rest) = (Decoder::new(framing).to_bits(), vec![], vec![]);
    for mut piece in input.chunks(size).map(<[u8]>::to_vec) {
        let mut decoder = Decoder::from_bits(bits);
        let decoded = decoder.decode(Cell::from_mut(&mut piece[..]).as_slice_of_cells())?;
        data.extend(&piece[..decoded.data]);
        rest.extend(&piece[decoded.used..]);
        bits = decoder.to_bits();
    }
    Ok((data, Decoder::from_bits(bits).is_done().then_some(rest)))
}

fn is_one_line(text: &[u8]) -> bool {
    !text.contains(&b'\r') && !text.contains(&b'\n')
}

/// No text of a head holds a line break, and a body does not depend on how it is cut up.
pub fn check_message(input: &[u8]) {
    for is_request in [true, false] {
        if let Ok(Some(head)) = head::parse(input, is_request, 512, &mut [EMPTY_HEADER; 16]) {
            assert!(head.length <= 512 && is_one_line(head.text.as_bytes()));
            assert!(head.headers.iter().all(|header| is_one_line(header.value)));
            let body = &input[head.length..];
            assert_eq!(decode(head.framing, body, 1), decode(head.framing, body, usize::MAX));
        }
    }
    assert_eq!(decode(Framing::Chunked, input, 3), decode(Framing::Chunked, input, usize::MAX));
}

/// The whole URL that a reference stands for.
pub fn resolve(base: &str, reference: &[u8]) -> Option<String> {
    let mut room = vec![0; base.len() + reference.len() + 1];
    let url = Url::resolve(base.as_bytes(), reference, &mut room)?;
    let mut text = if url.is_secure { b"https://".to_vec() } else { b"http://".to_vec() };
    text.extend(url.authority);
    url.write_target(&mut |byte| text.push(byte));
    Some(String::from_utf8(text).unwrap())
}

/// A URL cannot break out of a request line, and a path cannot leave its folder.
pub fn check_target(input: &[u8]) {
    if let Some(url) = resolve("http://a/b/c?d", input) {
        assert!(url.bytes().all(|byte| byte.is_ascii_graphic()));
        assert_eq!(resolve("", url.as_bytes()), Some(url));
    }
    if let Some(path) = files::path(input, &mut [0; 127]) {
        let mut parts = path.strip_prefix('/').unwrap().split('/');
        assert!(parts.all(|part| !part.is_empty() && !part.starts_with('.')));
        assert!(!path.contains(['\\', '\0']));
    }
}
