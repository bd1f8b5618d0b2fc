//! SHA-256 (FIPS 180-4) and HMAC (RFC 2104) around RustCrypto's compression function.
//!
//! RustCrypto's own hashers cannot be kept in a script's bytes, and so would each take native heap
//! that no collector gives back.

use core::cell::Cell;

use gust_hal::Bytes;

const BLOCK: usize = 64;
/// The bytes of a digest.
pub const DIGEST: usize = 32;

const INITIAL: [u32; 8] = [
    0x6a09_e667,
    0xbb67_ae85,
    0x3c6e_f372,
    0xa54f_f53a,
    0x510e_527f,
    0x9b05_688c,
    0x1f83_d9ab,
    0x5be0_cd19,
];

/// The state of a hash: the chain value, the block that is being filled, and the count of bytes.
#[derive(Clone, Copy)]
pub struct Sha256<'a> {
    chain: &'a Bytes,
    block: &'a Bytes,
    count: &'a Bytes,
}

/// The first `N` bytes, with zeros for any that are missing.
#[inline(never)]
fn read<const N: usize>(bytes: &Bytes) -> [u8; N] {
    let mut copy = [0; N];
    copy.iter_mut().zip(bytes).for_each(|(byte, cell)| *byte = cell.get());
    copy
}

#[inline(never)]
fn write(cells: &Bytes, bytes: &[u8]) {
    cells.iter().zip(bytes).for_each(|(cell, &byte)| cell.set(byte));
}

fn cells(bytes: &mut [u8]) -> &Bytes {
    Cell::from_mut(bytes).as_slice_of_cells()
}

impl<'a> Sha256<'a> {
    /// The bytes that a state takes.
    pub const SIZE: usize = DIGEST + BLOCK + 8;

    /// The hash whose state lies in these bytes. [`reset`](Self::reset) a new one.
    #[inline(never)]
    pub fn within(state: &'a Bytes) -> Self {
        let (chain, rest) = state.split_at_checked(DIGEST).unwrap_or_default();
        let (block, count) = rest.split_at_checked(BLOCK).unwrap_or_default();
        Self { chain, block, count }
    }

    #[inline(never)]
    fn set_chain(self, words: &[u32; 8]) {
        self.chain.chunks(4).zip(words).for_each(|(cells, word)| write(cells, &word.to_be_bytes()));
    }

    /// Starts afresh.
    pub fn reset(self) {
        self.set_chain(&INITIAL);
        write(self.count, &[0; 8]);
    }

    #[inline(never)]
    fn compress(self) {
        let mut words = [0; 8];
        for (word, cells) in words.iter_mut().zip(self.chain.chunks(4)) {
            *word = u32::from_be_bytes(read(cells));
        }
        sha2::compress256(&mut words, &[read::<BLOCK>(self.block).into()]);
        self.set_chain(&words);
    }

    /// Adds bytes.
    #[inline(never)]
    pub fn update(self, bytes: &Bytes) {
        let count = u64::from_be_bytes(read(self.count));
        let mut place = count as usize % BLOCK;
        for byte in bytes {
            self.block.get(place).into_iter().for_each(|cell| cell.set(byte.get()));
            place = (place + 1) % BLOCK;
            if place == 0 {
                self.compress();
            }
        }
        write(self.count, &count.wrapping_add(bytes.len() as u64).to_be_bytes());
    }

    /// Gives the digest. The state is spent.
    #[inline(never)]
    pub fn finish(self) -> [u8; DIGEST] {
        let count = u64::from_be_bytes(read(self.count));
        self.update(cells(&mut [0x80]));
        let zeros = (2 * BLOCK - 9 - count as usize % BLOCK) % BLOCK;
        self.update(cells(&mut [0; BLOCK]).get(..zeros).unwrap_or_default());
        self.update(cells(&mut (count << 3).to_be_bytes()));
        read(self.chain)
    }

    /// Starts the two hashes of an HMAC. The message goes to this one.
    pub fn start_hmac(self, outer: Self, key: &Bytes) {
        let key =
            if key.len() > BLOCK { read(cells(&mut sha256(key))) } else { read::<BLOCK>(key) };
        for (hash, pad) in [(self, 0x36), (outer, 0x5c)] {
            hash.reset();
            hash.update(cells(&mut key.map(|byte| byte ^ pad)));
        }
    }

    /// Gives that HMAC. Both states are spent.
    pub fn finish_hmac(self, outer: Self) -> [u8; DIGEST] {
        outer.update(cells(&mut self.finish()));
        outer.finish()
    }
}

/// The digest of some bytes.
#[inline(never)]
pub fn sha256(bytes: &Bytes) -> [u8; DIGEST] {
    let mut state = [0; Sha256::SIZE];
    let hash = Sha256::within(cells(&mut state));
    hash.reset();
    hash.update(bytes);
    hash.finish()
}

/// Whether two runs of one length are the same, in a time that does not depend on where they differ.
pub fn are_equal(first: &Bytes, second: &Bytes) -> bool {
    let pairs = first.iter().zip(second);
    pairs.fold(0, |differing, (a, b)| core::hint::black_box(differing | (a.get() ^ b.get()))) == 0
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use sha2::Digest;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(256), ..Default::default() })]

        #[test]
        fn any_pieces_give_the_digest_of_the_whole(mut pieces in vec(vec(any::<u8>(), 0..150), 0..5)) {
            let mut state = [0xff; Sha256::SIZE];
            let hash = Sha256::within(cells(&mut state));
            hash.reset();
            pieces.iter_mut().for_each(|piece| hash.update(cells(piece)));
            prop_assert_eq!(hash.finish(), <[u8; DIGEST]>::from(sha2::Sha256::digest(pieces.concat())));
        }
    }
}
