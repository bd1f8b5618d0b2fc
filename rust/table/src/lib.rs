//! The table behind `Map`, `Set`, `WeakMap` and `WeakSet`. It keeps the order of insertion, and lives
//! in memory that its owner provides.
//!
//! Entries fill *slots* in order, and removing one leaves a hole. When [`Shape::wanted_capacity`]
//! differs from the capacity, the owner rebuilds the table:
//!
//! 1. [`Table::compact`] closes the holes.
//! 2. [`Table::moved`] tells each iterator its new place.
//! 3. The owner resizes the memory, keeping the entries.
//! 4. [`Table::reindex`] makes the chains again.
//!
//! Keys and values are opaque words. No method panics, whatever the memory holds.

#![no_std]
#![forbid(unsafe_code)]

/// No slot. It also ends a chain.
pub const NONE: u16 = u16::MAX;

const MIN_CAPACITY: u16 = 4;

/// The counts of a table. Zeros and a width make an empty one, which needs no memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Shape {
    /// The slots that the memory has room for: an even number.
    pub capacity: u16,
    /// The slots filled so far, holes included.
    pub used: u16,
    /// The entries.
    pub live: u16,
    /// No entry is before this slot, so a cache finds its oldest entry at once.
    pub first: u16,
    /// The words in an entry: a key, and perhaps a value.
    pub width: u16,
}

impl Shape {
    /// The words of the entries.
    pub fn entry_words(&self) -> usize {
        usize::from(self.capacity) * usize::from(self.width)
    }

    /// The links: one for each slot, then a bucket for each two.
    pub fn link_count(&self) -> usize {
        usize::from(self.capacity) / 2 * 3
    }

    /// The capacity to rebuild with, if the table is mostly holes or has no slot for a new entry.
    /// Half as much again as the entries need keeps the cost of rebuilding constant for each.
    pub fn wanted_capacity(&self, is_adding: bool) -> Option<u16> {
        let is_sparse = self.capacity > MIN_CAPACITY && self.live < self.capacity / 3;
        let roomy = self.live.saturating_add(self.live / 2 + 2).max(MIN_CAPACITY) & !1;
        (is_sparse || is_adding && self.used == self.capacity).then_some(roomy)
    }
}

/// A table and its memory.
pub struct Table<'a> {
    /// Its counts.
    pub shape: &'a mut Shape,
    /// [`Shape::entry_words`] of them.
    pub entries: &'a mut [u32],
    /// [`Shape::link_count`] of them.
    pub links: &'a mut [u16],
}

impl Table<'_> {
    /// The slot of the key with this hash for which `is_key` holds.
    pub fn find(&self, hash: u32, is_key: impl Fn(u32) -> bool) -> Option<u16> {
        let mut slot = self.link(self.bucket(hash));
        while !is_key(self.key(slot)?) {
            slot = self.link(slot.into());
        }
        Some(slot)
    }

    /// Takes the next slot for a key that the table lacks. The value, if any, is the caller's to set.
    pub fn append(&mut self, key: u32, hash: u32) -> Option<u16> {
        let slot = self.shape.used;
        *self.entries.get_mut(self.start(slot))? = key;
        self.chain(slot, hash);
        self.shape.used += 1;
        self.shape.live += 1;
        Some(slot)
    }

    /// Makes a hole of an entry. `hash` is its key's.
    pub fn remove(&mut self, slot: u16, hash: u32) {
        let mut before = self.bucket(hash);
        while self.link(before) != slot {
            if self.link(before) == NONE {
                return;
            }
            before = self.link(before).into();
        }
        self.set_link(before, self.link(slot.into()));
        // No entry is its own successor, so that marks a hole.
        self.set_link(slot.into(), slot);
        self.shape.live -= 1;
        self.shape.first = self.next(0).unwrap_or(self.shape.used);
    }

    /// The first entry at `slot` or after it.
    pub fn next(&self, slot: u16) -> Option<u16> {
        (slot.max(self.shape.first)..self.shape.used).find(|&slot| !self.is_hole(slot))
    }

    /// Closes the holes. Until [`reindex`](Self::reindex), only [`moved`](Self::moved) works.
    pub fn compact(&mut self) {
        let mut kept = 0;
        for slot in 0..self.shape.used {
            let is_hole = self.is_hole(slot);
            self.set_link(slot.into(), kept);
            if !is_hole {
                let (from, to) = (self.start(slot), self.start(kept));
                for word in 0..usize::from(self.shape.width) {
                    let moved = self.entries.get(from + word).copied().unwrap_or(0);
                    self.entries.get_mut(to + word).into_iter().for_each(|place| *place = moved);
                }
                kept += 1;
            }
        }
    }

    /// Where an iterator that was to go on at `slot` now goes on.
    pub fn moved(&self, slot: u16) -> u16 {
        if slot < self.shape.used { self.link(slot.into()) } else { self.shape.live }
    }

    /// Makes the chains of a compacted table, in memory that may have a new capacity.
    pub fn reindex(&mut self, hash: impl Fn(u32) -> u32) {
        (self.shape.used, self.shape.first) = (self.shape.live, 0);
        self.links.fill(NONE);
        for slot in 0..self.shape.used {
            self.chain(slot, self.key(slot).map_or(0, &hash));
        }
    }

    fn chain(&mut self, slot: u16, hash: u32) {
        let bucket = self.bucket(hash);
        self.set_link(slot.into(), self.link(bucket));
        self.set_link(bucket, slot);
    }

    /// Multiplying by the golden ratio spreads keys that count up, as numbers and addresses do.
    fn bucket(&self, hash: u32) -> usize {
        let capacity = usize::from(self.shape.capacity);
        let fraction = (hash ^ hash >> 16).wrapping_mul(0x9e37_79b1) >> 16;
        capacity + ((fraction as usize * (capacity / 2)) >> 16)
    }

    fn start(&self, slot: u16) -> usize {
        usize::from(slot) * usize::from(self.shape.width)
    }

    fn key(&self, slot: u16) -> Option<u32> {
        self.entries.get(self.start(slot)).copied()
    }

    fn is_hole(&self, slot: u16) -> bool {
        self.link(slot.into()) == slot
    }

    fn link(&self, index: usize) -> u16 {
        self.links.get(index).copied().unwrap_or(NONE)
    }

    fn set_link(&mut self, index: usize, slot: u16) {
        if let Some(link) = self.links.get_mut(index) {
            *link = slot;
        }
    }
}
