use alloc::vec::Vec;

use super::super::access::{AttError, Properties};
use super::super::exchange::{Operation, Request};
use super::super::links::{Advertising, Event, Links};
use super::super::subscriptions::Target;

type Host = Links<2, 8>;

const ADDRESS: [u8; 6] = [1; 6];

fn events(host: &mut Host) -> Vec<Event> {
    core::iter::from_fn(|| host.next_event(&|_, _| Properties::NONE)).collect()
}

/// With peer 0, of which the script knows.
fn connected() -> Host {
    let mut host = Host::new();
    host.start();
    assert!(host.adopt(0, ADDRESS, true));
    assert_eq!(events(&mut host), [Event::Connected(0, ADDRESS)]);
    host
}

fn request(operation: Operation, offset: u16, size: u16) -> Request {
    Request { operation, peer: 0, attribute: 3, offset, size }
}

/// Gives the id that the script hears.
fn ask(host: &mut Host, request: Request) -> u32 {
    host.ask(request).unwrap();
    match events(host)[..] {
        [Event::Request(id, _)] => id,
        ref other => panic!("{other:?}"),
    }
}

#[test]
fn a_peer_that_comes_and_goes_unseen_is_still_reported_with_one_signal() {
    let mut host = Host::new();
    assert!(!host.adopt(1, ADDRESS, true) && !host.should_signal());
    host.start();
    assert!(host.adopt(1, ADDRESS, true) && host.should_signal());
    host.disconnected(1);
    host.vacated();
    assert!(!host.should_signal() && host.is_reachable());
    let expected = [Event::Connected(1, ADDRESS), Event::Disconnected(1), Event::Vacancy];
    assert_eq!(events(&mut host), expected);
    assert!(!host.is_reachable());
}

#[test]
fn only_a_peer_that_answered_the_advertisement_is_the_scripts() {
    let mut host = connected();
    host.advertising = Advertising::Connectable;
    host.adopt(1, ADDRESS, true);
    assert_eq!(host.advertising, Advertising::Off);
    assert_eq!([host.release(0), host.release(1), host.release(1)], [false, true, false]);
}

#[test]
fn a_read_is_answered_once_and_cut_to_its_room() {
    let mut host = connected();
    let id = ask(&mut host, request(Operation::Read, 500, 22));
    assert_eq!(host.exchange.answer(id + 1, Ok(1)), None);
    assert!(!host.exchange.is_settled());
    assert_eq!([Ok(100), Ok(1)].map(|it| host.exchange.answer(id, it)), [Some(12), None]);
    assert_eq!(host.conclude(), Ok(12));

    let id = ask(&mut host, request(Operation::Write, 0, 512));
    assert_eq!((host.exchange.answer(id, Ok(9)), host.conclude()), (Some(0), Ok(512)));
    assert_eq!(host.ask(request(Operation::Write, 1, 512)), Err(AttError::INVALID_LENGTH));
    assert_eq!(host.ask(request(Operation::Read, 513, 1)), Err(AttError::INVALID_OFFSET));
}

#[test]
fn a_request_that_times_out_is_reported_and_its_answer_is_late() {
    let mut host = connected();
    let id = ask(&mut host, request(Operation::Read, 0, 22));
    assert_eq!(host.conclude(), Err(AttError::UNLIKELY));
    assert_eq!(events(&mut host), [Event::Expired]);
    ask(&mut host, request(Operation::Read, 0, 22));
    assert_eq!(host.exchange.answer(id, Ok(1)), None);
}

#[test]
fn a_lost_link_or_a_withdrawal_releases_the_host_without_a_warning() {
    let releases: [fn(&mut Host); 2] = [|it| it.exchange.abandon(0), |it| it.withdraw(&(3..4))];
    for release in releases {
        let mut host = connected();
        let id = ask(&mut host, request(Operation::Write, 0, 1));
        host.exchange.abandon(1);
        host.withdraw(&(4..8));
        assert!(!host.exchange.is_settled());
        release(&mut host);
        assert!(host.exchange.is_settled() && host.exchange.answer(id, Ok(0)).is_none());
        assert_eq!((host.conclude(), events(&mut host)), (Err(AttError::UNLIKELY), Vec::new()));
    }
}

#[test]
fn what_a_peer_wrote_before_it_left_reaches_the_script() {
    for (operation, outcome) in
        [(Operation::Command, Ok(2)), (Operation::Write, Err(AttError::UNLIKELY))]
    {
        let mut host = connected();
        host.ask(request(operation, 0, 2)).unwrap();
        host.exchange.abandon(0);
        assert!(!host.exchange.is_settled());
        assert!(matches!(events(&mut host)[..], [Event::Request(..)]));
        assert!(host.exchange.is_settled());
        assert_eq!(host.conclude(), outcome);
    }
}

#[test]
fn the_parts_of_a_long_write_must_join() {
    let mut host = connected();
    let part = |offset, size| request(Operation::Write, offset, size);
    assert_eq!([part(5, 2), part(7, 500)].map(|part| host.prepare(part)), [Ok(()); 2]);
    assert_eq!(host.prepare(part(508, 1)), Err(AttError::INVALID_OFFSET));
    assert_eq!(host.prepare(part(507, 6)), Err(AttError::INVALID_LENGTH));
    assert!(host.prepare(Request { attribute: 4, ..part(507, 1) }).is_err());
    assert_eq!(host.prepare(Request { peer: 1, ..part(9, 1) }), Ok(()));
    assert_eq!(host.prepare(part(0, 1)), Ok(()));
    host.execute(0);
    assert_eq!(host.prepare(part(9, 1)), Ok(()));
}

#[test]
fn a_subscription_is_reported_when_it_differs() {
    let mut host = connected();
    let wanted = |_, index| if index == 3 { Properties::NOTIFY } else { Properties::NONE };
    let event = |mode| Event::Subscription(Target { peer: 0, attribute: 3, mode });
    for expected in [Some(event(Properties::NOTIFY)), None] {
        host.subscriptions_changed();
        assert_eq!(host.next_event(&wanted), expected);
    }
    host.subscriptions_changed();
    assert_eq!(events(&mut host), [event(Properties::NONE)]);
}

#[test]
fn one_value_is_under_way_and_its_end_comes_before_the_peers() {
    let mut host = connected();
    assert!(!host.queue_send(1, 3) && host.queue_send(0, 3) && !host.queue_send(0, 3));
    assert_eq!([host.begin_send(0), host.begin_send(0)], [Some(3), None]);
    host.postpone_send(0, 3);
    host.withdraw(&(0..4));
    assert_eq!(events(&mut host), [Event::Sent(0, false)]);

    assert!(host.queue_send(0, 5));
    host.finish_send(0, true);
    host.disconnected(0);
    assert_eq!(events(&mut host), [Event::Sent(0, true), Event::Disconnected(0)]);
}

#[test]
fn a_stream_of_notifications_starves_no_request() {
    let mut host = connected();
    host.ask(request(Operation::Read, 0, 22)).unwrap();
    let turns = [(); 2].map(|()| {
        host.finish_send(0, true);
        host.next_event(&|_, _| Properties::NONE)
    });
    assert!(turns.iter().any(|event| matches!(event, Some(Event::Request(..)))));
}
