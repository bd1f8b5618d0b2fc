//! A connection's queue, its back-pressure and its end.

mod common;

use common::{CHUNK, Fixture, NoMemory};
use gust_hal::posix::Code;
use gust_stream::{Connection, Growth, Input, Interest, Written};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn connecting_queues_writes_and_ends_only_after_them() {
    let mut it = Fixture::connecting();
    assert_eq!([it.write(b"one "), it.write(b"two")], [Ok(Written::Queued), Ok(Written::Queued)]);
    it.connection.end();
    assert_eq!(it.write(b"late"), Ok(Written::Refused));
    assert_eq!(it.connection.interest(), Interest { read: false, write: true });
    assert!(it.flush(99) && it.wire.outgoing.is_empty());

    it.connection.open();
    assert!(!it.connection.is_finished());
    assert!(it.flush(99) && it.connection.is_finished());
    assert_eq!(it.wire.outgoing, b"one two");
}

#[test]
fn connecting_keeps_the_place_of_an_empty_write() {
    let mut it = Fixture::connecting();
    assert_eq!(it.write(b""), Ok(Written::Queued));
    it.connection.open();
    assert!(it.flush(0) && !it.connection.has_backlog());
    assert_eq!(it.write(b""), Ok(Written::Sent));
}

#[test]
fn open_queues_only_what_the_stream_leaves() {
    let mut it = Fixture::open(5);
    assert_eq!([it.write(b"abc"), it.write(b"defg")], [Ok(Written::Sent), Ok(Written::Queued)]);
    assert_eq!((it.connection.sent(), it.connection.queued(), it.connection.accepted()), (5, 2, 7));
    assert_eq!(it.connection.interest(), Interest { read: true, write: true });
}

#[test]
fn small_writes_share_blocks() {
    let mut it = Fixture::open(0);
    for _ in 0..CHUNK {
        assert!(!it.connection.is_full());
        it.write(b"x").unwrap();
    }
    assert!(it.connection.is_full());
    assert_eq!(it.memory.blocks.len(), 4);
}

#[test]
fn a_write_without_memory_changes_nothing() {
    let mut it = Fixture::open(0);
    it.write(b"kept").unwrap();
    it.memory.is_exhausted = true;
    assert_eq!(it.write(&[b'x'; CHUNK]), Err(NoMemory));
    assert_eq!(it.write(b"!"), Ok(Written::Queued));
    it.flush(99);
    assert_eq!(it.wire.outgoing, b"kept!");
}

#[test]
fn paused_leaves_input_in_the_stream() {
    let mut it = Fixture::open(0);
    it.connection.pause(true);
    assert_eq!(it.read(b"abc"), Input::Nothing);
    it.connection.pause(false);
    assert_eq!([it.read(b""), it.read(b"")], [Input::Data(3), Input::Nothing]);
}

#[test]
fn full_stops_reading_only_for_a_writer_that_answers() {
    let mut it = Fixture::open(0);
    it.write(&[0; CHUNK]).unwrap();
    it.connection.restrain(false);
    assert_eq!(it.read(b"question"), Input::Data(8));
    assert!(it.connection.interest().read);

    assert_eq!(it.connection.restrain(false), Growth::Allowed);
    it.flush(CHUNK - 1);
    assert!(!it.connection.interest().read);
    it.flush(1);
    assert_eq!(it.connection.interest(), Interest { read: true, write: false });
}

#[test]
fn over_the_limit_takes_one_turn_and_one_chunk_more() {
    let mut it = Fixture::open(0);
    assert_eq!(it.connection.restrain(true), Growth::Allowed);
    it.write(&[0; CHUNK]).unwrap();
    assert_eq!(it.connection.restrain(true), Growth::UntilTurnEnds);
    it.write(&[0; 9 * CHUNK]).unwrap();
    assert_eq!(it.connection.restrain(true), Growth::Allowed);

    it.connection.end_turn();
    it.write(&[0; CHUNK]).unwrap();
    assert_eq!(it.connection.restrain(true), Growth::Allowed);
    it.write(&[0]).unwrap();
    it.connection.end_turn();
    assert_eq!(it.connection.restrain(true), Growth::Refused);
    assert_eq!(it.connection.restrain(false), Growth::Allowed);
}

#[test]
fn a_backlog_progresses_only_when_the_peer_takes_some() {
    let mut it = Fixture::open(1);
    it.write(b"abc").unwrap();
    it.flush(0);
    assert!(!it.connection.check_progress());
    it.flush(1);
    assert!(it.connection.check_progress());
    assert!(!it.connection.check_progress());
}

#[test]
fn a_failure_to_send_waits_until_the_input_is_read() {
    for (code, last) in [
        (Code::ConnectionReset, Input::WriteFailed(Code::ConnectionReset)),
        (Code::BrokenPipe, Input::End),
        (Code::NotConnected, Input::End),
    ] {
        let mut it = Fixture::open(0);
        it.write(b"lost").unwrap();
        (it.wire.write_failure, it.wire.has_ended) = (Some(code), true);
        assert!(!it.flush(99) && it.memory.blocks.is_empty());
        assert_eq!((it.write(b"x"), it.connection.queued()), (Ok(Written::Refused), 0));
        assert_eq!([it.read(b"bye"), it.read(b"")], [Input::Data(3), last]);
    }
}

#[test]
fn a_failure_to_read_is_told_at_once() {
    let mut it = Fixture::open(0);
    it.wire.read_failure = Some(Code::ConnectionReset);
    assert_eq!(it.read(b""), Input::ReadFailed(Code::ConnectionReset));
}

#[test]
fn the_end_of_input_comes_once_and_can_be_answered() {
    let mut it = Fixture::open(9);
    it.wire.has_ended = true;
    assert_eq!([it.read(b""), it.read(b"")], [Input::End, Input::Nothing]);
    assert_eq!(it.write(b"answer"), Ok(Written::Sent));
}

#[test]
fn closed_waits_for_nothing_and_stays_closed() {
    let mut it = Fixture { connection: Connection::closed(7), ..Fixture::open(9) };
    it.connection.open();
    assert_eq!(it.connection.interest(), Interest { read: false, write: false });
    assert_eq!((it.write(b"x"), it.connection.accepted()), (Ok(Written::Refused), 7));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn bytes_arrive_in_order_and_hold_little_more_than_their_size(
        steps in prop::collection::vec((prop::collection::vec(any::<u8>(), 0..300), 0..400_usize, any::<bool>()), 0..40)
    ) {
        let (mut it, mut written) = (Fixture::open(0), Vec::new());
        for (bytes, window, flushes) in steps {
            it.write(&bytes).unwrap();
            written.extend(bytes);
            prop_assert!(!flushes || it.flush(window));
            prop_assert_eq!(it.wire.outgoing.len() + it.connection.queued(), written.len());
            let after_first: usize = it.memory.blocks.iter().skip(1).map(|block| block.len()).sum();
            prop_assert!(after_first < it.connection.queued() + CHUNK / 4);
        }
        it.flush(usize::MAX);
        prop_assert!(it.memory.blocks.is_empty());
        prop_assert_eq!(it.wire.outgoing, written);
    }
}
