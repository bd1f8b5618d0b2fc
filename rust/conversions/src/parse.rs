//! Text as numbers. Each function takes text that has no white space around it.

use crate::big::Big;
use crate::double::{self, MAX_BITS};

/// No point halfway between two doubles has this many significant digits. Of any that follow, it
/// only matters whether they are all zero.
pub(crate) const MAX_DIGITS: i32 = 770;

/// Whether `_` may stand among the digits, as it may in source code.
#[derive(Clone, Copy, PartialEq)]
pub enum Separators {
    /// It ends the number.
    Refused,
    /// It is passed over. The engine's lexer has checked where it stands.
    Skipped,
}

/// `Number(text)`, which also reads JSON's numbers and most literals.
pub fn number(text: &[u8], separators: Separators) -> f64 {
    let mut reader = Reader { rest: text, separators };
    let value = match text {
        [] => 0.0,
        [b'0', mark, digits @ ..] if matches!(mark | 0x20, b'x' | b'o' | b'b') => {
            reader.rest = digits;
            reader.integer(match mark | 0x20 {
                b'x' => 16,
                b'o' => 8,
                _ => 2,
            })
        }
        _ => reader.decimal(),
    };
    if reader.rest.is_empty() { value } else { f64::NAN }
}

/// `parseFloat(text)`
pub fn float(text: &[u8]) -> f64 {
    Reader { rest: text, separators: Separators::Refused }.decimal()
}

/// `parseInt(text, radix)`. It is exact in every base, which Node is only in ten and powers of two.
pub fn int(text: &[u8], mut radix: i32) -> f64 {
    let mut reader = Reader { rest: text, separators: Separators::Refused };
    let is_negative = reader.sign();
    if let (0 | 16, [b'0', b'x' | b'X', digits @ ..]) = (radix, reader.rest) {
        (radix, reader.rest) = (16, digits);
    }
    let magnitude = match radix {
        0 => reader.integer(10),
        2..=36 => reader.integer(radix as u32),
        _ => f64::NAN,
    };
    if is_negative { -magnitude } else { magnitude }
}

/// The double nearest to a BigInt's magnitude. Its least significant limb is first.
pub fn limbs(limbs: &[u32]) -> f64 {
    let mut number = Big::zero();
    for &limb in limbs.iter().rev() {
        if number.bits() > MAX_BITS {
            break;
        }
        number.shift(32);
        number.multiply_add(1, limb);
    }
    double::nearest(&mut number, 0)
}

struct Reader<'t> {
    rest: &'t [u8],
    separators: Separators,
}

impl Reader<'_> {
    fn take(&mut self, wanted: u8) -> bool {
        match self.rest {
            [first, rest @ ..] if *first == wanted => self.rest = rest,
            _ => return false,
        }
        true
    }

    /// Whether it is a minus.
    fn sign(&mut self) -> bool {
        !self.take(b'+') && self.take(b'-')
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        while let [first, rest @ ..] = self.rest {
            let digit = match first {
                b'0'..=b'9' => first - b'0',
                b'a'..=b'z' | b'A'..=b'Z' => (first | 0x20) - b'a' + 10,
                b'_' if self.separators == Separators::Skipped => {
                    self.rest = rest;
                    continue;
                }
                _ => break,
            };
            if u32::from(digit) >= radix {
                break;
            }
            self.rest = rest;
            return Some(digit.into());
        }
        None
    }

    fn integer(&mut self, radix: u32) -> f64 {
        let (mut number, mut count) = (Big::zero(), 0_usize);
        while let Some(digit) = self.digit(radix) {
            count += 1;
            if count < 128 || number.bits() <= MAX_BITS {
                number.multiply_add(radix, digit);
            }
        }
        if count == 0 { f64::NAN } else { double::nearest(&mut number, 0) }
    }

    fn decimal(&mut self) -> f64 {
        let is_negative = self.sign();
        let magnitude = match self.rest {
            [b'I', rest @ ..] if rest.starts_with(b"nfinity") => {
                self.rest = rest.get(7..).unwrap_or_default();
                f64::INFINITY
            }
            _ => self.magnitude(),
        };
        if is_negative { -magnitude } else { magnitude }
    }

    fn magnitude(&mut self) -> f64 {
        // The value is `number`, which has `count` digits, × 10^`tens`.
        let (mut number, mut count, mut tens) = (Big::zero(), 0, 0_i32);
        // The latest digits gather in one word, and `weight` is ten to the power of their count.
        let (mut latest, mut weight) = (0, 1);
        let (mut has_digits, mut is_fraction) = (false, false);
        loop {
            while let Some(digit) = self.digit(10) {
                has_digits = true;
                tens -= i32::from(is_fraction);
                if count < MAX_DIGITS {
                    if weight == 1_000_000_000 {
                        number.multiply_add(weight, latest);
                        (latest, weight) = (0, 1);
                    }
                    (latest, weight) = (latest * 10 + digit, weight * 10);
                    count += i32::from(count != 0 || digit != 0);
                } else {
                    number.is_inexact |= digit != 0;
                    tens += 1;
                }
            }
            if is_fraction || !self.take(b'.') {
                break;
            }
            is_fraction = true;
        }
        if !has_digits {
            return f64::NAN;
        }
        tens += self.exponent();
        if let (-3..=0, 1.., true) = (tens, latest, number.is_zero()) {
            return double::of_short_decimal(latest, tens.unsigned_abs());
        }
        number.multiply_add(weight, latest);
        if count == 0 || count + tens < -324 {
            return 0.0;
        }
        if count + tens > 309 {
            return f64::INFINITY;
        }
        // Dividing by five takes under 7/3 of a bit, and must leave more bits than a double has.
        let spare = if tens < 0 { (56 - tens * 7 / 3 - number.bits()).max(0) } else { 0 };
        if tens != 0 {
            number.scale(spare, tens);
        }
        double::nearest(&mut number, tens - spare)
    }

    /// Reads nothing unless it has digits.
    fn exponent(&mut self) -> i32 {
        /// More than the length of any text, so that no run of zeros can make up for it.
        const LIMIT: u32 = 1 << 30;
        let [b'e' | b'E', rest @ ..] = self.rest else {
            return 0;
        };
        let mut ahead = Reader { rest, ..*self };
        let is_negative = ahead.sign();
        let mut exponent = 0;
        while let Some(digit) = ahead.digit(10) {
            exponent = if exponent < LIMIT / 10 { exponent * 10 + digit } else { LIMIT };
            self.rest = ahead.rest;
        }
        if is_negative { -(exponent as i32) } else { exponent as i32 }
    }
}
