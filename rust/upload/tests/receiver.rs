//! What is accepted and what is refused, chunk by chunk.

mod common;

use common::*;
use gust_upload::Refusal;
use gust_upload::stored::File;

#[test]
fn chunks_may_be_repeated_or_early() {
    let (mut rig, upload) = (Rig::blank(), script("new"));
    let size = upload.len();
    let sent = [0..10, 10..20, 10..20, 30..40, 20..size, 20..size]
        .map(|range| rig.send(range.start as u32, size, &upload[range]).unwrap() as usize);
    assert_eq!(sent, [10, 20, 20, 20, size, size]);
    assert_eq!((rig.who(), rig.board.run_number), ("new", 2));
}

#[test]
fn offset_0_starts_afresh() {
    let mut rig = Rig::blank();
    rig.send(0, 100, b"abandoned").unwrap();
    rig.push(&script("new")).unwrap();
    assert_eq!((&rig.board.text, rig.board.open_files), (&script("new"), 0));
}

#[test]
fn a_refusal_is_repeated_and_leaves_the_script_and_the_volume_alone() {
    for (offset, total, refusal) in [
        (5, 9, Refusal::NotBegun),
        (0, 0, Refusal::Empty),
        (0, 2049, Refusal::TooLarge),
        (0, 3, Refusal::Overrun),
    ] {
        let mut rig = Rig::with_good(&script("old"));
        assert_eq!(rig.send(offset, total, b"1234"), Err(refusal));
        assert_eq!(rig.send(4, total, b"5"), Err(refusal));
        assert_eq!((rig.who(), rig.files(), rig.board.open_files), ("old", vec![File::Good], 0));
    }
}

#[test]
fn the_largest_upload_is_accepted() {
    assert_eq!(Rig::blank().push(&[b';'; 2048]), Ok(()));
}

#[test]
fn a_full_volume_gets_its_room_back() {
    let mut rig = Rig::with_good(&script("old"));
    rig.board.capacity = Some(600);
    assert_eq!(rig.push(&script("new")), Err(Refusal::Full));
    assert_eq!((rig.who(), rig.files()), ("old", vec![File::Good]));
}

#[test]
fn a_volume_that_does_not_mount_is_not_touched() {
    let mut rig = Rig::boot(Board { is_unmountable: true, ..Board::default() });
    assert_eq!(rig.push(&script("new")), Err(Refusal::NoVolume));
    assert_eq!(rig.board.console, b"gust: the volume did not mount, so there are no uploads\n");
    assert_eq!((rig.who(), rig.board.steps), ("built-in", 0));
}

#[test]
fn a_wrong_seal_is_refused() {
    let good = String::from_utf8(sealed(b"text\n", false)).unwrap();
    for (upload, refusal) in [
        (good.replace("text", "next"), Refusal::Damaged),
        (good.replace("=1,", "=1,0"), Refusal::Damaged),
        (good.trim_end().into(), Refusal::Damaged),
        (good.replace('\n', "\r\n"), Refusal::Damaged),
        (good.replace("=1,", "=3,"), Refusal::TooNew),
        (good.replace("=1,", "=11,"), Refusal::TooNew),
    ] {
        assert_eq!(Rig::blank().push(upload.as_bytes()), Err(refusal), "{upload}");
    }
}

#[test]
fn a_file_with_no_seal_is_named_by_the_hash_of_all_of_it() {
    let mut rig = Rig::blank();
    rig.push(b"abc").unwrap();
    assert_eq!(rig.board.name, b"upload-ba7816bf.js");
}

#[test]
fn with_a_key_only_its_signature_of_that_text_will_do() {
    let mut rig = Rig::boot(Board { has_key: true, ..Board::default() });
    let (good, other) = (sealed(b"good\n", true), sealed(b"evil\n", true));
    let cut = good.len() - 129;
    assert_eq!(rig.push(b"plain"), Err(Refusal::NotSigned));
    assert_eq!(rig.push(&sealed(b"good\n", false)), Err(Refusal::NotSigned));
    assert_eq!(rig.push(&[&good[..], b"more\n"].concat()), Err(Refusal::NotSigned));
    assert_eq!(rig.push(&[&other[..cut], &good[cut..]].concat()), Err(Refusal::NotTrusted));
    assert_eq!((rig.who(), rig.receiver.accepted()), ("built-in", None));
    assert_eq!((rig.push(&good), rig.who()), (Ok(()), "good"));
}

#[test]
fn the_proof_is_the_whole_signature_of_the_latest_upload_that_was_accepted() {
    let mut rig = Rig::blank();
    assert!(!rig.receiver.is_latest_signature(&[0; 64]));
    let upload = sealed(b"good\n", true);
    let mut proof = [0; 64];
    hex::decode_to_slice(&upload[upload.len() - 129..][..128], &mut proof).unwrap();

    rig.board.console.extend(b"earlier");
    rig.push(&upload).unwrap();
    rig.push(b"\n//# gustUpload=3\n").unwrap_err();
    assert_eq!(rig.receiver.accepted(), Some((name_of(&upload).as_bytes().try_into().unwrap(), 7)));
    assert!(rig.receiver.is_latest_signature(&proof));
    for wrong in [&[][..], &proof[..63], &[&proof[..], &[0]].concat(), &[0; 64]] {
        assert!(!rig.receiver.is_latest_signature(wrong));
    }
    rig.push(&script("unsigned")).unwrap();
    assert!(!rig.receiver.is_latest_signature(&proof));
}
