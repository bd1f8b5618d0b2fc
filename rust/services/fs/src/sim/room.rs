//! What the folder would take of a board's volume: littlefs, with blocks of 4 KiB.

use std::io;

use cap_std::fs::Dir;

pub const BLOCK: u64 = 4096;
/// A directory lies in pairs of blocks, each of which is split when it is half full.
const PAIR: u64 = 2;
/// A file up to this size is kept in its directory.
const INLINE: u64 = 64;
/// What a directory needs for an entry, beside its name and such contents.
const ENTRY: u64 = 16;

/// The blocks of a file of this length.
pub fn of_file(length: u64) -> u64 {
    if length <= INLINE { 0 } else { block_at(length - 1) + 1 }
}

/// Which of a file's blocks has a position. Block n begins with a pointer for each power of two that
/// divides n, so blocks 0 to n hold `(BLOCK - 8) * (n + 1) + 8 + 4 * n.count_ones()` bytes.
fn block_at(position: u64) -> u64 {
    let end_of = |n: u64| (BLOCK - 8) * (n + 1) + 8 + 4 * u64::from(n.count_ones());
    let estimate = position / (BLOCK - 8);
    if estimate > 0 && position < end_of(estimate - 1) { estimate - 1 } else { estimate }
}

/// The blocks that a change at `position` replaces. They are not free until the file is closed.
pub fn superseded(length: u64, position: u64) -> u64 {
    of_file(length).saturating_sub(block_at(position))
}

/// The blocks of a directory and all that is in it. It stops counting once they are over `limit`.
pub fn of_directory(directory: &Dir, limit: u64) -> io::Result<u64> {
    let (mut blocks, mut listing) = (0, 0);
    for entry in directory.entries()? {
        let entry = entry?;
        let found = entry.metadata()?;
        listing += ENTRY + entry.file_name().len() as u64;
        if found.is_dir() {
            blocks += of_directory(&entry.open_dir()?, (limit - blocks).saturating_sub(PAIR))?;
        } else if found.len() <= INLINE {
            listing += found.len();
        } else {
            blocks += of_file(found.len());
        }
        if blocks > limit {
            break;
        }
    }
    Ok(blocks + PAIR * listing.div_ceil(BLOCK / 2).max(1))
}

/// The blocks that one more directory takes.
pub const OF_NEW_DIRECTORY: u64 = PAIR;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_after_the_first_loses_room_to_its_pointers() {
        let mut end = 0;
        for block in 0..300_u64 {
            end += BLOCK - if block == 0 { 0 } else { 4 * u64::from(block.trailing_zeros() + 1) };
            assert_eq!((of_file(end), of_file(end + 1)), (block + 1, block + 2));
        }
        assert_eq!((of_file(INLINE), of_file(INLINE + 1)), (0, 1));
    }
}
