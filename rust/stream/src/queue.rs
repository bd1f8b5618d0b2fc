//! Bytes that wait to be sent. Small writes share a block, so that a peer cannot make them cost more.

use core::ops::Deref;

use gust_hal::Bytes;

/// The memory of a queue: a list of blocks, oldest first.
pub trait Blocks {
    /// One block.
    type Block: Deref<Target = Bytes>;
    /// Why there is no room for another.
    type Error;

    /// How many blocks there are.
    fn count(&self) -> usize;
    /// The block at a position below [`count`](Self::count).
    fn get(&self, position: usize) -> Self::Block;
    /// Adds a block of exactly this size at the end.
    fn add(&mut self, size: usize) -> Result<Self::Block, Self::Error>;
    /// Lets go of this many blocks at the start.
    fn release(&mut self, count: usize);
}

/// Where the bytes lie in the blocks. All but the last block are full.
#[derive(Clone, Copy, Default)]
pub struct Queue {
    pub length: usize,
    /// Of what is unsent in the first block.
    start: usize,
    /// What is unused of the last block.
    room: usize,
}

impl Queue {
    /// Appends a copy of `bytes`. Nothing has changed if there is no memory.
    pub fn push<B: Blocks>(
        &mut self,
        blocks: &mut B,
        bytes: &Bytes,
        least_block: usize,
    ) -> Result<(), B::Error> {
        let (fitting, rest) = bytes.split_at_checked(self.room).unwrap_or((bytes, &[]));
        let last = blocks.count().checked_sub(1).map(|position| blocks.get(position));
        let added = (!rest.is_empty()).then(|| blocks.add(rest.len().max(least_block)));
        let added = added.transpose()?;
        if let Some(last) = last {
            self.fill(&last, fitting);
        }
        if let Some(added) = added {
            self.room = added.len();
            self.fill(&added, rest);
        }
        Ok(())
    }

    #[inline(never)]
    fn fill(&mut self, block: &Bytes, bytes: &Bytes) {
        let unused = block.get(block.len().saturating_sub(self.room)..).unwrap_or_default();
        unused.iter().zip(bytes).for_each(|(to, from)| to.set(from.get()));
        self.room -= bytes.len();
        self.length += bytes.len();
    }

    /// Offers the bytes to `take`, which says how many it took, until it leaves some.
    pub fn drain(&mut self, blocks: &mut impl Blocks, mut take: impl FnMut(&Bytes) -> usize) {
        let mut finished = 0;
        while finished < blocks.count() {
            let block = blocks.get(finished);
            let unsent = block.get(self.start..).unwrap_or_default();
            let unsent = unsent.get(..self.length).unwrap_or(unsent);
            let count = take(unsent).min(unsent.len());
            self.length -= count;
            self.start += count;
            if count < unsent.len() {
                break;
            }
            finished += 1;
            self.start = 0;
        }
        blocks.release(finished);
    }
}
