//! The stack of what a match could still try, and must undo to try it.
//!
//! Its top is a ring on the machine's stack, and the host keeps the rest in small chunks. So no block
//! ever grows, and a fragmented heap will do. A number takes a byte for each seven of its bits.

use crate::Unicode;

/// How many bytes the host keeps at a time.
pub const CHUNK: usize = 128;

/// What a match needs from the engine.
pub trait Host: Unicode {
    /// Keeps a copy of `chunk`, or returns false for want of memory.
    fn keep(&mut self, chunk: &[u8; CHUNK]) -> bool;
    /// Gives back the chunk that it kept last. Every chunk is asked for before [`crate::find`] returns.
    fn give_back(&mut self, chunk: &mut [u8; CHUNK]);
    /// Called every few thousand steps, so that a match can be stopped. It need not return.
    fn poll(&mut self);
}

pub struct Trail<'a, H> {
    /// Something was lost, so nothing may be popped.
    pub has_overflowed: bool,
    pub host: &'a mut H,
    length: usize,
    /// How many bytes are with the host.
    kept: usize,
    ring: &'a mut [[u8; CHUNK]; 2],
}

impl<'a, H: Host> Trail<'a, H> {
    pub fn new(host: &'a mut H, ring: &'a mut [[u8; CHUNK]; 2]) -> Self {
        Self { has_overflowed: false, host, length: 0, kept: 0, ring }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline(always)]
    fn top(&mut self) -> &mut u8 {
        &mut self.ring[self.length / CHUNK % 2][self.length % CHUNK]
    }

    pub fn push(&mut self, mut number: u32) {
        // The high bit says that the byte below belongs to the same number.
        let mut more = 0;
        loop {
            if self.length - self.kept == 2 * CHUNK {
                if self.has_overflowed || !self.host.keep(&self.ring[self.kept / CHUNK % 2]) {
                    self.has_overflowed = true;
                    return;
                }
                self.kept += CHUNK;
            }
            *self.top() = number as u8 & 0x7f | more;
            self.length += 1;
            (number, more) = (number >> 7, 0x80);
            if number == 0 {
                return;
            }
        }
    }

    pub fn pop(&mut self) -> u32 {
        let mut number = 0;
        loop {
            if self.length == self.kept {
                self.take_back();
            }
            self.length -= 1;
            let byte = *self.top();
            number = number << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return number;
            }
        }
    }

    fn take_back(&mut self) {
        self.kept -= CHUNK;
        self.host.give_back(&mut self.ring[self.kept / CHUNK % 2]);
    }

    pub fn clear(&mut self) {
        while self.kept != 0 {
            self.take_back();
        }
        self.length = 0;
    }
}
