//! Frames, against the examples of RFC 6455 and against any split of the stream.

mod common;

use common::{LIMIT, cells, decode, plain};
use gust_websocket::frame::{self, Opcode};
use gust_websocket::{Role, Violation, is_utf8};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WHOLE: &[usize] = &[usize::MAX];

fn written(opcode: Opcode, payload: &[u8], mask: Option<[u8; 4]>) -> Vec<u8> {
    let whole = cells(&vec![0; frame::size(payload.len(), mask.is_some())]);
    frame::write(opcode, &cells(payload), mask, &whole);
    plain(&whole)
}

#[test]
fn the_examples_of_section_5_7() {
    let hello = |opcode| (opcode, b"Hello".to_vec());
    let masked = b"\x81\x85\x37\xfa\x21\x3d\x7f\x9f\x4d\x51\x58";
    assert_eq!(written(Opcode::Text, b"Hello", None), b"\x81\x05Hello");
    assert_eq!(written(Opcode::Text, b"Hello", Some([0x37, 0xfa, 0x21, 0x3d])), masked);
    assert_eq!(written(Opcode::Binary, &[0; 256], None)[..4], *b"\x82\x7e\x01\x00");
    assert_eq!(written(Opcode::Binary, &[0; 65536], None)[..10], *b"\x82\x7f\0\0\0\0\0\x01\0\0");
    assert_eq!(decode(Role::Server, masked, WHOLE), (vec![hello(Opcode::Text)], None));
    assert_eq!(
        decode(Role::Client, b"\x01\x03Hel\x89\x05Hello\x80\x02lo", WHOLE),
        (vec![hello(Opcode::Ping), hello(Opcode::Text)], None)
    );
}

#[test]
fn each_violation_is_found_without_waiting_for_more() {
    let protocol: &[&[u8]] = &[
        b"\xc1",                         // a reserved bit
        b"\x83",                         // a reserved opcode
        b"\x8b",                         // another
        b"\x80",                         // a continuation of nothing
        b"\x01\x00\x81",                 // a message inside a message
        b"\x09",                         // a fragment of a ping
        b"\x89\x7e",                     // a long ping
        b"\x81\x80",                     // a mask from a server
        b"\x82\x7e\x00\x7d",             // a length in a longer form than it needs
        b"\x82\x7f\0\0\0\0\0\0\xff\xff", // likewise
        b"\x82\x7f\x80\0\0\0\0\0\0\0",   // 2^63
        b"\x88\x01\x03",                 // half a code
        b"\x88\x02\x03\xed",             // 1005, which is never sent
    ];
    let text: &[&[u8]] = &[
        b"\x81\x09\xff",
        b"\x81\x01\xc3",
        b"\x01\x01\xed\x80\x09\xa0", // a surrogate, across fragments
        b"\x88\x03\x03\xe8\xc3",
    ];
    let size: &[&[u8]] =
        &[b"\x82\x7f\x7f\xff\xff\xff\xff\xff\xff\xff", b"\x82\x7f\0\0\0\x01\0\0\0\0"];
    for (streams, violation) in [
        (protocol, Violation::Protocol),
        (text, Violation::InvalidText),
        (size, Violation::TooLarge),
    ] {
        for stream in streams {
            assert_eq!(
                decode(Role::Client, stream, &[1]),
                (vec![], Some(violation)),
                "{stream:x?}"
            );
        }
    }
    assert_eq!(decode(Role::Server, b"\x81\x00", WHOLE).1, Some(Violation::Protocol));
}

#[test]
fn the_limit_is_on_the_sum_of_the_fragments() {
    let mut stream = written(Opcode::Binary, &[7; LIMIT], None);
    stream[0] &= 0x7f;
    let with = |last: &[u8]| decode(Role::Client, &[&stream, last].concat(), WHOLE);
    assert_eq!(with(b"\x80\x00"), (vec![(Opcode::Binary, vec![7; LIMIT])], None));
    assert_eq!(with(b"\x80\x01"), (vec![], Some(Violation::TooLarge)));
}

/// A message, where to cut it into fragments, and the ping to put after each but the last.
fn message() -> impl Strategy<Value = ((Opcode, Vec<u8>), usize, Option<Vec<u8>>)> {
    let text = ".{0,80}".prop_map(|text| (Opcode::Text, text.into_bytes()));
    let binary =
        prop::collection::vec(any::<u8>(), 0..400).prop_map(|bytes| (Opcode::Binary, bytes));
    let ping = prop::option::of(prop::collection::vec(any::<u8>(), 0..=125));
    (prop_oneof![text, binary], 1..300_usize, ping)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6455), ..Default::default() })]

    #[test]
    fn any_split_gives_the_messages_that_were_sent(
        messages in prop::collection::vec(message(), 0..5),
        mask: Option<[u8; 4]>,
        lengths in prop::collection::vec(1..200_usize, 1..8),
    ) {
        let (mut stream, mut expected) = (Vec::new(), Vec::new());
        for ((opcode, payload), fragment_length, ping) in messages {
            let mut kind = opcode;
            for fragment in payload.chunks(fragment_length) {
                let start = stream.len();
                stream.extend(written(kind, fragment, mask));
                stream[start] &= 0x7f;
                kind = Opcode::Continuation;
                if let Some(ping) = &ping {
                    stream.extend(written(Opcode::Ping, ping, mask));
                    expected.push((Opcode::Ping, ping.clone()));
                }
            }
            stream.extend(written(kind, &[], mask));
            expected.push((opcode, payload));
        }
        let role = if mask.is_some() { Role::Server } else { Role::Client };
        prop_assert_eq!(decode(role, &stream, &lengths), (expected, None));
    }

    #[test]
    fn any_split_of_noise_gives_the_same(
        stream in prop::collection::vec(prop_oneof![0..4_u8, 0x80..0x8b_u8, any::<u8>()], 0..40),
        lengths in prop::collection::vec(1..9_usize, 1..4),
    ) {
        for role in [Role::Client, Role::Server] {
            prop_assert_eq!(decode(role, &stream, &lengths), decode(role, &stream, WHOLE));
        }
    }
}

#[test]
fn text_is_what_the_standard_library_says_it_is() {
    let edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
    for first in 0..=0xff {
        for rest in edges.iter().flat_map(|&a| edges.map(|b| [first, a, b, 0x80])) {
            for bytes in (1..=4).map(|length| &rest[..length]) {
                assert_eq!(is_utf8(&cells(bytes)), str::from_utf8(bytes).is_ok(), "{bytes:x?}");
            }
        }
    }
}
