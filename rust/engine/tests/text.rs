//! The streaming decoders against the standard library's.

use gust_engine::text::{Cesu8Decoder, decode_utf8};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cesu8(unit: u16) -> Vec<u8> {
    let tail = |shift: u16| 0x80 | (unit >> shift & 0x3f) as u8;
    match unit {
        0..=0x7f => vec![unit as u8],
        0x80..=0x7ff => vec![0xc0 | (unit >> 6) as u8, tail(0)],
        _ => vec![0xe0 | (unit >> 12) as u8, tail(6), tail(0)],
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn utf8_is_decoded_as_std_does(
        bytes in prop::collection::vec(prop_oneof![any::<u8>(), 0x80..=0xbf_u8, 0xe0..=0xf4_u8], 0..24)
    ) {
        let mut text = String::new();
        decode_utf8(bytes.iter().copied(), &mut |character| text.push(character));
        prop_assert_eq!(text, String::from_utf8_lossy(&bytes));
    }

    #[test]
    fn cesu8_is_decoded_as_std_decodes_utf16(
        units in prop::collection::vec(prop_oneof![any::<u16>(), 0..0x800_u16, 0xd800..=0xdfff_u16], 0..12)
    ) {
        let mut text = String::new();
        let mut sink = |character| text.push(character);
        let mut decoder = Cesu8Decoder::default();
        units.iter().flat_map(|&unit| cesu8(unit)).for_each(|byte| decoder.push(byte, &mut sink));
        decoder.finish(&mut sink);
        prop_assert_eq!(text, String::from_utf16_lossy(&units));
    }
}
