//! Wherever a stream of text is cut, what is not held back is the whole characters before the cut.

use std::cell::Cell;

use gust_stream::text::{unfinished_base64, unfinished_utf8, unfinished_utf16};

const TEXT: &str = "aé€😀z";

fn cells(bytes: &[u8]) -> Vec<Cell<u8>> {
    bytes.iter().copied().map(Cell::new).collect()
}

#[test]
fn utf8_is_cut_between_characters() {
    for cut in 0..=TEXT.len() {
        let whole = (0..=cut).rfind(|&at| TEXT.is_char_boundary(at));
        assert_eq!(Some(cut - unfinished_utf8(&cells(&TEXT.as_bytes()[..cut]))), whole);
    }
    assert_eq!(unfinished_utf8(&cells(&[0x80; 4])), 0);
}

#[test]
fn utf16_keeps_units_and_pairs_whole() {
    let bytes: Vec<u8> = TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let held: Vec<_> = (0..=12).map(|cut| unfinished_utf16(&cells(&bytes[..cut]))).collect();
    assert_eq!(held, [0, 1, 0, 1, 0, 1, 0, 1, 2, 3, 0, 1, 0]);
}

#[test]
fn base64_takes_bytes_in_threes() {
    assert_eq!([2, 3, 4].map(|length| unfinished_base64(&cells(&vec![0; length]))), [2, 0, 1]);
}
