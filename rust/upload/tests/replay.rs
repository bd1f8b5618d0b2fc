//! Seals of version 2, and the counter.

mod common;

use common::*;
use gust_upload::Refusal;
use gust_upload::device::{Failure, Fault};
use gust_upload::stored::File;

/// It has a key, and has kept an upload whose counter is 5.
fn at_five() -> Rig {
    let mut rig = Rig::boot(Board { has_key: true, ..Board::default() });
    rig.push(&counted(b"five\n", 5, &[])).unwrap();
    rig.confirm();
    rig
}

#[test]
fn only_a_higher_counter_is_accepted_and_the_good_upload_still_boots() {
    let mut rig = at_five();
    for _ in ["now", "after a reset"] {
        for counter in [0, 4, 5] {
            assert_eq!(rig.push(&counted(b"five\n", counter, &[])), Err(Refusal::Replayed));
        }
        rig.reset();
        assert_eq!(rig.who(), "five");
    }
    rig.push(&counted(b"last\n", u64::MAX, &ID)).unwrap();
    assert_eq!(rig.board.files[&File::Counter], b"ffffffffffffffff");
}

#[test]
fn no_rollback_lowers_the_counter() {
    let rollbacks: [fn(&mut Rig); 3] = [
        |rig| rig.end(Some(Failure::Crashed)),
        Rig::reset,
        |rig| (0..2).for_each(|_| rig.trial.roll_back(&mut rig.board).unwrap()),
    ];
    for roll_back in rollbacks {
        let (mut rig, six) = (at_five(), counted(b"six\n", 6, &[]));
        rig.push(&six).unwrap();
        roll_back(&mut rig);
        assert_eq!(rig.push(&six), Err(Refusal::Replayed));
    }
}

#[test]
fn what_is_refused_does_not_move_it() {
    let mut rig = at_five();
    let text = |upload| String::from_utf8(upload).unwrap();
    let (nine, bound) = (text(counted(b"new\n", 9, &[])), text(counted(b"new\n", 9, &[7])));
    for (upload, refusal) in [
        (nine.replace("new", "old"), Refusal::Damaged),
        (nine.replace("0009,", "0099,"), Refusal::NotTrusted),
        (nine.replace("=2,", "=1,").replace("0000000000000009,,", ""), Refusal::NotTrusted),
        (bound.replace(",07,", ",,"), Refusal::NotTrusted),
        (bound.replace(",07,", ",7,"), Refusal::Damaged),
        (format!("{}\n", &nine[..nine.len() - 130]), Refusal::Damaged),
        (bound, Refusal::OtherDevice),
        (text(counted(b"new\n", 9, &ID[..2])), Refusal::OtherDevice),
        (text(counted(b"new\n", 9, &[1; 16])), Refusal::OtherDevice),
    ] {
        assert_eq!(rig.push(upload.as_bytes()), Err(refusal), "{upload}");
    }
    rig.send(0, nine.len(), &nine.as_bytes()[..99]).unwrap();
    rig.reset();
    assert_eq!((rig.who(), rig.counter()), ("five", 5));
}

#[test]
fn seal_1_is_accepted_unless_the_firmware_forbids_it_but_always_boots() {
    let (mut rig, old) = (at_five(), sealed(b"old\n", true));
    assert_eq!((rig.push(&old), rig.counter()), (Ok(()), 5));
    rig.confirm();
    rig.board.policy.requires_counter = true;
    assert_eq!(rig.push(&old), Err(Refusal::NoCounter));
    rig.reset();
    assert_eq!(rig.who(), "old");
}

#[test]
fn without_a_key_no_counter_is_believed() {
    let mut rig = Rig::blank();
    rig.board.policy.requires_counter = true;
    rig.push(&counted(b"new\n", u64::MAX, &[7])).unwrap();
    rig.push(b"plain").unwrap();
    assert_eq!(rig.files(), [File::Trial]);
}

#[test]
fn a_damaged_counter_is_not_taken_for_0() {
    for damaged in ["", "5", "000000000000000x", "00000000000000005"] {
        let mut rig = at_five();
        rig.board.files.insert(File::Counter, damaged.into());
        assert_eq!(rig.push(&counted(b"new\n", 9, &[])), Err(Refusal::CounterUnreadable));
        assert_eq!(rig.who(), "five");
    }
}

#[test]
fn after_any_mishap_an_upload_can_be_sent_again_exactly_if_it_was_not_accepted() {
    let six = counted(b"six\n", 6, &[]);
    for mishap in [Mishap::PowerCut, Mishap::Fault(Fault::IO), Mishap::Fault(Fault::FULL)] {
        for step in 0.. {
            let mut rig = at_five();
            rig.board.plan(step, mishap);
            let is_accepted = rig.push(&six).is_ok();
            assert_eq!(rig.who() == "six", is_accepted);
            if !rig.board.has_had_its_mishap() {
                assert!(step > 10);
                break;
            }
            rig.reset();
            assert_eq!((rig.who(), rig.counter()), ("five", 5 + u64::from(is_accepted)));
            assert_eq!(rig.push(&six).is_ok(), !is_accepted, "{mishap:?} at {step}");
        }
    }
}
