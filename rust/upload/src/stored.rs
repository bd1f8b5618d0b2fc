//! Gust's own files on the volume.
//!
//! The state of an upload is the name of its file, and each change of state is one rename or one
//! removal. So there is no record that a power cut could leave at odds with the files.

use crate::device::{Crypto, Fault, Result, Storage};
use crate::seal::{self, Flaw, Seal};

/// The most bytes in a path that a script can name.
pub const LONGEST_PATH: usize = 127;

/// One of those files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum File {
    /// An upload that is arriving.
    Partial,
    /// The upload on trial.
    Trial,
    /// The last good upload.
    Good,
    /// The reason for the last rollback.
    Reason,
    /// The path that `js boot` was given.
    Boot,
    /// The highest counter of any upload that was accepted.
    Counter,
    /// The good upload before the last.
    Prior,
    /// What `js boot` had been given when the last was kept.
    PriorBoot,
}

impl File {
    /// Every one, in order.
    pub const ALL: [Self; 8] = [
        Self::Partial,
        Self::Trial,
        Self::Good,
        Self::Reason,
        Self::Boot,
        Self::Counter,
        Self::Prior,
        Self::PriorBoot,
    ];

    /// Its name in the root. That has the layout's version, so that another layout can lie beside it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Partial => ".gust.v1.part",
            Self::Trial => ".gust.v1.trial",
            Self::Good => ".gust.v1.good",
            Self::Reason => ".gust.v1.reason",
            Self::Boot => ".gust.v1.boot",
            Self::Counter => ".gust.v1.count",
            Self::Prior => ".gust.v1.prior",
            Self::PriorBoot => ".gust.v1.pboot",
        }
    }
}

/// Why a stored upload cannot be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// It could not be read.
    Storage(Fault),
    /// It does not match its seal.
    Damaged,
    /// Its seal is of another version.
    TooNew,
}

impl Problem {
    /// There is no such file.
    pub const MISSING: Self = Self::Storage(Fault::MISSING);
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        Self::Storage(fault)
    }
}

/// Reads an upload into a blank `seal`, and checks its hash. One with no seal gets the hash of all of it.
#[inline(never)]
pub fn check<D: Storage + Crypto>(
    device: &mut D,
    file: File,
    seal: &mut Seal,
) -> core::result::Result<(), Problem> {
    let size = device.size(file)?;
    let mut open = device.open(file)?;
    let verdict = read_seal(device, &mut open, size, seal).and_then(|seal_length| {
        let digest = hash(device, &mut open, size - seal_length)?;
        if seal_length == 0 {
            seal.digest = digest;
        }
        if seal.digest == digest { Ok(()) } else { Err(Problem::Damaged) }
    });
    _ = device.close(open);
    verdict
}

/// Not inlined, so that the tail and the hash's state are never on the stack together.
#[inline(never)]
fn read_seal<S: Storage>(
    storage: &mut S,
    open: &mut S::Open,
    size: usize,
    seal: &mut Seal,
) -> core::result::Result<usize, Problem> {
    let mut tail = [0; 1 + seal::LONGEST];
    let tail = &mut tail[..size.min(1 + seal::LONGEST)];
    storage.read(open, size - tail.len(), tail)?;
    seal.parse(tail).map_err(|flaw| match flaw {
        Flaw::UnknownVersion => Problem::TooNew,
        Flaw::Malformed => Problem::Damaged,
    })
}

fn hash<D: Storage + Crypto>(
    device: &mut D,
    open: &mut D::Open,
    size: usize,
) -> Result<seal::Digest> {
    let (mut offset, mut result) = (0, Ok(()));
    let digest = D::sha256(&mut |block| {
        let count = block.len().min(size - offset);
        result = device.read(open, offset, &mut block[..count]);
        offset += count;
        if result.is_ok() { count } else { 0 }
    });
    result.map(|()| digest)
}

/// Reads as much of a line of text as fits in `room`. A file that cannot be read is empty.
#[inline(never)]
pub fn read_text<'a, S: Storage>(storage: &mut S, file: File, room: &'a mut [u8]) -> &'a [u8] {
    let mut read = || -> Result<usize> {
        let length = storage.size(file)?.min(room.len());
        let mut open = storage.open(file)?;
        let result = storage.read(&mut open, 0, &mut room[..length]);
        _ = storage.close(open);
        result.map(|()| length)
    };
    let length = read().unwrap_or(0);
    let length = room.iter().take(length).take_while(|&&byte| byte != 0).count();
    room.get(..length).unwrap_or_default()
}

/// Replaces a file's contents. If the power fails, it has the old ones, or is empty.
#[inline(never)]
pub fn write_text<S: Storage>(storage: &mut S, file: File, text: &[u8]) -> Result {
    let mut open = storage.create(file)?;
    let written = storage.write(&mut open, text);
    let closed = storage.close(open);
    written.and(closed)
}

/// Says whether it was renamed. Zephyr would log an error for a file that is missing.
#[inline(never)]
pub fn rename_if_there<S: Storage>(storage: &mut S, from: File, to: File) -> bool {
    storage.size(from).is_ok() && storage.rename(from, to).is_ok()
}

/// Calls `start` with the path that `js boot` named, if there is one.
#[inline(never)]
pub fn start_boot_script<S: Storage>(
    storage: &mut S,
    start: impl FnOnce(&mut S, &[u8]) -> Result,
) -> Result {
    storage.mount()?;
    match read_text(storage, File::Boot, &mut [0; LONGEST_PATH]) {
        [] => Err(Fault::MISSING),
        path => start(storage, path),
    }
}
