use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use proptest::prelude::*;

use super::super::access::{Access, AttError, Properties};
use super::super::address;
use super::super::advertising::{Advertisement, Advertiser, Packet, UuidLists};
use super::{parse, seeded, uuid};

fn hex(packet: &Packet) -> String {
    packet.bytes().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn is_valid(packet: &Packet) -> bool {
    packet.each_structure(&mut |_, _| {})
}

#[test]
fn the_ways_to_write_a_uuid_are_equal() {
    for (text, width) in
        [("180D", 2), ("0000180d", 4), ("0000180d-0000-1000-8000-00805F9B34FB", 16)]
    {
        assert_eq!(parse(text), Some((uuid("180d"), width)));
    }
    assert_eq!(uuid("0000180D").text(), "180d");
    assert_eq!(uuid("180d").in_gatt(), [0x0d, 0x18]);
    assert_eq!(
        (uuid("12345678").text().as_str(), uuid("12345678").in_gatt().len()),
        ("12345678", 16)
    );
    for bad in ["", "180", "180g", "18-0d", " 180d", "180d0", &"a".repeat(33), &"a".repeat(99)] {
        assert_eq!(parse(bad), None, "{bad}");
    }
}

#[test]
fn an_address_may_lack_colons_and_have_a_type() {
    let address = [0xc0, 1, 2, 3, 4, 0xab];
    assert_eq!(address::text(&address), "C0:01:02:03:04:AB");
    for text in ["C0:01:02:03:04:AB", "c001020304ab", "c0:01:02:03:04:ab (random)"] {
        assert_eq!(address::parse(text.as_bytes()), Some(address));
    }
    for bad in ["", "c001020304a", "c001020304abc", "c001020304ag", "c001020304ab "] {
        assert_eq!(address::parse(bad.as_bytes()), None);
    }
}

#[test]
fn a_secure_read_guards_subscriptions_and_a_secure_write_both_kinds() {
    let properties = Properties::READ | Properties::WRITES | Properties::NOTIFY;
    let refusals = |secure| {
        [Properties::READ, Properties::WRITES, Properties::UPDATES]
            .map(|operation| Access { properties, secure }.check(operation, false).is_err())
    };
    assert_eq!(refusals(Properties::NONE), [false, false, false]);
    assert_eq!(refusals(Properties::READ), [true, false, true]);
    assert_eq!(refusals(Properties::WRITE), [false, true, false]);
    assert_eq!(refusals(Properties::INDICATE), [false, false, true]);

    let access = Access { properties, secure: Properties::READ };
    assert_eq!(access.check(Properties::READ, true), Ok(()));
    assert_eq!(access.check(Properties::INDICATE, true), Err(AttError::WRITE_NOT_PERMITTED));
    assert_eq!(Access::default().check(Properties::READ, true), Err(AttError::READ_NOT_PERMITTED));
    assert_eq!(access.subscription(0xff, true), Properties::NOTIFY);
    assert_eq!(access.subscription(0xff, false), Properties::NONE);
}

#[test]
fn uuids_are_listed_once_by_the_width_they_were_written_in() {
    let mut lists = UuidLists::default();
    for text in ["0000180d", "180d", "180f", "180D"] {
        let (uuid, width) = parse(text).unwrap();
        lists.add(&uuid, width);
    }
    let mut packet = Packet::discoverable();
    lists.each_structure(&mut |list| packet.append(list));
    assert_eq!(hex(&packet), "02010605030d180f1805050d180000");
    assert!(!packet.offer(&Packet::of(&[0; 17])) && packet.offer(&Packet::of(&[0; 16])));
    assert!(is_valid(&packet));
    packet.append(&Packet::of(&[0]));
    assert!(!is_valid(&packet));
}

#[test]
fn eddystone_shortens_what_it_can() {
    let frame = |url: &str| Packet::eddystone(url.as_bytes()).as_ref().map(hex);
    assert_eq!(frame("https://www.a.com/b.org").unwrap(), "0a16aafe10000161006208");
    assert!(frame(&format!("http://{}", ".info/".repeat(17))).is_some());
    for bad in ["ftp://a", "http://", "http://a b", "http://é", "http://123456789012345678"] {
        assert_eq!(frame(bad), None);
    }
}

#[test]
fn an_advertisement_waits_for_a_vacancy_and_ends_with_a_failure() {
    let mut advertiser = Advertiser::default();
    let connectable = Advertisement { is_connectable: true, ..Default::default() };
    let first = advertiser.request(&Advertisement::default()).unwrap();
    assert!(!advertiser.should_resume(false));
    let second = advertiser.request(&connectable).unwrap();
    let broken = Advertisement { data: Packet::of(&[5, 1, 6]), ..connectable };
    assert_eq!(advertiser.request(&broken), None);
    assert!(!advertiser.is_latest(first) && advertiser.is_latest(second));

    let mut resumes_after = |outcome: Result<bool, ()>| {
        assert_eq!(advertiser.start(|_| outcome), outcome.map(drop));
        [false, true].map(|is_vacancy| advertiser.should_resume(is_vacancy))
    };
    assert_eq!(resumes_after(Ok(true)), [true, false]);
    assert_eq!(resumes_after(Ok(false)), [true, true]);
    assert_eq!(resumes_after(Err(())), [false, false]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_name_is_cut_between_characters(name in "\\PC{0,40}", other in 0..=31_usize) {
        let packet = Packet::named(name.as_bytes(), &Packet::of(&[0; 31][..other]));
        let mut structures = Vec::new();
        assert!(packet.each_structure(&mut |kind, data| structures.push((kind, data))));
        let start = &name[..(0..=29_usize.saturating_sub(other)).rfind(|&end| name.is_char_boundary(end)).unwrap()];
        let kind = if start == name { 9 } else { 8 };
        assert_eq!(structures, Vec::from_iter((!start.is_empty()).then_some((kind, start.as_bytes()))));
    }
}
