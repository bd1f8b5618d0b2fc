//! What uploads need of a device.

use core::num::NonZeroU8;

use crate::Bulletin;
use crate::seal::{DeviceId, Digest, Signature};
use crate::stored::File;

/// A failure, as a positive error number. Those named here are the same in every C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault(pub NonZeroU8);

impl Fault {
    /// `ENOENT`: there is no such file or script.
    pub const MISSING: Self = Self(NonZeroU8::new(2).unwrap());
    /// `EIO`.
    pub const IO: Self = Self(NonZeroU8::new(5).unwrap());
    /// `EBUSY`: a script is running.
    pub const BUSY: Self = Self(NonZeroU8::new(16).unwrap());
    /// `ENOSPC`.
    pub const FULL: Self = Self(NonZeroU8::new(28).unwrap());
}

/// The result of a call on a device.
pub type Result<T = ()> = core::result::Result<T, Fault>;

/// The volume. Renaming, removing and closing must each be atomic, whenever the power fails.
pub trait Storage {
    /// An open file.
    type Open;

    /// Mounts the volume, unless it is mounted.
    fn mount(&mut self) -> Result;

    /// A file's size in bytes.
    fn size(&mut self, file: File) -> Result<usize>;

    /// Opens a file for reading.
    fn open(&mut self, file: File) -> Result<Self::Open>;

    /// Opens an empty file for writing, in place of any that has that name.
    fn create(&mut self, file: File) -> Result<Self::Open>;

    /// Fills `into` from `offset` on. It is a failure if the file ends first.
    fn read(&mut self, open: &mut Self::Open, offset: usize, into: &mut [u8]) -> Result;

    /// Adds all of `bytes` at the end.
    fn write(&mut self, open: &mut Self::Open, bytes: &[u8]) -> Result;

    /// Closes a file, even if that fails. On success, what was written is durable.
    fn close(&mut self, open: Self::Open) -> Result;

    /// Renames a file, over any other.
    fn rename(&mut self, from: File, to: File) -> Result;

    /// Removes a file, if there is one.
    fn remove(&mut self, file: File) -> Result;
}

/// The hash and the signature of a seal.
pub trait Crypto {
    /// SHA-256. `fill` puts the next bytes in the block that it is lent and says how many, until 0.
    fn sha256(fill: &mut dyn FnMut(&mut [u8]) -> usize) -> Digest;

    /// Whether the firmware has a key, and so takes only what is signed.
    fn has_key(&self) -> bool;

    /// Whether this is the signature of `message` by that key, in ECDSA on P-256 with SHA-256.
    fn verify(&self, message: &[u8], signature: &Signature) -> bool;

    /// What a seal calls this device. It is empty if the device has no id.
    fn id(&self) -> DeviceId;
}

/// The time.
pub trait Clock {
    /// Milliseconds since boot.
    fn now(&self) -> u64;
}

/// A script to start.
#[derive(Clone, Copy)]
pub enum Script<'a> {
    /// An upload, and what errors call it.
    Upload(File, &'a [u8]),
    /// The file at this path of the volume, if there is one.
    Path(&'a [u8]),
    /// The first in the image.
    BuiltIn,
}

/// A bad way for a script to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It did not parse, or threw.
    FailedToStart,
    /// It filled its heap.
    OutOfMemory,
    /// The engine or the runtime met a fault of its own.
    Crashed,
    /// It outlasted the firmware's limit on a turn, or did not feed its watchdog.
    Hung,
    /// It exited with a status other than 0.
    ErrorStatus,
}

/// How the current or latest run is getting on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// It is over.
    pub has_ended: bool,
    /// It has ended, and badly.
    pub failure: Option<Failure>,
    /// For how many milliseconds it has not waited. This is 0 only while it does wait.
    pub busy_time: u32,
    /// It was told to stop from outside the script.
    pub was_stopped: bool,
    /// It has died, and the firmware is going to start it again.
    pub awaits_restart: bool,
}

/// Runs one script at a time, on a thread of its own.
pub trait Runner {
    /// Starts a script, without waiting for it. Fails with [`Fault::BUSY`] while one runs.
    fn start(&mut self, script: Script) -> Result;

    /// Ends any run, and waits for that.
    fn stop(&mut self);

    /// Whether a script has been started and has not ended.
    fn is_running(&self) -> bool;

    /// A number that is different for each run.
    fn run_number(&self) -> u32;

    /// How the current or latest run is getting on.
    fn progress(&self) -> Progress;

    /// Copies as much of its script's name as fits, and says how much.
    fn script_name(&self, room: &mut [u8]) -> usize;

    /// Writes to the error stream.
    fn say(&mut self, text: &[u8]);

    /// The position in the [`RecentOutput`](crate::RecentOutput) of the next byte to be printed.
    fn output_end(&self) -> u32;

    /// Lends the bulletin, with the script held off. `action` never blocks.
    fn with_bulletin<R>(&mut self, action: impl FnOnce(&mut Bulletin) -> R) -> R;

    /// Has [`Trial::judge`](crate::Trial::judge) called soon, and then for as long as it asks.
    fn begin_watch(&mut self);
}

/// The firmware's options. The default is to have them all off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// With a key, a seal of version 1 is refused.
    pub requires_counter: bool,
    /// After so many deaths in a row, a good upload gives way to the script before it. With 0 it
    /// never does, and that script is not kept.
    pub deaths_allowed: u32,
}

impl Policy {
    pub(crate) fn gives_way(self) -> bool {
        self.deaths_allowed > 0
    }
}

/// All of the above, and the firmware's limits.
pub trait Device: Storage + Crypto + Clock + Runner {
    /// The most bytes in an upload.
    const MAX_SIZE: u32;
    /// How long a trial lasts, in milliseconds.
    const TRIAL_TIME: u32;
    /// How long a script on trial may compute without waiting, in milliseconds.
    const HANG_TIME: u32;

    /// Its options.
    fn policy(&self) -> Policy;
}
