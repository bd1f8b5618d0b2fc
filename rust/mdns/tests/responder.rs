//! A responder, with the test as its network and its clock.

mod common;

use common::{SECOND, at, check_any, drain, settled};
use gust_mdns::{Addresses, Packet, Responder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const QUERY: &[u8] = b"\x12\x34\0\0\0\x01\0\0\0\0\0\0\x04PUMP\x05local\0\0\x01\0\x01";

fn hear(responder: &mut Responder, datagram: &[u8], is_plain: bool, now: u64) -> Packet {
    let mut reply = Packet::new();
    responder.receive(datagram, is_plain, now, 0, &mut reply);
    reply
}

#[test]
fn a_label_is_letters_digits_and_inner_hyphens() {
    for bad in ["", "-a", "a-", "a.b", "a b", "é", &"a".repeat(61)] {
        assert!(Responder::new(bad.as_bytes()).is_none(), "{bad}");
    }
}

#[test]
fn it_probes_three_times_announces_twice_and_falls_silent() {
    let mut responder = Responder::new(b"pump").unwrap();
    assert_eq!(responder.deadline(), None);
    responder.move_to(at(1), 0, 10);
    assert!(hear(&mut responder, QUERY, true, 0).is_empty());
    let sent = drain(&mut responder);
    let seen: Vec<_> = sent.iter().map(|(time, packet)| (time / 1000, packet[2])).collect();
    assert_eq!(seen, [(10, 0), (260, 0), (510, 0), (760, 0x84), (1760, 0x84)]);
    let answer = b"\0\0\x84\0\0\0\0\x01\0\0\0\x01\x04pump\x05local\0\
        \0\x01\x80\x01\0\0\0\x78\0\x04\xc0\0\x02\x01\
        \xc0\x0c\0\x2f\x80\x01\0\0\0\x78\0\x05\xc0\x0c\0\x01\x40";
    assert_eq!(sent[4].1[..], answer[..]);
    // Its own datagrams come back to it.
    sent.iter().for_each(|(_, packet)| _ = hear(&mut responder, packet, false, 9 * SECOND));
    assert!(responder.claimed().is_some());
}

#[test]
fn a_plain_client_gets_its_number_and_question_back() {
    let answer = b"\x12\x34\x84\0\0\x01\0\x01\0\0\0\0\x04pump\x05local\0\0\x01\0\x01\
        \xc0\x0c\0\x01\0\x01\0\0\0\x0a\0\x04\xc0\0\x02\x01";
    assert_eq!(hear(&mut settled(), QUERY, true, 9 * SECOND)[..], answer[..]);
}

#[test]
fn a_name_is_found_behind_a_pointer_and_a_loop_of_them_is_not() {
    let head = b"\0\0\0\0\0\x02\0\0\0\0\0\0\x03fan\x05local\0\0\x01\0\x01";
    let ask = |name: &[u8]| hear(&mut settled(), &[head, name, b"\0\x01\0\x01"].concat(), true, 0);
    assert!(!ask(b"\x04pump\xc0\x10").is_empty());
    assert!(ask(b"\xc0\x1b").is_empty() && ask(b"\x04pump\xc0\x0c").is_empty());
}

#[test]
fn many_questions_get_the_group_one_answer_a_second() {
    let mut responder = settled();
    (0..100).for_each(|_| assert!(hear(&mut responder, QUERY, false, 2 * SECOND).is_empty()));
    assert_eq!(drain(&mut responder).iter().map(|sent| sent.0).collect::<Vec<_>>(), [2_750_000]);
}

#[test]
fn it_is_silent_with_no_address_and_probes_again_with_one() {
    let mut responder = settled();
    responder.move_to(at(1), 5 * SECOND, 0);
    assert_eq!(responder.deadline(), None);
    responder.move_to(Addresses::default(), 6 * SECOND, 0);
    assert_eq!((responder.claimed(), responder.deadline()), (None, None));
    responder.move_to(at(1), 7 * SECOND, 0);
    assert_eq!(drain(&mut responder).len(), 5);
}

#[test]
fn the_longest_answer_is_whole() {
    let mut responder = Responder::new(&[b'a'; Responder::LONGEST]).unwrap();
    responder.move_to(Addresses { v6: Some([7; 16]), ..at(1) }, 0, 0);
    assert!(drain(&mut responder)[4].1.ends_with(b"\0\x08\xc0\x0c\0\x04\x40\0\0\x08"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn hosts_that_want_one_name_end_up_with_one_each(starts: [u8; 3], randoms: [u8; 32]) {
        let mut hosts = [0, 1, 2].map(|index| {
            let mut host = Responder::new(b"pump").unwrap();
            host.move_to(at(index as u8), 0, starts[index]);
            host
        });
        let mut randoms = randoms.iter().cycle();
        while let Some((now, index)) = (0..3).filter_map(|it| Some((hosts[it].deadline()?, it))).min() {
            prop_assert!(now < 60 * SECOND);
            let mut packet = Packet::new();
            hosts[index].poll(now, &mut packet);
            for host in &mut hosts {
                host.receive(&packet, false, now, *randoms.next().unwrap(), &mut Packet::new());
            }
        }
        let mut names = hosts.each_ref().map(|host| host.claimed().unwrap());
        names.sort_unstable();
        prop_assert_eq!(names, [&b"pump"[..], b"pump-2", b"pump-3"]);
    }

    #[test]
    fn a_damaged_datagram_does_no_harm(
        is_query: bool, is_plain: bool, cut in 0..80_usize,
        changes in prop::collection::vec((0..60_usize, any::<u8>()), 0..4),
    ) {
        let mut other = Responder::new(b"pump").unwrap();
        other.move_to(at(2), 0, 0);
        let mut datagram = if is_query { QUERY.to_vec() } else { drain(&mut other)[4].1.to_vec() };
        for (place, byte) in changes {
            datagram.get_mut(place).into_iter().for_each(|old| *old = byte);
        }
        datagram.truncate(cut);
        check_any(&datagram, is_plain);
    }
}
