//! Analog inputs.

use gust_hal::Result;
use gust_hal::board::{Line, Named};

/// One conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// From 0 to 2^`bits` − 1.
    pub value: u16,
    /// The converter's width, from 1 to 16.
    pub bits: u8,
}

impl Sample {
    /// The value at another width from 1 to 16. Zero and full scale stay zero and full scale.
    pub fn rescaled(self, bits: u8) -> u32 {
        let full_scale = |bits: u8| (1_u32 << bits.clamp(1, 16)) - 1;
        match self.bits.checked_sub(bits) {
            Some(dropped) => u32::from(self.value) >> dropped,
            None => u32::from(self.value) * full_scale(bits) / full_scale(self.bits),
        }
    }
}

/// The converters of a board.
pub trait Adc: Named {
    /// Makes a channel ready to be read.
    fn configure(line: Line) -> Result;

    /// Waits for one conversion.
    fn read(line: Line) -> Result<Sample>;
}

#[cfg(test)]
mod tests {
    use super::Sample;

    #[test]
    fn full_scale_is_full_scale_at_every_width() {
        for bits in 1..=16 {
            for wanted in 1..=16 {
                let value = ((1_u32 << bits) - 1) as u16;
                assert_eq!(Sample { value, bits }.rescaled(wanted), (1 << wanted) - 1);
                assert_eq!(Sample { value: 0, bits }.rescaled(wanted), 0);
            }
        }
    }
}
