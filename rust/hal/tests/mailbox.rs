//! The guarantees of the handle table and the event queue.

use gust_hal::limits::{EVENTS, HANDLES};
use gust_hal::{Event, Kind, Mailbox, QueueFull, Resource};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const EDGES: Kind = Kind::of_service(0);

fn edges(mask: u32) -> Resource {
    EDGES.of(0).with(mask)
}

fn drain(mailbox: &mut Mailbox) -> Vec<Event> {
    std::iter::from_fn(|| mailbox.take()).collect()
}

#[test]
fn a_closed_handle_gets_nothing_even_when_its_slot_is_used_again() {
    let mut mailbox = Mailbox::new();
    let old = mailbox.open(edges(1)).unwrap();
    for value in 0..100 {
        mailbox.post_latest(old, value);
    }
    assert_eq!(mailbox.close(old), Some(edges(1)));

    let new = mailbox.open(edges(2)).unwrap();
    assert_eq!(new.index(), old.index());
    mailbox.post_latest(old, 1);
    assert_eq!(mailbox.close(old), None);
    assert_eq!(drain(&mut mailbox), []);
}

#[test]
fn a_full_table_refuses() {
    let mut mailbox = Mailbox::new();
    for _ in 0..HANDLES {
        assert!(mailbox.open(edges(1)).is_some());
    }
    assert_eq!(mailbox.open(edges(1)), None);
}

#[test]
fn post_refuses_the_newest_and_counts_it() {
    let mut mailbox = Mailbox::new();
    let handle = mailbox.open(Kind::NATIVE_MODULE.of(0)).unwrap();
    for value in 0..EVENTS as u32 {
        assert_eq!(mailbox.post(handle, 3, value), Ok(()));
    }
    assert_eq!(mailbox.post(handle, 3, 999), Err(QueueFull));
    assert_eq!(mailbox.dropped(), 1);
    assert!(drain(&mut mailbox).iter().map(|event| event.value).eq(0..EVENTS as u32));
}

#[test]
fn an_edge_reaches_only_the_watchers_of_its_line() {
    let mut mailbox = Mailbox::new();
    let watcher = mailbox.open(edges(0b10)).unwrap();
    mailbox.open(edges(0b01)).unwrap();
    mailbox.post_masked(EDGES.of(1).with(0b10), 0b10);
    mailbox.post_masked(edges(0b10), 0b11);
    let events = drain(&mut mailbox);
    assert_eq!(events.len(), 1);
    assert_eq!((events[0].handle, events[0].value), (watcher, 0b11));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Steps 0 to 2 post to that handle; step 3 takes one event.
    #[test]
    fn a_storm_keeps_order_accounts_for_every_event_and_ends_on_the_last(
        steps in prop::collection::vec(0..4_usize, 0..600)
    ) {
        let mut mailbox = Mailbox::new();
        let handles = [1, 2, 4].map(|mask| mailbox.open(edges(mask)).unwrap());
        let mut posted = [0; 3];
        let mut delivered = Vec::new();
        for step in steps {
            if step == 3 {
                delivered.extend(mailbox.take());
            } else {
                posted[step] += 1;
                mailbox.post_latest(handles[step], posted[step]);
            }
        }
        delivered.extend(drain(&mut mailbox));

        let mut seen = [0; 3];
        for event in &delivered {
            let last = &mut seen[event.handle.index()];
            prop_assert_eq!(event.value, *last + event.dropped + 1);
            *last = event.value;
        }
        prop_assert_eq!(seen, posted);
        prop_assert_eq!(mailbox.dropped(), delivered.iter().map(|event| event.dropped).sum::<u32>());
    }
}
