//! Script uploads, as `docs/upload-protocol.md` describes them.
//!
//! - [`seal`] reads and writes the last line of an upload. The device and `gust push` share it.
//! - [`Receiver`] stores chunks as they arrive, and checks the whole.
//! - [`counter`] keeps a signed upload from being accepted twice.
//! - [`Trial`] starts what was accepted, and keeps it or rolls it back.
//! - [`stored`] names the files in which all of that outlasts a reset.
//! - [`RecentOutput`] keeps what scripts print, for the sender to fetch.
//!
//! Flash, cryptography, the clock and the running of scripts are behind the traits of [`device`].
//! No input makes any of this panic. Nothing allocates, since a device's heaps belong to the very
//! script that an upload replaces.

#![no_std]
#![forbid(unsafe_code)]

mod bulletin;
pub mod counter;
pub mod device;
mod output;
mod receiver;
mod rollback;
pub mod seal;
pub mod stored;
mod succession;
mod trial;

pub use bulletin::{Bulletin, LONGEST_REASON};
pub use output::RecentOutput;
pub use receiver::{Chunk, Receiver, Refusal};
pub use succession::count_deaths;
pub use trial::Trial;

/// Bytes of text with a limit. They need not be UTF-8, as the limit may fall within a character.
pub type Text<const LIMIT: usize, Length = u8> = heapless::Vec<u8, LIMIT, Length>;

/// Adds as much of `more` as fits.
#[inline(never)]
pub fn append(text: &mut heapless::VecView<u8, u8>, more: &[u8]) {
    for &byte in more {
        _ = text.push(byte);
    }
}
