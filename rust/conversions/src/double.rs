//! Takes doubles apart and puts them together, as integers.

use crate::big::Big;

const FRACTION_BITS: i32 = 52;
/// The least double is 2 to this power.
const LEAST_EXPONENT: i32 = -1074;
/// No double reaches 2 to this power.
pub const MAX_BITS: i32 = 1024;

/// The magnitude of a finite double, as `significand` × 2^`exponent`.
#[derive(Clone, Copy)]
pub struct Parts {
    pub significand: u64,
    pub exponent: i32,
}

impl Parts {
    pub fn of(value: f64) -> Self {
        let bits = value.abs().to_bits();
        let above_least = ((bits >> FRACTION_BITS) as i32 - 1).max(0);
        Self {
            significand: bits - ((above_least as u64) << FRACTION_BITS),
            exponent: LEAST_EXPONENT + above_least,
        }
    }

    /// Whether the double below is nearer than the one above.
    pub fn starts_binade(self) -> bool {
        self.significand == 1 << FRACTION_BITS && self.exponent > LEAST_EXPONENT
    }
}

/// The double nearest to `digits` / 10^`decimals`, for digits that are not zero and up to three
/// decimals. One division then leaves enough bits to round by.
pub fn of_short_decimal(digits: u32, decimals: u32) -> f64 {
    if decimals == 0 {
        return digits.into();
    }
    let fives = u64::from([1_u8, 5, 25, 125][decimals as usize & 3]);
    let spare = digits.leading_zeros();
    let widened = u64::from(digits << spare) << 32;
    let quotient = widened / fives.max(1);
    let rounded = (quotient | u64::from(quotient * fives != widened)) as f64;
    f64::from_bits(rounded.to_bits() - (u64::from(32 + spare + decimals) << FRACTION_BITS))
}

/// The double nearest to `number` × 2^`twos`, or the even one of two. Unless `twos` is 0, `number`
/// must not be, and if it is inexact it must have more bits than a double.
pub fn nearest(number: &mut Big, twos: i32) -> f64 {
    let bits = number.bits() + twos;
    if twos == 0 && bits <= 64 {
        return number.low() as f64;
    }
    if bits > MAX_BITS {
        return f64::INFINITY;
    }
    let exponent = (bits - FRACTION_BITS - 1).max(LEAST_EXPONENT);
    number.shift(twos - exponent + 1);
    let halves = number.low();
    let rounds_up = halves & 1 != 0 && (number.is_inexact || halves & 2 != 0);
    // The significand's top bit, and any carry out of it, add to the exponent.
    let scale = ((exponent - LEAST_EXPONENT) as u64) << FRACTION_BITS;
    f64::from_bits(scale + (halves >> 1) + u64::from(rounds_up))
}
