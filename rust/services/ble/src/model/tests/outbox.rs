use alloc::collections::VecDeque;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

use proptest::prelude::*;

use super::super::Record;
use super::super::access::Properties;
use super::super::outbox::{self, Outbox};
use super::super::subscriptions::{Subscriptions, Target};
use super::{Block, seeded};

const LIMIT: usize = 4;
type Queues = Outbox<Block, 3, LIMIT>;

fn target(peer: u8, attribute: u16, mode: Properties) -> Target {
    Target { peer, attribute, mode }
}

/// Gives the message, and which targets had room.
fn post(queues: &mut Queues, targets: &[Target], data: &[u8]) -> (Block, Vec<bool>) {
    let message = Block::zeroed(outbox::message_size(targets.len() as u16, data.len()));
    let data: Vec<_> = data.iter().copied().map(Cell::new).collect();
    outbox::compose(message.bytes(), targets.len() as u16, &data);
    let accepted = targets.iter().map(|&target| queues.post(&message, target)).collect();
    (message, accepted)
}

/// The first byte of what the radio is given.
fn send(queues: &mut Queues, peer: u8) -> Option<u8> {
    let mut given = None;
    assert!(queues.send(peer, &mut |_, data| given.replace(data[0].get()).is_none()));
    given
}

#[test]
fn a_message_is_reported_once_with_the_ways_it_went() {
    let mut queues = Queues::default();
    let modes = [Properties::NOTIFY, Properties::INDICATE, Properties::NOTIFY];
    post(&mut queues, &[0, 1, 2].map(|peer| target(peer, 300, modes[usize::from(peer)])), &[7]);
    assert_eq!([send(&mut queues, 0), send(&mut queues, 0)], [Some(7), None]);
    assert!(queues.finish(0, false).is_none() && queues.finish(1, true).is_none());
    assert_eq!(queues.finish(2, false).unwrap().modes, Properties::INDICATE);
}

#[test]
fn large_values_fill_a_queue_sooner() {
    let (mut queues, targets) = (Queues::default(), [target(0, 1, Properties::NOTIFY)]);
    let accepted = [(); 3].map(|()| post(&mut queues, &targets, &[0; 200]).1[0]);
    assert_eq!((accepted, queues.losses), ([true, true, false], 1));
    queues.finish(0, true);
    assert_eq!(post(&mut queues, &targets, &[0; 200]).1, [true]);
}

#[test]
fn what_is_cancelled_is_not_offered() {
    let mut queues = Queues::default();
    post(&mut queues, &[0, 1].map(|peer| target(peer, 300, Properties::NOTIFY)), &[1]);
    post(&mut queues, &[target(0, 5, Properties::NOTIFY)], &[2]);
    queues.cancel(Some(0), &(300..301));
    assert!(!queues.send(0, &mut |_, _| unreachable!()));
    queues.finish(0, false);
    assert_eq!([send(&mut queues, 0), send(&mut queues, 1)], [Some(2), Some(1)]);
}

#[test]
fn only_the_start_and_end_of_a_subscription_are_news() {
    let mut all = Subscriptions::default();
    let mut set = |attribute, mode| all.set(target(1, attribute, mode), attribute).unwrap();
    assert!(!set(3, Properties::NONE));
    assert!(set(3, Properties::INDICATE) && set(6, Properties::INDICATE));
    assert!(!set(3, Properties::UPDATES));
    assert!(set(9, Properties::NOTIFY) && set(9, Properties::NONE));
    let left: Vec<_> = all.all().iter().map(|each| (each.owner, each.target.mode)).collect();
    assert_eq!(left, [(6, Properties::INDICATE), (3, Properties::NOTIFY)]);

    all.lapse(&(0..5));
    let mut lapsed = |peer| all.take(peer, &|each| each.has_lapsed).map(|each| each.owner);
    assert_eq!([lapsed(0), lapsed(1), lapsed(1)], [None, Some(3), None]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_peer_has_a_bounded_queue_and_nothing_is_kept(
        steps in prop::collection::vec(0..11_u8, 0..200),
    ) {
        let (mut queues, mut expected) = (Queues::default(), <[VecDeque<u8>; 3]>::default());
        let mut messages = Vec::new();
        let draining = [8, 9, 10].repeat(LIMIT);
        for (serial, &step) in (0..).zip(steps.iter().chain(&draining)) {
            if let Some(peer) = step.checked_sub(8) {
                assert_eq!(send(&mut queues, peer), expected[usize::from(peer)].pop_front());
                queues.finish(peer, true);
                queues.set_sending(peer, false);
                continue;
            }
            let peers = (0..3).filter(|peer| step >> peer & 1 != 0);
            let targets: Vec<_> = peers.map(|peer| target(peer, 1, Properties::NOTIFY)).collect();
            let (message, accepted) = post(&mut queues, &targets, &[serial]);
            messages.push(Rc::downgrade(&message.0));
            for (target, is_accepted) in targets.iter().zip(accepted) {
                let queue = &mut expected[usize::from(target.peer)];
                assert_eq!(is_accepted, queue.len() < LIMIT);
                queue.extend(is_accepted.then_some(serial));
            }
        }
        assert!(messages.iter().all(|message| message.upgrade().is_none()));
    }
}
