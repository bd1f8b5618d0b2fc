//! Numbers in bases other than ten.
//!
//! The standard leaves the last digits open. These are Node's, which come from arithmetic on doubles:
//! exact in a base that is a power of two, and for any safe integer.

use crate::big::Big;
use crate::text::Text;

/// From here on, doubles skip integers.
const UNSAFE: f64 = (1_u64 << 53) as f64;

/// More than a double has in base 2, apart from zeros at the ends. The least significant is last.
type Digits = heapless::Vec<u8, 64>;

/// Writes a finite `value` that is not negative.
// Inlined, its buffers would add to the stack of every decimal conversion.
#[inline(never)]
pub fn write(value: f64, radix: u8, text: &mut Text) {
    let base = f64::from(radix);
    let mut number = Big::zero();
    if value.to_bits() >= UNSAFE.to_bits() {
        let (mut value, mut zeros) = (value, 0);
        while value / base >= UNSAFE {
            value /= base;
            zeros += 1;
        }
        number.set(value as u64);
        let last = number.divide(radix.into()) as u8;
        number.set(((value - f64::from(last)) / base) as u64);
        write_whole(&mut number, radix, text);
        text.push_digit(last);
        return (0..zeros).for_each(|_| text.push(b'0'));
    }

    let whole = value as u64;
    let mut fraction = value - whole as f64;
    // Digits are of use until they say less than half the way to the next double.
    let is_whole = fraction.to_bits() == 0;
    let half_gap = if is_whole { 0.0 } else { (f64::from_bits(value.to_bits() + 1) - value) * 0.5 };
    let mut doubt = f64::from_bits(half_gap.to_bits().max(1));
    let (mut zeros, mut digits, mut carries) = (0, Digits::new(), false);
    while !is_whole && fraction >= doubt && !carries {
        fraction *= base;
        doubt *= base;
        let digit = fraction as u8;
        fraction -= f64::from(digit);
        let is_nearer_next = fraction > 0.5 || (fraction == 0.5 && digit & 1 != 0);
        carries = is_nearer_next && fraction + doubt > 1.0;
        if digit == 0 && digits.is_empty() {
            zeros += 1;
        } else {
            let _ = digits.push(digit);
        }
    }
    while carries {
        let digit = match digits.pop() {
            Some(digit) => digit,
            None if zeros == 0 => break,
            None => {
                zeros -= 1;
                0
            }
        };
        carries = digit + 1 == radix || digits.push(digit + 1).is_err();
    }

    number.set(whole + u64::from(carries));
    write_whole(&mut number, radix, text);
    if !digits.is_empty() {
        text.push(b'.');
        (0..zeros).for_each(|_| text.push(b'0'));
        digits.iter().for_each(|&digit| text.push_digit(digit));
    }
}

fn write_whole(number: &mut Big, radix: u8, text: &mut Text) {
    let mut reversed = Digits::new();
    while reversed.push(number.divide(radix.into()) as u8).is_ok() && !number.is_zero() {}
    reversed.iter().rev().for_each(|&digit| text.push_digit(digit));
}
