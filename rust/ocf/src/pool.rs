//! Byte strings that share one block of memory.
//!
//! Each row of each table has its own fixed slots here, so nothing is allocated and nothing can leak.
//! The strings lie end to end in slot order, and growing one moves those after it. The slots that
//! change most are therefore last.

use crate::Error;
use crate::limits::{EXCHANGES, OBSERVERS, RECENT, REQUESTS};
use crate::messaging::LINES;
use crate::server::ROWS;

/// The first slot of each kind.
pub mod slot {
    use super::*;

    pub const DEVICE_ID: usize = 0;
    pub const DEVICE: usize = 1;
    pub const PLATFORM: usize = 2;
    pub const SEARCH: usize = 3;
    pub const PATH: usize = 4;
    pub const TYPES: usize = PATH + ROWS;
    pub const INTERFACES: usize = TYPES + ROWS;
    pub const URI: usize = INTERFACES + ROWS;
    pub const UPLOAD: usize = URI + REQUESTS;
    pub const DOWNLOAD: usize = UPLOAD + REQUESTS;
    pub const TRANSFER: usize = DOWNLOAD + REQUESTS;
    pub const DELAYED: usize = TRANSFER + EXCHANGES;
    pub const LATEST: usize = DELAYED + EXCHANGES;
    pub const QUEUE: usize = LATEST + OBSERVERS;
    pub const LINE: usize = QUEUE + OBSERVERS;
    pub const REPLY: usize = LINE + LINES;
    pub const COUNT: usize = REPLY + RECENT;
}

/// Where each string starts, and last where they all end.
pub type Bounds = [u32; slot::COUNT + 1];

pub struct Pool<'a> {
    pub memory: &'a mut [u8],
    pub bounds: &'a mut Bounds,
}

impl Pool<'_> {
    fn range(&self, slot: usize) -> core::ops::Range<usize> {
        self.bounds[slot] as usize..self.bounds[slot + 1] as usize
    }

    /// The places, among `count` slots from `first` on, of the strings that have this length.
    pub fn with_length(
        &self,
        first: usize,
        count: usize,
        length: usize,
    ) -> impl Iterator<Item = usize> {
        let pairs = self.bounds[first..].windows(2).take(count).enumerate();
        pairs.filter_map(move |(index, pair)| {
            ((pair[1] - pair[0]) as usize == length).then_some(index)
        })
    }

    pub fn get(&self, slot: usize) -> &[u8] {
        self.memory.get(self.range(slot)).unwrap_or_default()
    }

    pub fn get_mut(&mut self, slot: usize) -> &mut [u8] {
        let range = self.range(slot);
        self.memory.get_mut(range).unwrap_or_default()
    }

    pub fn room(&self) -> usize {
        self.memory.len() - self.bounds[slot::COUNT] as usize
    }

    /// Keeps the start of a string. What it gains is left as it was found.
    pub fn resize(&mut self, slot: usize, length: usize) -> Result<(), Error> {
        let old = self.range(slot);
        if length == old.len() {
            return Ok(());
        }
        if length > old.len() + self.room() {
            return Err(Error::MemoryFull);
        }
        self.memory.copy_within(old.end..self.bounds[slot::COUNT] as usize, old.start + length);
        let change = (length as u32).wrapping_sub(old.len() as u32);
        for bound in self.bounds.iter_mut().skip(slot + 1) {
            *bound = bound.wrapping_add(change);
        }
        Ok(())
    }

    pub fn clear(&mut self, slot: usize) {
        // Shrinking cannot fail.
        let _ = self.resize(slot, 0);
    }

    /// Removes the first `count` bytes of a string that has as many.
    pub fn drain(&mut self, slot: usize, count: usize) {
        let bytes = self.get_mut(slot);
        let length = bytes.len() - count;
        bytes.copy_within(count.., 0);
        let _ = self.resize(slot, length);
    }
}
