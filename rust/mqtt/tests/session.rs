//! A session, as traces of packets and alarms.

mod common;

use common::{Client, Told, cells, hex};
use gust_mqtt::{
    Alarm, Failure, Kind, MAX_IN_FLIGHT, MAX_UNRELEASED, OVERHEAD, Setting, Violation,
};

const NEW: &str = "20 02 0000";
const RESUMED: &str = "20 02 0100";

fn reconnect(client: &Client, connack: &str) {
    client.cut(0);
    client.connect();
    client.feed(&hex(connack));
}

#[test]
fn a_resumed_session_repeats_what_had_no_answer_in_order() {
    let client = Client::online(4, NEW);
    [(1, 2), (2, 2), (3, 1)]
        .into_iter()
        .for_each(|(it, qos)| assert!(client.publish(&[it], qos, false)));
    client.feed(&hex("50 02 0001"));
    reconnect(&client, RESUMED);
    assert_eq!(client.output.take(), hex("62 02 0001  3c 06 000174 0002 02  3a 06 000174 0003 03"));
}

#[test]
fn a_lost_session_repeats_qos_1_and_reports_qos_2() {
    let client = Client::online(4, NEW);
    client.publish(&[1], 2, false);
    client.publish(&[2], 1, false);
    client.cut(0);
    client.publish(&[3], 2, false);
    reconnect(&client, NEW);
    assert_eq!(client.told.take()[1..], [Told::Failed(vec![1], Failure::InDoubt)]);
    assert_eq!(client.output.take(), hex("3a 06 000174 0002 02  34 06 000174 0003 03"));
}

#[test]
fn a_session_that_an_unanswered_connect_may_have_made_has_no_subscriptions() {
    let client = Client::online(4, NEW);
    reconnect(&client, RESUMED);
    reconnect(&client, "");
    reconnect(&client, RESUMED);
    assert_eq!(
        client.told.take(),
        [true, false].map(|is_subscribed| Told::Accepted { is_subscribed })
    );
}

#[test]
fn qos_2_is_delivered_once_until_it_is_released_or_the_session_is_lost() {
    let (client, message) = (Client::online(4, NEW), hex("34 06 000174 0009 01"));
    let is_delivered = || {
        client.feed(&message);
        client.told.take().contains(&Told::Message(vec![1]))
    };
    assert!(is_delivered() && !is_delivered());
    reconnect(&client, RESUMED);
    assert!(!is_delivered());
    client.feed(&hex("62 02 0009"));
    assert_eq!(client.output.take(), hex("50 02 0009  70 02 0009"));
    assert!(is_delivered());
    reconnect(&client, NEW);
    assert!(is_delivered());
}

#[test]
fn a_broker_that_releases_nothing_is_dropped() {
    let client = Client::online(4, NEW);
    (1..=MAX_UNRELEASED + 1).for_each(|id| client.feed(&hex(&format!("34 05 000174 {id:04x}"))));
    assert_eq!(client.told.take()[MAX_UNRELEASED as usize..], [Told::Broken(Violation::TooMany)]);
}

#[test]
fn the_window_is_the_brokers_if_that_is_smaller() {
    for (connack, window) in [("20 06 0000 03 210002", 2), ("20 06 0000 03 21ffff", MAX_IN_FLIGHT)]
    {
        let client = Client::online(5, connack);
        (0..30).for_each(|_| assert!(client.publish(&[], 1, false)));
        assert_eq!(client.output.take().len() as u32, 8 * window);
        client.feed(&hex("40 02 0002"));
        assert_eq!(client.output.take().len(), 8);
    }
}

#[test]
fn what_the_broker_cannot_take_fails_without_being_sent() {
    let client = Client::online(5, "20 12 0000 0f 2401 2500 2800 2900 2a00 2700000020");
    client.publish(&[], 2, false);
    client.publish(&[], 0, true);
    client.publish(&[0; 27], 0, false);
    for (properties, filters) in
        [("", "0001 23 00"), ("0b01", "0001 61 00"), ("", "000a 2473686172652f612f62 00")]
    {
        client.submit(|it| {
            it.filters(Kind::Subscribe, &cells(&hex(properties)), &cells(&hex(filters)))
        });
    }
    let code = |told| match told {
        Told::Failed(_, Failure::Unsupported(code)) => code,
        other => panic!("{other:?}"),
    };
    assert_eq!(
        client.told.take().into_iter().map(code).collect::<Vec<_>>(),
        hex("9b 9a 95 a2 a1 9e")
    );
    assert_eq!(client.output.take(), []);
    client.publish(&[0; 24], 1, false);
    assert_eq!(client.output.take().len(), 32);
}

#[test]
fn a_full_outbox_refuses_the_newest() {
    let client = Client::new(4);
    client.session().set(Setting::MaxQueueSize, 3 * (8 + OVERHEAD));
    assert_eq!([1, 2, 3, 4].map(|it| client.publish(&[it], 1, false)), [true, true, true, false]);
    reconnect(&client, "20 02 0000 40 02 0001");
    assert_eq!([5, 6].map(|it| client.publish(&[it], 1, false)), [true, false]);
}

#[test]
fn identifiers_wrap_around_those_in_use() {
    let client = Client::online(4, NEW);
    client.publish(&[], 1, false);
    for id in (2..=u16::MAX).chain([2]) {
        client.publish(&[], 1, false);
        assert_eq!(client.session().last_id(), id);
        client.feed(&[0x40, 2, (id >> 8) as u8, id as u8]);
    }
}

#[test]
fn silence_either_way_brings_a_ping_which_must_be_answered() {
    let client = Client::online(4, NEW);
    assert_eq!(client.sleep(), Some((Alarm::Ping, 10_000)));
    client.feed(&hex("d0 00"));
    client.pass(4000);
    client.feed(&hex("30 03 000174"));
    assert_eq!(client.sleep(), Some((Alarm::Ping, 6000)));
    client.feed(&hex("d0 00"));
    client.pass(4000);
    client.publish(&[], 0, false);
    assert_eq!(client.sleep(), Some((Alarm::Ping, 6000)));
    assert_eq!(client.sleep(), Some((Alarm::NoPong, 5000)));
    assert_eq!(Client::online(5, "20 06 0000 03 130002").sleep(), Some((Alarm::Ping, 2000)));
}

#[test]
fn a_trickle_is_no_sign_of_life_but_a_long_message_is() {
    let client = Client::new(4);
    client.session().set(Setting::KeepAlive, 0);
    client.session().set(Setting::StallTimeout, 5000);
    reconnect(&client, NEW);
    assert_eq!(client.sleep(), None);
    client.pass(60_000);
    client.feed(&hex("30 ffff01 0001"));
    client.pass(4000);
    client.feed(&[0; 256]);
    client.pass(4000);
    client.feed(&[0; 10]);
    assert_eq!(client.sleep(), Some((Alarm::Stalled, 1000)));
}

#[test]
fn waits_double_up_to_their_limit_and_start_again_after_a_connection() {
    for (random, waits) in
        [(0, [750, 1500, 3000, 6000, 6000]), (255, [1248, 2496, 4992, 9984, 9984])]
    {
        let client = Client::online(4, NEW);
        for (attempt, wait) in waits.into_iter().enumerate() {
            assert_eq!(client.cut(random), attempt == 0);
            assert_eq!(client.sleep(), Some((Alarm::Reconnect, wait)));
            client.connect();
            assert_eq!(client.sleep(), Some((Alarm::NoConnack, 3000)));
        }
        reconnect(&client, NEW);
        assert!(client.cut(random));
        assert_eq!(client.sleep(), Some((Alarm::Reconnect, waits[0])));
    }
}

#[test]
fn a_refusal_is_final_unless_it_will_pass_or_the_user_insists() {
    for (code, insists, goes_on) in [("05", 0, false), ("05", 1, true), ("03", 0, true)] {
        let client = Client::new(4);
        client.session().set(Setting::RetriesRefusal, insists);
        reconnect(&client, &format!("20 02 00{code}"));
        client.cut(0);
        assert_eq!(client.sleep().is_some(), goes_on);
    }
}

#[test]
fn an_end_waits_for_the_outbox_and_a_restart_for_the_end() {
    let client = Client::online(4, NEW);
    client.publish(&[], 1, false);
    assert!(!client.session().end(false));
    assert_eq!(client.session().delay(client.now.get()), Some(10_000));
    client.session().restart();
    client.feed(&hex("40 02 0001"));
    assert_eq!(client.sleep(), Some((Alarm::Leave, 0)));
    assert_eq!(client.sleep(), Some((Alarm::HangUp, 1000)));
    assert!(!client.cut(0));
    assert_eq!(client.sleep(), Some((Alarm::Ended, 0)));
    assert_eq!(client.sleep(), Some((Alarm::Reconnect, 0)));
    assert!(client.session().may_begin());
}
