//! Reading and writing messages, CBOR, endpoints and links.

mod common;

use std::net::{IpAddr, SocketAddr};

use common::*;
use gust_ocf::cbor::{Head, Invalid, Item, Value};
use gust_ocf::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn show(value: Value) -> String {
    let mut string = Vec::new();
    value.pieces(&mut |piece| string.extend(piece));
    let list = |children: cbor::Children| children.map(show).collect::<Vec<_>>().join(" ");
    match value.item() {
        Item::Null => "null".into(),
        Item::Boolean(boolean) => boolean.to_string(),
        Item::Integer(integer) => integer.to_string(),
        Item::Float(float) => format!("{float:?}"),
        Item::Text => String::from_utf8(string).unwrap(),
        Item::Bytes => format!("{string:?}"),
        Item::Array(children) => format!("({})", list(children)),
        Item::Map(children) => format!("{{{}}}", list(children)),
    }
}

#[test]
fn the_examples_of_rfc_8949_are_read() {
    for (hex, expected) in [
        ("1b000000e8d4a51000", "1000000000000"),
        ("3903e7", "-1000"),
        ("3bffffffffffffffff", "-18446744073709552000"),
        ("f98000", "-0.0"),
        ("f93e00", "1.5"),
        ("f97bff", "65504.0"),
        ("f90001", "5.960464477539063e-8"),
        ("f9fc00", "-inf"),
        ("f97e00", "NaN"),
        ("fa47c35000", "100000.0"),
        ("fb3ff199999999999a", "1.1"),
        ("f7", "null"),
        ("c11a514b67b0", "1363896240"),
        ("5f42010243030405ff", "[1, 2, 3, 4, 5]"),
        ("7f657374726561646d696e67ff", "streaming"),
        ("9f018202039f0405ffff", "(1 (2 3) (4 5))"),
        ("bf6346756ef563416d7421ff", "{Fun true Amt -2}"),
    ] {
        assert_eq!(show(Value::parse(&bytes(hex), 100).unwrap()), expected);
    }
}

#[test]
fn broken_and_oversized_cbor_is_refused() {
    for hex in [
        "",
        "ff",
        "1c",
        "18",
        "62c328",
        "7f4161ff",
        "5f5f4101ffff",
        "81ff",
        "bf6161ff",
        "a10101",
        "9f01",
        "9bffffffffffffffff",
        "7bffffffffffffffff",
        "c0",
        "f818",
        "0000",
    ] {
        assert_eq!(Value::parse(&bytes(hex), 100).err(), Some(Invalid::Malformed), "{hex}");
    }
    let nested = |depth| [vec![0x81; depth], vec![0]].concat();
    assert!(Value::parse(&nested(limits::DEPTH), 100).is_ok());
    assert_eq!(Value::parse(&nested(limits::DEPTH + 1), 100).err(), Some(Invalid::TooLarge));
    assert_eq!(Value::parse(&nested(1_000_000), usize::MAX).err(), Some(Invalid::TooLarge));
    assert_eq!(Value::parse(&bytes("83010203"), 3).err(), Some(Invalid::TooLarge));
}

#[test]
fn origins_may_have_a_zone_or_no_port_but_not_a_name() {
    let origin = |text: &str| Endpoint::parse(text.as_bytes()).map(|it| it.origin().to_vec());
    assert_eq!(origin("coap://[FE80::1%25eth0]:9").unwrap(), b"coap://[fe80::1]:9");
    assert_eq!(origin("coaps://10.0.0.1").unwrap(), b"coaps://10.0.0.1:5684");
    for text in [
        "coap+tcp://10.0.0.1:1",
        "coap://host:1",
        "coap://[::1",
        "coap://[1::2::3]",
        "coap://[1:2:3:4::5:6:7:8]",
        "coap://[1:2]",
        "coap://1.2.3",
        "coap://1.2.3.256",
        "coap://10.0.0.1:65536",
        "coap://10.0.0.1:",
    ] {
        assert_eq!(origin(text), None, "{text}");
    }
}

#[test]
fn a_link_is_reached_at_its_best_plain_endpoint_or_else_at_the_source() {
    let route = |endpoints: &[(&str, i64)]| {
        let listing = encode(|writer| {
            writer
                .raw(b"\x81\xbf\x66anchor\x67ocf://d\x64href\x62/a\x62rt\x80\x62if\x9f\xff\x63eps");
            writer.head(Head::Array(endpoints.len()));
            for (origin, priority) in endpoints {
                writer.raw(b"\xa2\x62ep");
                writer.text(origin.as_bytes());
                writer.raw(b"\x63pri");
                writer.head(Head::Integer(*priority));
            }
            writer.raw(b"\xff");
        });
        let mut found = None;
        let listing = Value::parse(&listing, 100).unwrap();
        assert!(links::each(listing, endpoint(1), &mut |link| found =
            Some((link.route.port, link.policy.secure))));
        found.unwrap()
    };
    assert_eq!(route(&[]), (40000, false));
    assert_eq!(route(&[("coap+tcp://10.0.0.1:1", 1), ("coap://224.0.1.187:2", 1)]), (40000, false));
    assert_eq!(route(&[("coaps://10.0.0.1:1", 1)]), (40000, true));
    assert_eq!(
        route(&[("coaps://10.0.0.1:1", 1), ("coap://10.0.0.1:2", 3), ("coap://10.0.0.1:3", 2)]),
        (3, false)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn options_and_payloads_round_trip(
        options in prop::collection::btree_map(any::<u16>(), prop::collection::vec(any::<u8>(), 0..300), 0..8),
        payload in any::<Vec<u8>>(),
    ) {
        let packet = Packet { options: options.clone().into_iter().collect(), ..Packet::new(Code::GET, 1, "") };
        let datagram = packet.clone().payload(&payload).bytes();
        let message = parse(&datagram);
        prop_assert_eq!((message.header, message.payload), (packet.header, &payload[..]));
        for (number, value) in options {
            prop_assert!(message.values(number).eq([&value[..]]));
        }
    }

    #[test]
    fn origins_are_written_as_the_standard_library_writes_them(
        address in prop_oneof![
            any::<[u8; 4]>().prop_map(IpAddr::from),
            prop::array::uniform8(prop_oneof![Just(0u16), 1..0xffffu16]).prop_map(IpAddr::from),
        ],
        port in 1..=u16::MAX,
    ) {
        let address = SocketAddr::new(address, port);
        let (endpoint, text) = (Endpoint::new(address, Transport::Plain), format!("coap://{address}"));
        prop_assert_eq!(&endpoint.origin()[..], text.as_bytes());
        prop_assert_eq!(Endpoint::parse(text.as_bytes()), Some(endpoint));
    }
}

#[test]
fn a_head_of_one_byte_is_what_the_writer_writes() {
    let counted = (0..30).flat_map(|n| [Head::Integer(n as i64 - 2), Head::Text(n), Head::Map(n)]);
    for head in counted.chain([false, true].map(Head::Boolean)) {
        let written = encode(|writer| writer.head(head));
        assert!(head.as_byte().is_none_or(|byte| written == [byte]), "{written:?}");
    }
    assert_eq!(Head::Map(1).as_byte(), Some(0xa1));
}
