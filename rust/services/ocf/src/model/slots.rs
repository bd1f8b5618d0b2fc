//! Small numbers for devices and resources, so that a set of them takes a few bytes.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;

/// It is used again once what it named has gone.
pub type Slot = usize;

#[derive(Default)]
pub struct Slots(Vec<u8>);

impl Slots {
    #[inline(never)]
    pub fn contains(&self, slot: Slot) -> bool {
        self.0.get(slot / 8).is_some_and(|byte| byte >> (slot % 8) & 1 != 0)
    }

    /// Says whether it was absent.
    #[inline(never)]
    pub fn insert(&mut self, slot: Slot) -> Result<bool, TryReserveError> {
        while self.0.len() <= slot / 8 {
            self.0.grow(1)?;
            self.0.push(0);
        }
        let is_new = !self.contains(slot);
        if let Some(byte) = self.0.get_mut(slot / 8) {
            *byte |= 1 << (slot % 8);
        }
        Ok(is_new)
    }

    #[inline(never)]
    pub fn remove(&mut self, slot: Slot) {
        if let Some(byte) = self.0.get_mut(slot / 8) {
            *byte &= !(1 << (slot % 8));
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Inserts the lowest slot that is absent.
    #[inline(never)]
    pub fn take_free(&mut self) -> Result<Slot, TryReserveError> {
        let mut slot = 0;
        while !self.insert(slot)? {
            slot += 1;
        }
        Ok(slot)
    }
}
