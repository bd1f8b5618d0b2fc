//! Why a script no longer runs, and the record of that.

use crate::device::{Device, Failure, Runner};
use crate::stored::{self, File};
use crate::{LONGEST_REASON, Text, append};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    Ended(Failure),
    /// The bulletin has the error, as it does for the next.
    StartError,
    LaterError,
    KeptDying,
    Hung,
    Stopped,
    Removed,
    NotStored,
    Damaged,
    Reset,
}

impl Cause {
    fn words(self) -> &'static str {
        match self {
            Self::Ended(Failure::FailedToStart) => " failed to start",
            Self::Ended(Failure::OutOfMemory) => " ran out of memory",
            Self::Ended(Failure::Crashed) => " crashed",
            Self::Ended(Failure::Hung) => " hung",
            Self::Ended(Failure::ErrorStatus) => " exited with an error status",
            Self::Stopped => " was stopped during its trial",
            Self::StartError => " failed to start: ",
            Self::LaterError => " failed its trial: ",
            Self::KeptDying => " kept dying",
            Self::Hung => " hung: it was busy for more than ",
            Self::Removed => " was removed on request",
            Self::NotStored => " could not be stored",
            Self::Damaged => " is damaged",
            Self::Reset => " was on trial when the device reset",
        }
    }
}

/// Records and announces why `name` no longer runs, and removes `file`.
#[inline(never)]
pub(crate) fn give_up<D: Device>(device: &mut D, name: &[u8], cause: Cause, file: Option<File>) {
    let mut reason = Text::<LONGEST_REASON>::new();
    append(&mut reason, name);
    append(&mut reason, cause.words().as_bytes());
    if cause == Cause::Hung {
        append_number(&mut reason, D::HANG_TIME);
        append(&mut reason, b" ms");
    }
    let is_as_before = device.with_bulletin(|bulletin| {
        if matches!(cause, Cause::StartError | Cause::LaterError) {
            append(&mut reason, &bulletin.error);
        }
        if reason.last() == Some(&b' ') {
            reason.pop();
        }
        bulletin.reason == reason
    });

    // A script that fails at every boot must not wear the flash out.
    let is_stored = is_as_before || stored::write_text(device, File::Reason, &reason).is_ok();
    if file.is_some_and(|file| device.remove(file).is_ok()) && !is_stored {
        // The volume may have been full until now.
        _ = stored::write_text(device, File::Reason, &reason);
    }
    set_reason(device, &reason);
    log::warn!("gave up: {}", reason.escape_ascii());
    announce(device, "rolled back: ", &reason);
}

#[inline(never)]
pub(crate) fn set_reason(runner: &mut impl Runner, reason: &[u8]) {
    runner.with_bulletin(|bulletin| {
        bulletin.reason.clear();
        append(&mut bulletin.reason, reason);
    });
}

/// Writes one line to the console. `gust push` knows these lines by their start.
#[inline(never)]
pub(crate) fn announce(runner: &mut impl Runner, start: &str, rest: &[u8]) {
    runner.say(b"gust: ");
    runner.say(start.as_bytes());
    runner.say(rest);
    runner.say(b"\n");
}

fn append_number(text: &mut Text<LONGEST_REASON>, number: u32) {
    if number >= 10 {
        append_number(text, number / 10);
    }
    append(text, &[b'0' + (number % 10) as u8]);
}
