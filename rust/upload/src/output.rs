//! The latest that scripts have printed.

/// A ring of `SIZE` bytes, which is a power of two. The oldest are overwritten, and a reader can tell
/// how many it missed, since a position counts all bytes since boot.
pub struct RecentOutput<const SIZE: usize> {
    ring: [u8; SIZE],
    end: u32,
    kept: u32,
}

impl<const SIZE: usize> RecentOutput<SIZE> {
    /// An empty one.
    pub const fn new() -> Self {
        // Or the ring would skip when a position wraps round.
        const {
            assert!(SIZE.is_power_of_two(), "CONFIG_GUST_UPLOAD_OUTPUT_SIZE must be a power of two")
        };
        Self { ring: [0; SIZE], end: 0, kept: 0 }
    }

    /// Adds what has been printed.
    pub fn add(&mut self, text: &[u8]) {
        for &byte in text {
            self.ring[self.end as usize % SIZE] = byte;
            self.end = self.end.wrapping_add(1);
            self.kept += u32::from(self.kept < SIZE as u32);
        }
    }

    /// The position of the next byte to be printed.
    pub fn end(&self) -> u32 {
        self.end
    }

    /// Copies bytes from `position` on, after moving that to the oldest if it is not among them, and
    /// says how many.
    pub fn read(&self, position: &mut u32, into: &mut [u8]) -> usize {
        let waiting = self.end.wrapping_sub(*position).min(self.kept);
        *position = self.end.wrapping_sub(waiting);
        let count = into.len().min(waiting as usize);
        for (index, slot) in into.iter_mut().take(count).enumerate() {
            *slot = self.ring[(*position as usize).wrapping_add(index) % SIZE];
        }
        count
    }
}

impl<const SIZE: usize> Default for RecentOutput<SIZE> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(test)]
mod tests {
    use super::RecentOutput;

    #[test]
    fn a_reader_that_is_behind_or_ahead_is_moved_to_the_oldest_byte() {
        let mut output = RecentOutput::<8>::new();
        output.add(b"0123456789");
        for (asked, given, text) in [(0, 2, "2345"), (7, 7, "789"), (10, 10, ""), (11, 2, "2345")] {
            let (mut position, mut room) = (asked, [0; 4]);
            let count = output.read(&mut position, &mut room);
            assert_eq!((position, &room[..count]), (given, text.as_bytes()));
        }
    }

    #[test]
    fn positions_wrap_round() {
        let mut output = RecentOutput::<8> { end: u32::MAX - 1, ..RecentOutput::new() };
        output.add(b"abcd");
        let (mut position, mut room) = (u32::MAX, [0; 8]);
        let count = output.read(&mut position, &mut room);
        assert_eq!((output.end(), &room[..count]), (2, &b"bcd"[..]));
    }
}
