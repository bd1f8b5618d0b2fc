extern crate std;

use core::cell::Cell;
use std::vec::Vec;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::certificate::{Certificate, DNS_NAME, Time, attributes};
use super::der::{self, BITS, INTEGER, OCTETS, OID, SEQUENCE, Values};
use super::failure::Reason;
use super::pem;

fn cells(bytes: &[u8]) -> Vec<Cell<u8>> {
    bytes.iter().copied().map(Cell::new).collect()
}

fn value(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x82][..], &(content.len() as u16).to_be_bytes(), &content].concat()
}

fn name(common: &[u8]) -> Vec<u8> {
    let attribute = value(SEQUENCE, &[&value(OID, &[b"\x55\x04\x03"]), &value(0x0c, &[common])]);
    value(SEQUENCE, &[&value(0x31, &[&attribute])])
}

/// One on an elliptic curve, whose point is 32 ones and then 32 twos.
fn certificate() -> Vec<u8> {
    let algorithm = value(SEQUENCE, &[&value(OID, &[b"\x2a\x86\x48\xce\x3d\x02\x01"])]);
    let names = value(OCTETS, &[&value(SEQUENCE, &[&value(DNS_NAME, &[b"a.test"])])]);
    let extension = value(SEQUENCE, &[&value(OID, &[b"\x55\x1d\x11"]), b"\x01\x01\xff", &names]);
    let fields: [&[u8]; 8] = [
        b"\xa0\x03\x02\x01\x02",
        &value(INTEGER, &[&[7]]),
        &algorithm,
        &name(b"issuer"),
        &value(SEQUENCE, &[&value(0x17, &[b"991231235959Z"]), &value(0x18, &[b"21000301000000Z"])]),
        &name(b"subject"),
        &value(SEQUENCE, &[&algorithm, &value(BITS, &[&[0, 4], &[1; 32], &[2; 32]])]),
        &value(0xa3, &[&value(SEQUENCE, &[&extension])]),
    ];
    value(SEQUENCE, &[&value(SEQUENCE, &fields)])
}

#[test]
fn a_certificate_gives_its_fields() {
    let bytes = cells(&certificate());
    let it = Certificate::parse(&bytes).unwrap();
    assert!(attributes(it.subject).eq([("CN", &cells(b"subject")[..])]));
    assert!(it.alternative_names().unwrap().eq([(DNS_NAME, &cells(b"a.test")[..])]));
    assert_eq!((it.not_before.seconds(), it.not_after.seconds()), (946_684_799, 4_107_542_400));
    assert!(it.has_usable_key() && der::is(it.serial, &[7]));
}

#[test]
fn a_key_matches_by_its_public_part_if_it_has_one() {
    let bytes = cells(&certificate());
    let it = Certificate::parse(&bytes).unwrap();
    assert!(it.may_have_key(&cells(&[&[9; 56][..], &[1; 32], &[2; 32]].concat())));
    assert!(!it.may_have_key(&cells(&[9; 120])));
    assert!(it.may_have_key(&cells(&[9; 51])));
}

#[test]
fn a_leap_day_is_counted() {
    assert_eq!(Time([19, 70, 1, 1, 0, 0, 0]).seconds(), 0);
    assert_eq!(Time([20, 24, 2, 29, 12, 0, 0]).seconds(), 1_709_208_000);
}

#[test]
fn a_value_must_be_as_long_as_it_says() {
    for bytes in [&b"\x30"[..], b"\x30\x01", b"\x30\x80\0\0", b"\x30\x82\x01", b"\x30\x84\0\0\0\0"]
    {
        assert!(Values(&cells(bytes)).next().is_none());
    }
    assert!(der::is_sequence(&cells(b"\x30\x01a")) && !der::is_sequence(&cells(b"\x30\x01ab")));
}

#[test]
fn only_whole_blocks_of_pem_count() {
    let text =
        cells(b"note\n-----BEGIN EC PRIVATE KEY-----\nAA\n-----END EC-----\n-----BEGIN A-----\n");
    let blocks = Vec::from_iter(pem::blocks(&text));
    assert!(
        matches!(&blocks[..], [only] if only.is("PRIVATE KEY") && der::is(only.body, b"\nAA\n"))
    );
}

#[test]
fn the_last_reason_has_its_own_words() {
    assert_eq!(Reason::Broken.words(), ("EPROTO", "it broke the rules of TLS"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(509), ..Default::default() })]

    #[test]
    fn a_damaged_certificate_is_refused_or_read_within_itself(
        changes in proptest::collection::vec((any::<usize>(), any::<u8>()), 1..4),
    ) {
        let bytes = cells(&certificate());
        changes.iter().for_each(|(place, byte)| bytes[place % bytes.len()].set(*byte));
        if let Some(it) = Certificate::parse(&bytes) {
            let names = attributes(it.subject).chain(attributes(it.issuer)).map(|(_, name)| name);
            let others = it.alternative_names().into_iter().flatten().map(|(_, name)| name);
            prop_assert!(names.chain(others).map(<[_]>::len).sum::<usize>() < bytes.len());
            prop_assert!(it.not_after.seconds() < 1 << 40);
            _ = it.may_have_key(&bytes);
        }
    }
}
