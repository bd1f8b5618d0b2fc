//! `Math.f16round`.

const FRACTION_BITS: u32 = 52;
const HALF_FRACTION_BITS: u64 = 10;
/// The exponent of the smallest normal half, 2^-14, as a double stores it.
const HALF_MIN_EXPONENT: u64 = 1023 - 14;
/// Halfway between the largest half and the next power of two.
const HALF_OVERFLOW: f64 = 65520.0;

/// The nearest number of half precision. A tie goes to the even one.
pub(crate) fn f16round(number: f64) -> f64 {
    let magnitude = number.abs();
    if magnitude >= HALF_OVERFLOW || number.is_nan() {
        return number * f64::INFINITY;
    }
    // Added to a number whose last bit is worth as much as a half's, the rest is rounded away.
    let exponent = (magnitude.to_bits() >> FRACTION_BITS).max(HALF_MIN_EXPONENT);
    let shifted = exponent + u64::from(FRACTION_BITS) - HALF_FRACTION_BITS;
    let rounder = f64::from_bits(shifted << FRACTION_BITS);
    (magnitude + rounder - rounder).copysign(number)
}

#[cfg(test)]
mod tests {
    use super::f16round;

    fn half(bits: u16) -> f64 {
        let (exponent, fraction) = (u64::from(bits >> 10), f64::from(bits & 0x3ff));
        let last_bit = f64::from_bits((1023 - 25 + exponent.max(1)) << 52);
        last_bit * if exponent == 0 { fraction } else { fraction + 1024.0 }
    }

    #[test]
    fn every_half_is_kept_and_every_tie_goes_to_the_even_one() {
        for bits in 0..0x7bff {
            let (lower, upper) = (half(bits), half(bits + 1));
            let tie = (lower + upper) / 2.0;
            assert_eq!(f16round(-lower).to_bits(), (-lower).to_bits());
            assert_eq!(f16round(tie.next_down()), lower);
            assert_eq!(f16round(tie), if bits % 2 == 0 { lower } else { upper });
            assert_eq!(f16round(tie.next_up()), upper);
        }
    }

    #[test]
    fn what_is_too_large_is_infinite() {
        assert_eq!(f16round(65520_f64.next_down()), 65504.0);
        assert_eq!(f16round(-65520.0), f64::NEG_INFINITY);
        assert!(f16round(f64::NAN).is_nan());
    }
}
