//! Against the `base64` crate.

use std::cell::Cell;

use base64::Engine;
use base64::alphabet;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD};
use gust_conversions::base64::{digit, encode};

#[test]
fn each_length_is_encoded_in_each_form() {
    let bytes: Vec<u8> = (0..=255).rev().collect();
    let cells: Vec<_> = bytes.iter().copied().map(Cell::new).collect();
    let forms = [
        (STANDARD, false, true),
        (STANDARD_NO_PAD, false, false),
        (URL_SAFE, true, true),
        (URL_SAFE_NO_PAD, true, false),
    ];
    for (oracle, is_url, is_padded) in forms {
        for length in 0..=bytes.len() {
            let mut text = Vec::new();
            encode(&cells[..length], is_url, is_padded, &mut |digit| text.push(digit));
            assert_eq!(text, oracle.encode(&bytes[..length]).as_bytes());
        }
    }
}

#[test]
fn the_digits_are_those_of_both_alphabets() {
    for byte in 0..=255 {
        let place = |digits: &alphabet::Alphabet| digits.as_str().bytes().position(|it| it == byte);
        let expected = place(&alphabet::STANDARD).or(place(&alphabet::URL_SAFE));
        assert_eq!(digit(byte).map(|value| value as usize), expected);
    }
}
