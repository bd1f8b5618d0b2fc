//! The last few endings. The same bytes lie in memory that outlasts a reset, and in a file.

use super::ending::{ENDING_SIZE, Ending};

/// How many endings are kept. The oldest makes way for a new one.
pub const KEPT_ENDINGS: usize = 4;
/// The bytes in a record.
pub const RECORD_SIZE: usize = HEADER_SIZE + KEPT_ENDINGS * ENDING_SIZE;

pub(super) const HEADER_SIZE: usize = 8;
/// Its last byte is the version.
pub(super) const MAGIC: [u8; 4] = *b"End\x01";
/// The writes of flash that have been made, and not yet made up for by time.
pub(super) const DEBT: usize = 4;
/// Whether the file's endings are among these.
pub(super) const IS_MERGED: usize = 5;

/// A header, and the endings from the latest on.
pub struct Record<'a>(pub &'a mut [u8; RECORD_SIZE]);

impl Record<'_> {
    fn slots(&mut self) -> &mut [[u8; ENDING_SIZE]] {
        self.0[HEADER_SIZE..].as_chunks_mut().0
    }

    #[inline(never)]
    fn slot(&self, age: usize) -> Ending {
        self.0[HEADER_SIZE..].as_chunks().0.get(age).map_or(Ending::BLANK, |slot| Ending(*slot))
    }

    /// Takes over what a reset has left in memory, or empties it if that is anything but a record.
    pub fn adopt(&mut self) {
        if !(self.0.starts_with(&MAGIC) && (0..KEPT_ENDINGS).all(|age| self.slot(age).is_intact()))
        {
            self.0.fill(0);
            self.0[..MAGIC.len()].copy_from_slice(&MAGIC);
        }
    }

    /// The ending that came `age` before the latest.
    pub fn ending(&self, age: usize) -> Option<Ending> {
        Some(self.slot(age)).filter(|ending| ending.count() > 0)
    }

    /// Makes this the latest.
    pub(super) fn add(&mut self, ending: &Ending) {
        let mut latest = ending.clone();
        if !latest.absorb(&self.slot(0)) {
            self.0.copy_within(HEADER_SIZE..RECORD_SIZE - ENDING_SIZE, HEADER_SIZE + ENDING_SIZE);
        }
        self.slots()[0] = latest.0;
    }

    /// Makes this the oldest, if there is room.
    #[inline(never)]
    pub(super) fn add_earlier(&mut self, earlier: &Ending) {
        let used = (0..KEPT_ENDINGS).take_while(|&age| self.slot(age).count() > 0).count();
        let mut oldest = self.slot(used.wrapping_sub(1));
        let (age, ending) =
            if oldest.absorb(earlier) { (used.wrapping_sub(1), &oldest) } else { (used, earlier) };
        if let Some(slot) = self.slots().get_mut(age) {
            *slot = ending.0;
        }
    }

    /// Whether the latest ending is the only one of its script and reason.
    #[inline(never)]
    pub(super) fn has_news(&self) -> bool {
        let latest = self.slot(0);
        latest.count() == 1 && !(1..KEPT_ENDINGS).any(|age| latest.is_like(&self.slot(age)))
    }
}
