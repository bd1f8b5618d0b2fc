//! A power cut, and then each fault, at every step of storage; and whatever else may happen.

mod common;

use std::collections::BTreeSet;

use common::*;
use gust_upload::device::{Failure, Fault};
use gust_upload::stored::File;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const MISHAPS: [Mishap; 3] =
    [Mishap::PowerCut, Mishap::Fault(Fault::IO), Mishap::Fault(Fault::FULL)];

/// Plays `story` once for each of its steps and each mishap, and gives who then runs after a reset.
fn survivors(story: impl Fn(&mut Rig)) -> Vec<String> {
    let mut survivors = BTreeSet::new();
    for mishap in MISHAPS {
        for step in 0.. {
            let mut rig = Rig::with_good(&script("old"));
            rig.board.plan(step, mishap);
            story(&mut rig);
            if !rig.board.has_had_its_mishap() {
                assert!(step > 5, "the story has too few steps");
                break;
            }
            assert_eq!(rig.board.open_files, 0, "{mishap:?} at {step}");
            survivors.extend(recover(&rig.board));
        }
    }
    survivors.into_iter().collect()
}

/// Boots, with a second power cut at each step of that in turn, and then once more.
fn recover(board: &Board) -> Vec<String> {
    let mut survivors = Vec::new();
    for step in 0.. {
        let mut board = board.after_reset();
        board.plan(step, Mishap::PowerCut);
        let mut rig = Rig::boot(board);
        let was_cut = rig.board.has_had_its_mishap();
        rig.reset();
        let who = rig.who().to_owned();
        assert!(who == "built-in" || rig.board.text == script(&who), "{who} is not whole");
        assert!(rig.files().iter().all(|file| matches!(file, File::Good | File::Reason)));
        survivors.push(who);

        rig.push(&script("next")).unwrap();
        rig.confirm();
        rig.reset();
        assert_eq!(rig.who(), "next");
        if !was_cut {
            break;
        }
    }
    survivors
}

#[test]
fn an_upload_that_is_kept_leaves_the_old_script_or_the_new() {
    let story = |rig: &mut Rig| {
        _ = rig.push(&script("new"));
        rig.confirm();
    };
    assert_eq!(survivors(story), ["new", "old"]);
}

#[test]
fn an_upload_that_fails_its_trial_leaves_the_old_script() {
    let story = |rig: &mut Rig| {
        _ = rig.push(&script("new"));
        rig.end(Some(Failure::Crashed));
    };
    assert_eq!(survivors(story), ["old"]);
}

#[test]
fn an_upload_that_is_replaced_during_its_trial_never_becomes_good() {
    let story = |rig: &mut Rig| {
        _ = rig.push(&script("unproven"));
        if rig.push(&script("new")).is_ok() {
            rig.pass(TRIAL_TIME);
        }
    };
    assert_eq!(survivors(story), ["new", "old"]);
}

#[test]
fn a_rollback_on_request_happens_or_does_not() {
    assert_eq!(survivors(|rig| _ = rig.trial.roll_back(&mut rig.board)), ["built-in", "old"]);
}

#[test]
fn a_fault_during_an_upload_leaves_a_script_running() {
    for step in 0..30 {
        let mut rig = Rig::with_good(&script("old"));
        rig.board.plan(step, Mishap::Fault(Fault::IO));
        let is_accepted = rig.push(&script("new")).is_ok();
        assert_eq!(rig.who(), if is_accepted { "new" } else { "old" }, "at {step}");
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_happens_only_what_was_accepted_runs(input in vec(prop_oneof![0..16_u8, any::<u8>()], 0..1500)) {
        session::run(&input);
    }

    #[test]
    fn a_file_with_one_byte_changed_is_judged_as_the_protocol_says(
        text in "[a-z\n]{0,300}\n",
        (is_signed, has_key, requires_counter) in any::<(bool, bool, bool)>(),
        scope in prop::option::of((0..3_u64, 0..=ID.len())),
        place in any::<prop::sample::Index>(),
        byte in prop::sample::select(&b"\0\n\r ,01afAFg\xff"[..]),
    ) {
        let mut file = match scope {
            Some((counter, length)) => counted(text.as_bytes(), counter, &ID[..length]),
            None => sealed(text.as_bytes(), is_signed),
        };
        session::check_file(&file, has_key, requires_counter);
        *place.get_mut(&mut file) = byte;
        session::check_file(&file, has_key, requires_counter);
    }
}
