//! The highest counter of any upload that has gone on trial. Nothing lowers it.

use crate::Refusal;
use crate::device::{Fault, Result, Storage};
use crate::seal::{hex, take_hex};
use crate::stored::{self, File};

const DIGITS: usize = 2 * size_of::<u64>();

/// It is 0 before the first. One that cannot be read is never taken for that, which would let old
/// uploads in again.
#[inline(never)]
pub fn read<S: Storage>(storage: &mut S) -> core::result::Result<u64, Refusal> {
    storage.mount().map_err(|_| Refusal::NoVolume)?;
    if storage.size(File::Counter) == Err(Fault::MISSING) {
        return Ok(0);
    }
    let (mut room, mut bytes) = ([0; DIGITS + 1], [0; size_of::<u64>()]);
    match take_hex(stored::read_text(storage, File::Counter, &mut room), &mut bytes) {
        Some([]) => Ok(u64::from_be_bytes(bytes)),
        _ => Err(Refusal::CounterUnreadable),
    }
}

/// Whenever the power fails, it has the old value or the new. No upload may be arriving.
#[inline(never)]
pub(crate) fn write<S: Storage>(storage: &mut S, counter: u64) -> Result {
    stored::write_text(storage, File::Partial, counter.to_be_bytes().map(hex).as_flattened())?;
    storage.rename(File::Partial, File::Counter)
}
