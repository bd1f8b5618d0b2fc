//! A device in memory, whose flash can fail or lose power at any step. The fuzzer uses it too.

#![allow(dead_code, reason = "each test uses a part")]

mod board;
mod protocol;
pub mod session;

pub use board::*;
use gust_upload::device::{Failure, Progress};
use gust_upload::seal::{DeviceId, Scope, Seal};
use gust_upload::stored::File;
use gust_upload::{Chunk, Receiver, Refusal, Trial};
use sha2::{Digest, Sha256};

pub fn sealed(text: &[u8], is_signed: bool) -> Vec<u8> {
    sealed_in(text, None, is_signed)
}

/// With a seal of version 2.
pub fn counted(text: &[u8], counter: u64, device: &[u8]) -> Vec<u8> {
    sealed_in(text, Some(Scope { counter, device: DeviceId::from_slice(device).unwrap() }), true)
}

fn sealed_in(text: &[u8], scope: Option<Scope>, is_signed: bool) -> Vec<u8> {
    let mut seal = Seal { digest: Sha256::digest(text).into(), scope, signature: None };
    seal.signature = is_signed.then(|| signature_of(&seal.message()));
    [text, &seal.line()].concat()
}

/// A script whose text starts with `who`, and is several blocks long.
pub fn script(who: &str) -> Vec<u8> {
    sealed(format!("{who}\n{}\n", "x".repeat(300)).as_bytes(), false)
}

pub fn name_of(upload: &[u8]) -> String {
    let line = upload.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap();
    format!("upload-{}.js", String::from_utf8_lossy(&line[17..25]))
}

/// The board, and all that is in its RAM.
pub struct Rig {
    pub board: Board,
    pub receiver: Receiver<Board>,
    pub trial: Trial,
}

impl Rig {
    pub fn boot(board: Board) -> Self {
        let mut rig = Self { board, receiver: Receiver::new(), trial: Trial::new() };
        Trial::recover(&mut rig.board);
        rig.trial.start_stored(&mut rig.board).unwrap();
        rig
    }

    pub fn blank() -> Self {
        Self::boot(Board::default())
    }

    /// One that has booted with this as its last good upload.
    pub fn with_good(upload: &[u8]) -> Self {
        Self::boot(Board::with_files([(File::Good, upload.to_vec())].into()))
    }

    pub fn reset(&mut self) {
        *self = Self::boot(self.board.after_reset());
    }

    pub fn send(&mut self, offset: u32, total: usize, bytes: &[u8]) -> Result<u32, Refusal> {
        let chunk = Chunk { offset, total: total as u32, bytes };
        self.receiver.take(&mut self.board, &chunk, |board, seal| self.trial.begin(board, seal))
    }

    pub fn push(&mut self, upload: &[u8]) -> Result<(), Refusal> {
        let mut offset = 0;
        for bytes in upload.chunks(150) {
            offset = self.send(offset, upload.len(), bytes)?;
        }
        assert_eq!(offset as usize, upload.len());
        Ok(())
    }

    /// Lets time pass, and judges as the trial's thread does: only while it has been asked to.
    pub fn pass(&mut self, millis: u64) {
        self.board.time += millis;
        if self.board.is_watched {
            self.board.is_watched = self.trial.judge(&mut self.board);
        }
    }

    pub fn confirm(&mut self) {
        self.board.bulletin.confirm();
        self.board.is_watched = true;
        self.pass(0);
    }

    pub fn end(&mut self, failure: Option<Failure>) {
        self.board.progress = Progress { has_ended: true, failure, ..self.board.progress };
        self.pass(0);
    }

    /// The script dies for the nth time in a row, and is restarted unless the trial starts another.
    pub fn die(&mut self, deaths: u32) {
        let (name, run) = (self.board.name.clone(), self.board.run_number);
        self.board.progress.awaits_restart = true;
        self.end(Some(Failure::OutOfMemory));
        self.trial.consider_restart(&mut self.board, &name, deaths);
        if self.board.run_number == run && self.board.progress.awaits_restart {
            self.board.begin_run(&name, self.board.text.clone(), self.board.upload);
        }
    }

    /// What the volume has as the counter, by `docs/upload-protocol.md`.
    pub fn counter(&self) -> u64 {
        let digits = self.board.files.get(&File::Counter);
        digits.map_or(0, |digits| u64::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap())
    }

    /// The first line of the script that runs, or nothing if none does.
    pub fn who(&self) -> &str {
        let line = self.board.text.split(|&byte| byte == b'\n').next().unwrap();
        if self.board.progress.has_ended { "" } else { str::from_utf8(line).unwrap() }
    }

    pub fn reason(&self) -> String {
        String::from_utf8_lossy(self.board.bulletin.last_reason()).into_owned()
    }

    pub fn files(&self) -> Vec<File> {
        self.board.files.keys().copied().collect()
    }
}
