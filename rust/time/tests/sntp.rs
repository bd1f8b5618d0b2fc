//! Requests, replies and the names of servers.

use gust_time::sntp::{self, Fault, SIZE};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// 2024-01-01 in the protocol's seconds, and in microseconds since 1970.
const STAMP: u64 = 3_913_056_000 << 32;
const TIME: u64 = 1_704_067_200_000_000;

fn reply(first: u8, stratum: u8, received: u64, transmitted: u64) -> [u8; SIZE] {
    let mut reply = [0; SIZE];
    (reply[0], reply[1]) = (first, stratum);
    reply[32..40].copy_from_slice(&received.to_be_bytes());
    reply[40..].copy_from_slice(&transmitted.to_be_bytes());
    reply
}

#[test]
fn a_reply_echoes_the_token() {
    let (request, mut reply) = (sntp::request(b"12345678"), [0; SIZE]);
    assert_eq!(request[0], 0x23);
    reply[24..32].copy_from_slice(&request[40..]);
    assert!(sntp::answers(&reply, b"12345678") && !sntp::answers(&reply, b"12345679"));
}

#[test]
fn half_of_the_time_under_way_is_added() {
    let held_half_a_second = reply(0x24, 2, STAMP, STAMP + (1 << 31));
    assert_eq!(sntp::time(&held_half_a_second, 700_000), Ok(TIME + 600_000));
    assert_eq!(sntp::time(&held_half_a_second, 1000), Ok(TIME + 500_000));
}

#[test]
fn seconds_that_have_wrapped_are_after_2036() {
    assert_eq!(sntp::time(&reply(0x24, 2, 0, 1 << 32), 0), Ok(2_085_978_497_000_000));
}

#[test]
fn a_server_that_has_no_time_to_give_is_not_believed() {
    for (first, stratum, stamp, fault) in [
        (0x23, 2, STAMP, Fault::Malformed),
        (0x04, 2, STAMP, Fault::Malformed),
        (0x24, 2, 0, Fault::Malformed),
        (0xe4, 0, STAMP, Fault::Refused),
        (0xe4, 2, STAMP, Fault::Unsynchronized),
        (0x24, 16, STAMP, Fault::Unsynchronized),
    ] {
        assert_eq!(sntp::time(&reply(first, stratum, stamp, stamp), 0), Err(fault));
    }
}

#[test]
fn a_server_may_have_a_port() {
    for (text, host, port) in [
        ("a.b", "a.b", 123),
        ("a:9", "a", 9),
        ("::1", "::1", 123),
        ("[::1]", "::1", 123),
        ("[::1]:65535", "::1", 65535),
    ] {
        assert_eq!(sntp::server(text.as_bytes()), Some((host.as_bytes(), port)));
    }
    for text in ["", ":1", "a:", "a:0", "a:65536", "a:x", "[::1", "[::1]9", "[]"] {
        assert_eq!(sntp::server(text.as_bytes()), None, "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

    #[test]
    fn any_reply_gives_a_fault_or_a_time_by_2106(
        first in prop_oneof![Just(0x24), any::<u8>()], stratum in 0..20_u8, received: u64, sent: u64, round_trip: u32,
    ) {
        let time = sntp::time(&reply(first, stratum, received, sent), round_trip.into());
        prop_assert!(time.unwrap_or(0) <= (1_000_000 << 32) + u64::from(round_trip));
    }
}
