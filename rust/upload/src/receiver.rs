//! Stores an upload as it arrives, and checks it once it is whole.

use crate::counter;
use crate::device::{Device, Fault, Result, Storage};
use crate::seal::{Name, Seal};
use crate::stored::{self, File, Problem};

/// Part of an upload.
pub struct Chunk<'a> {
    /// Where in the file it goes.
    pub offset: u32,
    /// The size of the whole file. It counts only at offset 0.
    pub total: u32,
    /// What goes there.
    pub bytes: &'a [u8],
}

/// Why an upload was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// There has been no chunk at offset 0.
    NotBegun,
    /// Its size is 0.
    Empty,
    /// Its size is over [`Device::MAX_SIZE`].
    TooLarge,
    /// A chunk goes beyond its size.
    Overrun,
    /// The volume did not mount.
    NoVolume,
    /// The volume is full.
    Full,
    /// The volume was full, and the upload before the good one has been removed to make room.
    RoomMade,
    /// The volume failed in another way.
    Unwritable,
    /// It does not match its seal.
    Damaged,
    /// Its seal is of another version.
    TooNew,
    /// The firmware has a key, and it has no signature.
    NotSigned,
    /// Its signature is not that key's.
    NotTrusted,
    /// Its seal is of version 1, and the firmware requires a counter.
    NoCounter,
    /// It is signed for another device.
    OtherDevice,
    /// Its counter is not above the device's.
    Replayed,
    /// The device's own counter cannot be read.
    CounterUnreadable,
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        if fault == Fault::FULL { Self::Full } else { Self::Unwritable }
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::Storage(fault) => fault.into(),
            Problem::Damaged => Self::Damaged,
            Problem::TooNew => Self::TooNew,
        }
    }
}

type Verdict = core::result::Result<(), Refusal>;

/// The receiving end of uploads, of which there is one at a time.
pub struct Receiver<S: Storage> {
    open: Option<S::Open>,
    received: u32,
    total: u32,
    /// Kept for a client that missed the answer, and asks again.
    verdict: Verdict,
    /// That of the latest upload that was accepted since boot, or else blank.
    accepted: Seal,
    /// The position where that upload's output begins.
    output_start: Option<u32>,
}

impl<S: Storage> Default for Receiver<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Storage> Receiver<S> {
    /// As it is at boot.
    pub const fn new() -> Self {
        Self {
            open: None,
            received: 0,
            total: 0,
            verdict: Err(Refusal::NotBegun),
            accepted: Seal::BLANK,
            output_start: None,
        }
    }

    /// The name of the latest upload that was accepted since boot, and where its output begins.
    pub fn accepted(&self) -> Option<(Name, u32)> {
        self.output_start.map(|start| (self.accepted.name(), start))
    }

    /// Whether `proof` is that upload's signature. It takes the same time however much is right.
    pub fn is_latest_signature(&self, proof: &[u8]) -> bool {
        let Some(signature) = &self.accepted.signature else {
            return false;
        };
        let differences = signature.iter().zip(proof).map(|(ours, theirs)| ours ^ theirs);
        proof.len() == signature.len()
            && differences.fold(0, |all, one| core::hint::black_box(all | one)) == 0
    }
}

impl<D: Device> Receiver<D> {
    /// Takes a chunk, and gives the offset that should come next. Offset 0 starts afresh, and any
    /// other that is not the expected one is ignored, so a chunk may be sent again.
    ///
    /// After the last, `begin_trial` gets the upload's seal: see [`Trial::begin`](crate::Trial::begin).
    /// Only that needs the trial, which can go on being judged through the slow checks before it.
    pub fn take(
        &mut self,
        device: &mut D,
        chunk: &Chunk,
        begin_trial: impl FnOnce(&mut D, &Seal) -> Result<u32>,
    ) -> core::result::Result<u32, Refusal> {
        if chunk.offset == 0 {
            self.verdict = self.begin(device, chunk.total);
        }
        if self.open.is_some() && chunk.offset == self.received {
            self.verdict = self.append(device, chunk.bytes);
            if self.verdict.is_ok() && self.received == self.total {
                self.verdict = self.finish(device, begin_trial);
            }
        }
        if let Err(refusal) = self.verdict {
            log::warn!("upload refused: {refusal:?}");
            if refusal != Refusal::NoVolume {
                _ = self.close(device);
                _ = device.remove(File::Partial);
            }
            // A script that is only a fallback must never keep a device from being updated.
            if refusal == Refusal::Full
                && device.size(File::Prior).is_ok()
                && device.remove(File::Prior).is_ok()
            {
                self.verdict = Err(Refusal::RoomMade);
            }
        }
        self.verdict.map(|()| self.received)
    }

    #[inline(never)]
    fn close(&mut self, device: &mut D) -> Result {
        self.open.take().map_or(Ok(()), |open| device.close(open))
    }

    fn begin(&mut self, device: &mut D, total: u32) -> Verdict {
        log::info!("receiving an upload of {total} bytes");
        _ = self.close(device);
        (self.received, self.total) = (0, total);
        if total == 0 {
            return Err(Refusal::Empty);
        } else if total > D::MAX_SIZE {
            return Err(Refusal::TooLarge);
        }
        device.mount().map_err(|_| Refusal::NoVolume)?;
        self.open = Some(device.create(File::Partial)?);
        Ok(())
    }

    fn append(&mut self, device: &mut D, bytes: &[u8]) -> Verdict {
        if bytes.len() > (self.total - self.received) as usize {
            return Err(Refusal::Overrun);
        }
        device.write(self.open.as_mut().ok_or(Refusal::NotBegun)?, bytes)?;
        self.received += bytes.len() as u32;
        log::debug!("received {} of {} bytes", self.received, self.total);
        Ok(())
    }

    fn finish(
        &mut self,
        device: &mut D,
        begin_trial: impl FnOnce(&mut D, &Seal) -> Result<u32>,
    ) -> Verdict {
        self.close(device)?;
        // What is checked is what flash holds, and not what was sent to it.
        let mut seal = Seal::BLANK;
        stored::check(device, File::Partial, &mut seal)?;
        if device.has_key() {
            authorize(device, &seal)?;
        }
        self.output_start = Some(begin_trial(device, &seal)?);
        self.accepted = seal;
        Ok(())
    }
}

/// Checks that the holder of the key meant this upload for this device, and that it is new.
fn authorize<D: Device>(device: &mut D, seal: &Seal) -> Verdict {
    let signature = seal.signature.as_ref().ok_or(Refusal::NotSigned)?;
    if !device.verify(&seal.message(), signature) {
        return Err(Refusal::NotTrusted);
    }
    match &seal.scope {
        None if device.policy().requires_counter => Err(Refusal::NoCounter),
        Some(scope) if !scope.device.is_empty() && scope.device != device.id() => {
            Err(Refusal::OtherDevice)
        }
        Some(scope) if scope.counter <= counter::read(device)? => Err(Refusal::Replayed),
        _ => Ok(()),
    }
}
