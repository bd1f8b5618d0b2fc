//! The decimal digits of a double.

use crate::big::Big;
use crate::double::Parts;

/// `toFixed` gives up to 21 and 100, and they are made four at a time.
const MAX_DIGITS: usize = 124;

/// 0.DIGITS × 10^`point`. Zero has no digits.
pub struct Decimal {
    /// The least significant is first, and neither end is zero.
    digits: heapless::Vec<u8, MAX_DIGITS>,
    pub point: i32,
}

/// The place after which to round. A half goes up.
#[derive(Clone, Copy)]
pub enum Rounding {
    /// Wherever that gives the fewest digits which read back as the same double.
    Shortest,
    Decimals(i32),
    Significant(i32),
}

impl Decimal {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { digits: heapless::Vec::new(), point: 1 }
    }

    /// Makes zero into the magnitude of a finite `value`.
    pub fn set(&mut self, value: f64, rounding: Rounding) {
        let parts = Parts::of(value);
        if parts.significand == 0 {
            return;
        }
        let mut number = Big::zero();
        let decimals = match rounding {
            Rounding::Shortest => shortest(parts, &mut number),
            Rounding::Decimals(decimals) => rounded(parts, decimals, &mut number),
            Rounding::Significant(count) => {
                let decimals = count - whole_digits(parts, &mut number);
                rounded(parts, decimals, &mut number)
            }
        };
        self.take_digits(&mut number, decimals);
    }

    pub fn len(&self) -> i32 {
        self.digits.len() as i32
    }

    /// Counts from the most significant. There are zeros beyond both ends.
    pub fn digit(&self, index: i32) -> u8 {
        self.digits.get((self.len() - 1 - index) as usize).copied().unwrap_or(0)
    }

    fn take_digits(&mut self, number: &mut Big, decimals: i32) {
        let mut place = -decimals;
        while !number.is_zero() {
            let mut group = number.divide(10_000);
            let is_last = number.is_zero();
            for _ in 0..4 {
                if is_last && group == 0 {
                    break;
                }
                let digit = (group % 10) as u8;
                if digit != 0 || !self.digits.is_empty() {
                    let _ = self.digits.push(digit);
                }
                group /= 10;
                place += 1;
            }
            self.point = place;
        }
    }
}

/// ⌊log₁₀ 2^`twos`⌋, or the same of three quarters of that power. Exact for any double's exponent.
fn log10_of_power(twos: i32, three_quarters: bool) -> i32 {
    (twos * 1_262_611 - if three_quarters { 524_031 } else { 0 }) >> 22
}

/// Sets `number` to ⌊`significand` × 2^`twos` × 10^`decimals`⌋.
fn scaled(significand: u64, twos: i32, decimals: i32, number: &mut Big) {
    number.set(significand);
    number.scale(twos + decimals, decimals);
}

/// 1 + ⌊log₁₀ value⌋.
fn whole_digits(parts: Parts, scratch: &mut Big) -> i32 {
    scratch.set(parts.significand);
    // The value's own logarithm is this, or one less.
    let estimate = log10_of_power(scratch.bits() + parts.exponent, false);
    scaled(parts.significand, parts.exponent, -estimate, scratch);
    estimate + i32::from(!scratch.is_zero())
}

/// Sets `number` to the value's digits, of which it says how many are decimals.
fn rounded(parts: Parts, decimals: i32, number: &mut Big) -> i32 {
    scaled(parts.significand, parts.exponent + 1, decimals, number);
    number.multiply_add(1, 1);
    number.shift(-1);
    decimals
}

/// The same for the shortest digits, by Giulietti's method: in a unit that goes at least once and
/// under ten times into the range that reads back as this double, at most one multiple of ten is in
/// that range. Failing that, one of the value's two neighbours is.
fn shortest(parts: Parts, number: &mut Big) -> i32 {
    let is_lopsided = parts.starts_binade();
    let decimals = -log10_of_power(parts.exponent, is_lopsided);
    // In quarters of the unit. Making an inexact one odd keeps its order among the even numbers.
    let mut quarters = |significand| {
        scaled(significand, parts.exponent, decimals, number);
        number.low() | u64::from(number.is_inexact)
    };
    let (middle, is_open) = (4 * parts.significand, parts.significand & 1);
    let least = quarters(middle - 2 + u64::from(is_lopsided)) + is_open;
    let most = quarters(middle + 2) - is_open;
    let exact = quarters(middle);

    number.set(most >> 2);
    let ten = (most >> 2) - u64::from(number.divide(10));
    let below = exact >> 2;
    let prefers_above = (exact & 3) + (below & 1) > 2;
    let takes_above = 4 * below < least || (prefers_above && 4 * below + 4 <= most);
    number.set(if 4 * ten >= least { ten } else { below + u64::from(takes_above) });
    decimals
}
