//! What a platform provides to the core, and the plain types that drivers share.
//!
//! A platform is a singleton, so its traits have no `self`. Nothing here knows about JavaScript.
//! [`Mailbox`] is the one piece with logic: both ports keep one, outside any run of a script.

#![no_std]
#![forbid(unsafe_code)]

pub mod board;
pub mod limits;
mod mailbox;
pub mod posix;
mod resource;

pub use mailbox::{Event, Handle, Mailbox, QueueFull};
pub use resource::{Kind, Resource};

/// A script's bytes, which a driver may read or fill in place.
pub type Bytes = [core::cell::Cell<u8>];

/// Microseconds since boot, on a clock that never goes back.
pub type Micros = u64;

/// A driver's failure, as a positive error number of Zephyr's C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub u8);

impl Errno {
    /// `EIO`: the transfer failed, or nothing acknowledged it.
    pub const IO: Self = Self(5);
    /// `EAGAIN`: there was no answer in time.
    pub const TIMED_OUT: Self = Self(11);
    /// `EBUSY`: the firmware itself is using the device.
    pub const BUSY: Self = Self(16);
    /// `ENODEV`: the device has no driver in this build, or did not start.
    pub const NO_DEVICE: Self = Self(19);
    /// `EINVAL`: the driver refused an argument.
    pub const INVALID: Self = Self(22);
    /// `ENODATA`: there is nothing to read.
    pub const NO_DATA: Self = Self(61);
    /// `ENOTSUP`: the hardware cannot do this.
    pub const UNSUPPORTED: Self = Self(134);
}

/// The result of a driver call.
pub type Result<T = ()> = core::result::Result<T, Errno>;

/// Where text goes. A device has one console for both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// What the script prints.
    Output,
    /// The script's errors and warnings, and all that the runtime says.
    Error,
}

/// Why a run of a script ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Nothing could call back any more. Only where [`Platform::ends_when_idle`].
    Finished,
    /// `stopJS()`, or a request from outside the script.
    Stopped,
    /// `process.exit(code)`.
    Exited(i32),
    /// The main script was missing, did not parse, or threw.
    Failed,
    /// The script heap ran out.
    OutOfMemory,
    /// The runtime or the engine met a fault of its own.
    Crashed,
    /// One turn took longer than it may.
    Hung,
    /// The script did not feed the watchdog, which is about to reset the board.
    Watchdog,
}

impl Outcome {
    /// The exit status of a host build.
    pub fn status(self) -> i32 {
        match self {
            Self::Finished | Self::Stopped => 0,
            Self::Exited(code) => code,
            Self::Failed | Self::OutOfMemory | Self::Crashed | Self::Hung | Self::Watchdog => 1,
        }
    }
}

/// The clock, the console and the one wait of the event loop.
pub trait Platform {
    /// The time now.
    fn now() -> Micros;

    /// Sleeps until an event is queued, a stop is requested or `deadline` has come.
    /// It may return early, and returns at once if any of those is already so.
    fn wait(deadline: Option<Micros>);

    /// Sleeps through any events, for a chip that needs time.
    fn pause(duration: Micros);

    /// Lends the mailbox, with interrupts held off: `action` must be short.
    fn with_mailbox<R>(action: impl FnOnce(&mut Mailbox) -> R) -> R;

    /// Writes UTF-8 text. It must be visible by the end of its line.
    fn write(stream: Stream, text: &[u8]);

    /// Script code has been running for a while. A simulated clock takes this as time passing.
    fn script_is_busy();

    /// Whether something outside the script wants it stopped.
    fn stop_requested() -> bool;

    /// Whether a script ends once nothing can call it back. Otherwise it idles.
    fn ends_when_idle() -> bool;

    /// Ends the run from wherever it is, without unwinding, and releases its handles.
    fn abandon(outcome: Outcome) -> !;
}
