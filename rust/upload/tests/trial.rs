//! Each way that a trial ends, and what then runs.

mod common;

use common::*;
use gust_upload::device::{Failure, Fault, Runner, Script};
use gust_upload::stored::File;

fn on_trial() -> Rig {
    let mut rig = Rig::with_good(&script("old"));
    rig.push(&script("new")).unwrap();
    assert!(rig.board.bulletin.is_on_trial());
    rig
}

#[track_caller]
fn assert_kept(mut rig: Rig) {
    let said = format!("gust: kept {}\n", name_of(&script("new")));
    assert_eq!(rig.board.console, said.as_bytes());
    assert!(!rig.board.bulletin.is_on_trial());
    rig.reset();
    assert_eq!((rig.who(), rig.files()), ("new", vec![File::Good]));
}

#[track_caller]
fn assert_rolled_back(mut rig: Rig, cause: &str) {
    let reason = format!("{} {cause}", name_of(&script("new")));
    assert_eq!(
        String::from_utf8_lossy(&rig.board.console),
        format!("gust: rolled back: {reason}\n")
    );
    for _ in ["now", "after a reset"] {
        assert_eq!((rig.who(), rig.reason()), ("old", reason.clone()));
        assert_eq!(rig.files(), [File::Good, File::Reason]);
        rig.reset();
    }
}

fn report_uncaught(rig: &mut Rig, parts: &[&str]) {
    rig.board.bulletin.note_uncaught(false);
    parts.iter().for_each(|part| rig.board.bulletin.note_error_output(part.as_bytes()));
}

#[test]
fn it_is_kept_once_its_time_is_up_and_then_nothing_polls() {
    let mut rig = on_trial();
    rig.pass(TRIAL_TIME - 1);
    assert_eq!(rig.trial.time_left(&mut rig.board), Some(1));
    rig.pass(1);
    assert_eq!(rig.trial.time_left(&mut rig.board), None);
    rig.pass(20);
    assert!(!rig.board.is_watched);
    assert_kept(rig);
}

#[test]
fn it_is_kept_if_it_confirms_itself_or_ends_well() {
    for act in [Rig::confirm, |rig: &mut Rig| rig.end(None)] {
        let mut rig = on_trial();
        act(&mut rig);
        assert_kept(rig);
    }
}

#[test]
fn a_confirmation_from_before_the_upload_does_not_count() {
    let mut rig = Rig::blank();
    rig.confirm();
    rig.push(&script("new")).unwrap();
    assert_eq!(rig.trial.time_left(&mut rig.board), Some(10_000));
}

#[test]
fn it_is_rolled_back_if_it_ends_badly() {
    for (failure, cause) in [
        (Failure::FailedToStart, "failed to start"),
        (Failure::OutOfMemory, "ran out of memory"),
        (Failure::Crashed, "crashed"),
        (Failure::ErrorStatus, "exited with an error status"),
    ] {
        let mut rig = on_trial();
        rig.end(Some(failure));
        assert_rolled_back(rig, cause);
    }
}

#[test]
fn a_turn_that_began_within_the_trial_must_end_or_hang() {
    let busy_beyond_the_deadline = || {
        let mut rig = on_trial();
        rig.board.progress.busy_time = 5000;
        rig.pass(TRIAL_TIME + 4000);
        assert_eq!(rig.trial.time_left(&mut rig.board), Some(0));
        rig
    };
    let mut rig = busy_beyond_the_deadline();
    rig.board.progress.busy_time = 0;
    rig.pass(1);
    assert_kept(rig);

    let mut rig = busy_beyond_the_deadline();
    rig.board.progress.busy_time += 1;
    rig.pass(1);
    assert_rolled_back(rig, "hung: it was busy for more than 5000 ms");
}

#[test]
fn the_first_error_at_its_start_is_the_reason_once_it_has_been_printed() {
    let mut rig = on_trial();
    rig.board.progress.busy_time = 1;
    report_uncaught(&mut rig, &["Uncaught ", "Error:\tno\n    at f (a.js:1)\n", "    at a.js:2\n"]);
    report_uncaught(&mut rig, &["Uncaught 2\n"]);
    rig.pass(20);
    assert_eq!(rig.who(), "new");
    rig.board.progress.busy_time = 0;
    rig.pass(20);
    assert_rolled_back(rig, "failed to start: Uncaught Error: no at f (a.js:1)");
}

#[test]
fn a_later_error_that_is_reported_fails_it_whatever_it_does_next() {
    let mut rig = on_trial();
    rig.board.bulletin.note_uncaught(true);
    rig.board.bulletin.note_error_output(b"Uncaught 1\n");
    rig.board.progress.busy_time = 1;
    rig.confirm();
    rig.pass(TRIAL_TIME + 1);
    assert_rolled_back(rig, "failed its trial: Uncaught 1");
}

#[test]
fn an_error_after_it_has_confirmed_itself_does_not() {
    let mut rig = on_trial();
    rig.board.bulletin.confirm();
    rig.board.bulletin.note_uncaught(true);
    rig.pass(20);
    assert_kept(rig);
}

#[test]
fn a_long_error_is_cut() {
    let mut rig = on_trial();
    report_uncaught(&mut rig, &[&"e".repeat(999)]);
    rig.end(Some(Failure::FailedToStart));
    assert_rolled_back(rig, &format!("failed to start: {}", "e".repeat(151)));
}

#[test]
fn a_reset_or_a_request_rolls_it_back() {
    let mut rig = on_trial();
    rig.reset();
    assert_rolled_back(rig, "was on trial when the device reset");

    let mut rig = on_trial();
    rig.trial.roll_back(&mut rig.board).unwrap();
    assert_rolled_back(rig, "was removed on request");
}

#[test]
fn it_is_rolled_back_if_it_cannot_be_renamed() {
    let mut rig = on_trial();
    rig.board.plan(0, Mishap::Fault(Fault::IO));
    rig.confirm();
    assert_rolled_back(rig, "could not be stored");
}

#[test]
fn whoever_stops_it_decides_what_runs_next() {
    for (next, who) in [(None, ""), (Some(Script::Path(USERS_FILE)), "chosen")] {
        let mut rig = on_trial();
        rig.board.stop();
        next.inspect(|script| rig.board.start(*script).unwrap());
        rig.pass(20);
        assert_eq!((rig.who(), rig.files()), (who, vec![File::Good, File::Reason]));
        assert!(rig.reason().ends_with(".js was stopped during its trial"));
    }
}

#[test]
fn another_upload_does_not_make_it_good() {
    let mut rig = on_trial();
    rig.push(&script("newer")).unwrap();
    rig.end(Some(Failure::Crashed));
    assert_eq!(rig.who(), "old");
}

#[test]
fn an_upload_clears_the_reason_and_gets_past_a_repl() {
    let mut rig = on_trial();
    rig.end(Some(Failure::Crashed));
    rig.board.intrusions = 2;
    rig.push(&script("newer")).unwrap();
    assert_eq!((rig.who(), &*rig.reason()), ("newer", ""));
    assert_eq!(rig.files(), [File::Trial, File::Good]);
}

#[test]
fn on_a_full_volume_the_reason_takes_the_uploads_room() {
    let mut rig = on_trial();
    rig.board.capacity = Some(2 * script("new").len());
    rig.end(Some(Failure::Crashed));
    assert_rolled_back(rig, "crashed");
}

#[test]
fn each_script_gives_way_to_the_next_and_is_not_removed() {
    let mut rig = Rig::with_good(&script("old"));
    rig.board.files.insert(File::Boot, USERS_FILE.into());
    rig.push(&script("new")).unwrap();
    for next in ["chosen", "old", "built-in", ""] {
        rig.end(Some(Failure::Crashed));
        assert_eq!(rig.who(), next);
    }
    assert_eq!(rig.files(), [File::Good, File::Reason, File::Boot]);
}

#[test]
fn keeping_an_upload_undoes_js_boot() {
    let mut rig = on_trial();
    rig.board.files.insert(File::Boot, USERS_FILE.into());
    rig.confirm();
    assert_kept(rig);
}

#[test]
fn a_good_script_may_compute_and_is_left_alone_after_the_trial_time() {
    let mut rig = Rig::with_good(&script("old"));
    rig.board.progress.busy_time = 9000;
    rig.pass(9000);
    assert_eq!(rig.who(), "old");
    rig.pass(1000);
    rig.end(Some(Failure::Crashed));
    assert_eq!((rig.who(), &*rig.reason()), ("", ""));
}

#[test]
fn a_damaged_script_is_not_run_and_does_not_wear_the_flash() {
    let mut damaged = script("old");
    damaged[0] = b'c';
    let mut rig = Rig::with_good(&damaged);
    for writes in [1, 0] {
        assert_eq!((rig.who(), rig.board.writes), ("built-in", writes));
        assert_eq!(rig.reason(), format!("{} is damaged", name_of(&damaged)));
        rig.reset();
    }
}

#[test]
fn the_good_upload_can_be_removed_once() {
    let mut rig = Rig::with_good(&script("old"));
    assert_eq!(rig.trial.start_stored(&mut rig.board), Err(Fault::BUSY));
    assert_eq!(rig.trial.roll_back(&mut rig.board), Ok(()));
    assert_eq!((rig.who(), rig.files()), ("built-in", vec![File::Reason]));
    assert_eq!(rig.trial.roll_back(&mut rig.board), Err(Fault::MISSING));
}
