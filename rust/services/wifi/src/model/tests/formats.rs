use proptest::prelude::*;

use super::*;

const VERSION_1: &[u8] = b"GWFI\x01\x02\x00\x04homepassword";

#[test]
fn version_1_stays_as_it_is() {
    assert_eq!(saved::encode(&network("home")), VERSION_1);
    assert_eq!(saved::decode(VERSION_1), Some(network("home")));
}

#[test]
fn other_versions_and_damaged_files_are_refused() {
    for (at, byte) in [(0, b'g'), (4, 2), (5, 0), (5, 4), (6, 234), (7, 0), (7, 200), (9, 0)] {
        let mut bytes = VERSION_1.to_vec();
        bytes[at] = byte;
        assert_eq!(saved::decode(&bytes), None, "byte {at}");
    }
    assert!((0..VERSION_1.len()).all(|size| saved::decode(&VERSION_1[..size]).is_none()));
}

#[test]
fn the_longest_fits_and_a_longer_file_is_refused() {
    let (ssid, password) = (Ssid::new(&[b'n'; 32]).unwrap(), Password::new(&[b'f'; 64]).unwrap());
    let longest = Network { ssid, password, security: Security::Wpa3, channel: 233 };
    let mut bytes = saved::encode(&longest);
    assert_eq!(saved::decode(&bytes), Some(longest));
    bytes.push(b'f').unwrap();
    assert_eq!(saved::decode(&bytes), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_decodes_is_encoded_the_same(
        numbers in [0..=4_u8, 0..=255, 0..=40],
        text in prop::collection::vec(30..=255_u8, 0..110),
    ) {
        let bytes = [b"GWFI\x01", &numbers[..], &text].concat();
        if let Some(network) = saved::decode(&bytes) {
            prop_assert_eq!(&saved::encode(&network)[..], bytes);
        }
    }

    #[test]
    fn a_scan_keeps_the_strongest_of_each(levels in prop::collection::vec(-60..-30_i8, 0..80)) {
        let mut sightings = Sightings::new();
        levels.iter().for_each(|&rssi| sightings.add(sighting("a", Security::Open, rssi)));
        let mut expected = levels;
        expected.sort_unstable_by(|one, other| other.cmp(one));
        expected.dedup();
        prop_assert_eq!(sightings.is_truncated(), expected.len() > SIGHTINGS);
        expected.truncate(SIGHTINGS);
        let kept: Vec<_> = sightings.as_slice().iter().map(|one| one.signal.rssi).collect();
        prop_assert_eq!(kept, expected);
    }
}
