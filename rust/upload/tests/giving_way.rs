//! A kept upload that keeps dying, and the script before it.

mod common;

use std::collections::BTreeSet;

use common::*;
use gust_upload::Refusal;
use gust_upload::device::{Failure, Fault, Policy};
use gust_upload::stored::File;

const DEATHS: u32 = 3;

fn install(rig: &mut Rig, who: &str) {
    rig.push(&script(who)).unwrap();
    rig.confirm();
}

fn having_kept(scripts: &[&str]) -> Rig {
    let policy = Policy { deaths_allowed: DEATHS, ..Policy::default() };
    let mut rig = Rig::boot(Board { policy, ..Board::default() });
    scripts.iter().for_each(|who| install(&mut rig, who));
    rig
}

#[test]
fn it_is_restarted_until_it_has_died_too_often_and_then_is_gone() {
    let mut rig = having_kept(&["oldest", "old", "new"]);
    for (dying, next) in [("new", "old"), ("old", "built-in")] {
        for deaths in 1..=DEATHS {
            assert_eq!(rig.who(), dying);
            rig.die(deaths);
        }
        for _ in ["now", "after a reset"] {
            let reason = format!("{} kept dying", name_of(&script(dying)));
            assert_eq!((rig.who(), rig.reason()), (next, reason));
            rig.reset();
        }
    }
}

#[test]
fn without_the_option_it_is_restarted_for_ever_and_nothing_more_is_stored() {
    let mut rig = Rig::with_good(&script("old"));
    install(&mut rig, "new");
    rig.pass(TRIAL_TIME);
    rig.die(1000);
    assert_eq!((rig.who(), rig.files()), ("new", vec![File::Good]));
}

#[test]
fn a_script_that_is_pushed_twice_is_not_its_own_fallback() {
    let mut rig = having_kept(&["old", "new", "new"]);
    rig.die(DEATHS);
    assert_eq!(rig.who(), "old");
}

#[test]
fn the_script_before_it_may_be_the_one_that_js_boot_named() {
    let mut rig = having_kept(&["old"]);
    rig.board.files.insert(File::Boot, USERS_FILE.into());
    install(&mut rig, "new");
    rig.die(DEATHS);
    rig.reset();
    assert_eq!(rig.who(), "chosen");
    // Its deaths are not held against the good upload.
    rig.pass(TRIAL_TIME);
    rig.die(DEATHS);
    assert_eq!((rig.who(), &rig.board.files[&File::Good]), ("chosen", &script("old")));
}

#[test]
fn one_that_does_not_start_gives_way_until_the_next_boot_and_is_never_a_fallback() {
    let mut rig = having_kept(&["old", "new"]);
    for _ in 0..2 {
        rig.reset();
        assert_eq!(rig.who(), "new");
        rig.end(Some(Failure::FailedToStart));
        assert_eq!(rig.who(), "old");
    }
    install(&mut rig, "newer");
    rig.die(DEATHS);
    assert_eq!(rig.who(), "old");
}

#[test]
fn damage_and_a_rollback_on_request_lead_there_too() {
    let mut rig = having_kept(&["old", "new"]);
    rig.board.files.get_mut(&File::Good).unwrap()[0] = b'N';
    rig.reset();
    assert_eq!(rig.who(), "old");

    let mut rig = having_kept(&["old", "new"]);
    rig.trial.roll_back(&mut rig.board).unwrap();
    assert_eq!((rig.who(), rig.files()), ("old", vec![File::Good, File::Reason]));
}

#[test]
fn the_fallback_makes_room_for_an_upload() {
    let mut rig = having_kept(&["old", "new"]);
    rig.board.capacity = Some(2 * script("two").len() + 10);
    assert_eq!((rig.push(&script("two")), rig.who()), (Err(Refusal::RoomMade), "new"));
    install(&mut rig, "two");
    rig.die(DEATHS);
    assert_eq!(rig.who(), "new");
}

#[test]
fn no_mishap_loses_both_scripts() {
    let keeping: fn(&mut Rig) = |rig| {
        _ = rig.push(&script("newer"));
        rig.confirm();
    };
    for (story, expected) in [(keeping, ["new", "newer"]), (|rig| rig.die(DEATHS), ["new", "old"])]
    {
        let mut survivors = BTreeSet::new();
        for mishap in [Mishap::PowerCut, Mishap::Fault(Fault::IO)] {
            for step in 0..60 {
                let mut rig = having_kept(&["old", "new"]);
                rig.board.plan(step, mishap);
                story(&mut rig);
                rig.reset();
                survivors.insert(rig.who().to_owned());
            }
        }
        assert_eq!(Vec::from_iter(survivors), expected);
    }
}
