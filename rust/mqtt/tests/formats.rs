//! Packets, frames, topics and URLs, against the standards and against noise.

mod common;

use common::{Client, LIMIT, Told, build, cells, hex, outcome, plain, unwrapped};
use gust_mqtt::property::{self, Form, Property};
use gust_mqtt::url::{Transport, Url};
use gust_mqtt::{Connect, Message, Packet, Reader, Violation, reason, topic};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn a_connect_has_its_fields_in_order() {
    let [id, topic, payload, user, password] = [b"c", b"t", b"m", b"u", b"p"].map(|it| cells(it));
    let (expiry, delay) = (cells(&hex("11 0000000a")), cells(&hex("18 00000005")));
    let connect = Connect {
        client_id: &id,
        is_clean: true,
        keep_alive: 10,
        will: Some(Message {
            topic: &topic,
            payload: &payload,
            qos: 1,
            retain: true,
            properties: &delay,
        }),
        username: Some(&user),
        password: Some(&password),
        properties: &expiry,
    };
    assert_eq!(
        plain(&build(false, |it| it.connect(&connect))),
        hex("10 19 00044d515454 04 ee 000a 000163 000174 00016d 000175 000170")
    );
    assert_eq!(
        plain(&build(true, |it| it.connect(&connect))),
        hex(
            "10 25 00044d515454 05 ee 000a 05110000000a 000163 051800000005 000174 00016d 000175 000170"
        )
    );
}

#[test]
fn lengths_take_as_few_bytes_as_they_can() {
    for (length, header) in [(127, "30 7f"), (128, "30 8001"), (16384, "30 808001")] {
        let (topic, payload) = (&cells(b"t"), &cells(&vec![7; length - 3]));
        let message = Message { topic, payload, qos: 0, retain: false, properties: &[] };
        let packet = build(false, |it| it.publish(&message));
        assert_eq!(plain(&packet[..packet.len() - length]), hex(header));
        assert_eq!(Packet::parse_whole(&packet, false).unwrap().payload, &payload[..]);
    }
}

#[test]
fn each_property_has_a_name_and_reads_as_it_was_written() {
    let text = cells("é".as_bytes());
    for id in 0..=u8::MAX {
        assert_eq!(property::name(id).is_empty(), Form::of(id).is_none(), "{id}");
        let Some(form) = Form::of(id).filter(|_| property::name(id) != "topicAlias") else {
            continue;
        };
        let is_number = !matches!(form, Form::Text | Form::Binary | Form::Pair);
        let (number, bytes) = if is_number { (form.max(), &[][..]) } else { (0, &text[..]) };
        let key = if form == Form::Pair { &text[..] } else { &[] };
        let property = Property { id, form, number, key, bytes };
        let written = build(true, |it| it.property(&property));
        let mut reader = Reader::new(&written);
        assert_eq!((reader.property(), reader.rest.len()), (Some(property), 0));
    }
    assert_eq!(
        [17, 31, 42].map(property::name),
        ["sessionExpiryInterval", "reasonString", "sharedSubscriptionAvailable"]
    );
    assert_eq!(
        [5, 0x87, 0x97, 0xa2, 0xff].map(reason::name),
        [
            "Not authorized",
            "Not authorized",
            "Quota exceeded",
            "Wildcard Subscriptions not supported",
            "Unspecified error"
        ]
    );
}

#[test]
fn what_is_malformed_or_out_of_place_drops_the_link() {
    use Violation::*;
    for (version, bytes, violation) in [
        (4, "00", Malformed),
        (4, "48", Malformed),
        (4, "36", Malformed),
        (4, "60", Malformed),
        (5, "f0", Malformed),
        (4, "30 ffffffff", Malformed),
        (4, "30 01 00", Malformed),
        (4, "30 02 0000", Malformed),
        (4, "30 03 0005 61", Malformed),
        (4, "30 03 0001 ff", Malformed),
        (4, "30 03 0001 00", Malformed),
        (4, "30 03 0001 23", Malformed),
        (4, "32 05 0001 61 0000", Malformed),
        (4, "40 03 0001 00", Malformed),
        (4, "90 02 0001", Malformed),
        (4, "90 03 0001 03", Malformed),
        (4, "d0 01 00", Malformed),
        (5, "30 03 0001 61", Malformed),
        (5, "30 05 0001 61 01 04", Malformed),
        (5, "30 06 0001 61 02 0b 00", Malformed),
        (5, "30 07 0001 61 03 23 0001", Malformed),
        (4, "20 02 0000", Protocol),
        (4, "c0 00", Protocol),
        (4, "e0 00", Protocol),
        (4, "82 06 0001 000161 00", Protocol),
        (4, "90 ffff03", TooLarge),
    ] {
        let client = Client::online(version, "20 02 0000");
        client.feed(&hex(bytes));
        assert_eq!(client.told.take(), [Told::Broken(violation)], "{bytes}");
    }
    assert_eq!(outcome(4, &hex("d0 00"), 1).0, [Told::Broken(Protocol)]);
}

#[test]
fn a_large_message_is_skipped_and_still_answered() {
    let mut stream = hex("20 02 0000 34 8c04 0104");
    stream.extend([b'a'; 0x104].iter().chain(&hex("1234")).chain(&[0; 260]));
    stream.extend(hex("30 04 0001 61 07"));
    for size in [1, 2, 7, 1000] {
        let client = Client::new(4);
        client.connect();
        stream.chunks(size).for_each(|piece| client.feed(piece));
        assert_eq!(client.told.take()[1..], [Told::TooLarge(527), Told::Message(vec![7])]);
        assert_eq!(client.output.take(), hex("50 02 1234"));
    }
    for (size, is_taken) in [(LIMIT as usize, true), (LIMIT as usize + 1, false)] {
        let client = Client::online(4, "20 02 0000");
        client.feed(
            &[hex("30"), vec![size as u8 - 3, 1], hex("0001 61"), vec![0; size - 6]].concat(),
        );
        assert_eq!(matches!(client.told.take()[..], [Told::Message(_)]), is_taken);
    }
}

#[test]
fn frames_carry_any_parts_of_the_stream() {
    let long = [hex("82 7e 0100"), vec![9; 256], hex("82 7f 0000000000000001 0a")].concat();
    let stream =
        [hex("02 01 01  89 02 aabb  00 00  8a 01 ff  80 02 0203  89 00"), long, hex("88 02 03e8")];
    let data = [vec![1, 2, 3], vec![9; 256], vec![10]].concat();
    for size in [1, 3, 1000] {
        let expected = (data.clone(), vec![hex("aabb"), vec![]], Some("closed"));
        assert_eq!(unwrapped(&stream.concat(), size), expected);
    }
    for broken in
        ["81", "c2", "83", "80", "02 00 82", "09", "89 7e", "82 81", "82 7f 0000000100000000"]
    {
        assert_eq!(unwrapped(&hex(broken), 1).2, Some("broken"), "{broken}");
    }
}

#[test]
fn wildcards_fill_a_level_and_only_filters_have_them() {
    let is_valid =
        |text: &str| [false, true].map(|it| topic::is_valid(&cells(text.as_bytes()), it));
    for topic in ["a", "/", "a//b", "$SYS/a b", "é/😀/\u{a0}\u{fffd}"] {
        assert_eq!(is_valid(topic), [true, true], "{topic}");
    }
    for filter in ["#", "+", "+/+/#", "é/+/b"] {
        assert_eq!(is_valid(filter), [false, true], "{filter}");
    }
    let long = "a".repeat(65536);
    for neither in
        ["", "a#", "#/a", "a+", "+a", "é+", "\0", "a\n", "\u{85}", "\u{fdd0}", "\u{1ffff}", &long]
    {
        assert_eq!(is_valid(neither), [false, false], "{neither:.9?}");
    }
}

#[test]
fn urls_come_apart() {
    let url = Url::parse(b"WSS://me:p%40:w@[::1]:8443/mqtt?a=@#b").unwrap();
    let parts = [url.scheme, url.username, url.password, url.host, url.path];
    assert_eq!(
        parts.map(|it| str::from_utf8(it).unwrap()),
        ["WSS", "me", "p%40:w", "::1", "/mqtt?a=@"]
    );
    assert_eq!((url.port, Url::parse(b"mqtt://a:").unwrap().port), (Some(8443), None));
    for wrong in
        ["", "host", "mqtt:/a", "mqtt://", "mqtt://u@", "mqtt://a:b", "mqtt://a:65536", "ws://[::1"]
    {
        assert_eq!(Url::parse(wrong.as_bytes()), None, "{wrong}");
    }
    let ports = ["mqtt", "tcp", "MQTTS", "ssl", "tls", "ws", "wss", "http", ""];
    assert_eq!(
        ports.map(|it| Transport::named(it).map_or(0, Transport::port)),
        [1883, 1883, 8883, 8883, 8883, 80, 443, 0, 0]
    );
}

/// Packets whose lengths are right and whose bytes are small, so that many get past the first checks.
fn noise() -> impl Strategy<Value = Vec<u8>> {
    let first = prop::sample::select(hex("30 32 34 3d 40 50 62 70 90 b0 d0 e0"));
    let byte = prop_oneof![8 => 0_u8..4, 2 => 0_u8..43, 1 => any::<u8>()];
    let packet =
        (first, prop_oneof![vec(byte, 0..8), Just(hex("0001")), Just(hex("0001 61 0002 00"))])
            .prop_map(|(first, body)| [vec![first, body.len() as u8], body].concat());
    vec(packet, 0..8).prop_map(|packets| packets.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1883), ..Default::default() })]

    #[test]
    fn any_stream_does_the_same_however_it_is_split(version in 4_u32..6, noise in noise(), size in 1_usize..9) {
        let stream = [hex("20 02 0000"), noise].concat();
        prop_assert_eq!(outcome(version, &stream, size), outcome(version, &stream, usize::MAX));
    }

    #[test]
    fn so_do_any_frames(stream in vec(prop::sample::select(hex("00 01 02 7e 7f 80 82 88 89 8a")), 0..24), size in 1_usize..5) {
        prop_assert_eq!(unwrapped(&stream, size), unwrapped(&stream, usize::MAX));
    }
}
