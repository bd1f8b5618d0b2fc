//! Unsigned integers that are wide enough to convert any double exactly.

use core::mem;

/// The widest is a decimal of [`crate::parse::MAX_DIGITS`] digits, on its way to the least double.
const MAX_LIMBS: usize = 84;

/// An integer that remembers whether a division has dropped anything from it.
pub struct Big {
    /// The least significant is first, and the last is not zero.
    limbs: heapless::Vec<u32, MAX_LIMBS>,
    pub is_inexact: bool,
}

impl Big {
    /// Small enough to be inlined, so that the limbs are never copied.
    #[inline(always)]
    pub fn zero() -> Self {
        Self { limbs: heapless::Vec::new(), is_inexact: false }
    }

    pub fn set(&mut self, value: u64) {
        self.limbs.clear();
        self.is_inexact = false;
        self.push(value as u32);
        self.push((value >> 32) as u32);
        self.trim();
    }

    pub fn is_zero(&self) -> bool {
        self.limbs.is_empty()
    }

    pub fn bits(&self) -> i32 {
        self.limbs.last().map_or(0, |top| 32 * self.limbs.len() as i32 - top.leading_zeros() as i32)
    }

    /// The lowest 64 bits.
    pub fn low(&self) -> u64 {
        match self.limbs[..] {
            [] => 0,
            [low] => low.into(),
            [low, high, ..] => u64::from(high) << 32 | u64::from(low),
        }
    }

    pub fn multiply_add(&mut self, factor: u32, mut carry: u32) {
        for limb in self.limbs.iter_mut() {
            let product = u64::from(*limb) * u64::from(factor) + u64::from(carry);
            (*limb, carry) = (product as u32, (product >> 32) as u32);
        }
        if carry != 0 {
            self.push(carry);
        }
    }

    /// Gives the remainder. Half a limb at a time needs only the division that a Cortex-M3 has.
    pub fn divide(&mut self, divisor: u16) -> u32 {
        let divisor = u32::from(divisor).max(1);
        let mut rest = 0;
        for limb in self.limbs.iter_mut().rev() {
            let high = rest << 16 | *limb >> 16;
            let low = (high % divisor) << 16 | *limb & 0xffff;
            (*limb, rest) = ((high / divisor) << 16 | (low / divisor), low % divisor);
        }
        self.is_inexact |= rest != 0;
        self.trim();
        rest
    }

    /// Multiplies by 2^`twos`, rounding down.
    pub fn shift(&mut self, twos: i32) {
        self.multiply_add(1 << (twos & 31), 0);
        for _ in 0..twos >> 5 {
            let top = self.limbs.iter_mut().fold(0, |lower, limb| mem::replace(limb, lower));
            self.push(top);
        }
        for _ in twos >> 5..0 {
            let lost = self.limbs.iter_mut().rfold(0, |higher, limb| mem::replace(limb, higher));
            self.is_inexact |= lost != 0;
            self.limbs.pop();
        }
        self.trim();
    }

    /// Multiplies by 2^`twos` × 5^`fives`, rounding down.
    pub fn scale(&mut self, twos: i32, mut fives: i32) {
        const POWERS: [u16; 7] = [1, 5, 25, 125, 625, 3125, 15625];
        const WIDEST: u32 = 5_u32.pow(13);
        while fives >= 13 {
            self.multiply_add(WIDEST, 0);
            fives -= 13;
        }
        while fives > 0 {
            self.multiply_add(POWERS[fives.min(6) as usize].into(), 0);
            fives -= fives.min(6);
        }
        self.shift(twos);
        while fives < 0 {
            self.divide(POWERS[fives.unsigned_abs().min(6) as usize]);
            fives += 6;
        }
    }

    fn push(&mut self, limb: u32) {
        let pushed = self.limbs.push(limb);
        debug_assert!(pushed.is_ok());
    }

    fn trim(&mut self) {
        while let Some(0) = self.limbs.last() {
            self.limbs.pop();
        }
    }
}
