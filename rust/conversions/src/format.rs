//! Numbers as text, as `Number.prototype` writes them.

use crate::decimal::{Decimal, Rounding};
use crate::radix;
use crate::text::Text;

/// The most digits that a script may ask for.
pub const MAX_PRECISION: u8 = 100;

/// How to write a number. A count that is out of range is taken as the nearest that is in it.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    /// `toString(radix)`
    Radix(u8),
    /// `toFixed(decimals)`
    Fixed(u8),
    /// `toExponential(decimals)`
    Exponential(Option<u8>),
    /// `toPrecision(digits)`
    Precision(u8),
}

/// Gives the size of the whole text, and writes as much of it as fits.
///
/// Base 10 takes at most 123 bytes, and base 2 at most 1,077.
pub fn write(value: f64, style: Style, buffer: &mut [u8]) -> usize {
    let mut text = Text::new(buffer);
    // As integers, which a processor with no floating point compares much faster.
    let magnitude = value.abs().to_bits();
    if magnitude > f64::INFINITY.to_bits() {
        text.push_all(b"NaN");
        return text.size;
    }
    if value.is_sign_negative() && magnitude != 0 {
        text.push(b'-');
    }
    match style {
        _ if magnitude == f64::INFINITY.to_bits() => text.push_all(b"Infinity"),
        Style::Radix(radix) if radix != 10 => {
            radix::write(value.abs(), radix.clamp(2, 36), &mut text);
        }
        _ => write_decimal(value.abs(), style, &mut text),
    }
    text.size
}

fn write_decimal(value: f64, style: Style, text: &mut Text) {
    let limited = |count: u8| i32::from(count.min(MAX_PRECISION));
    let rounding = match style {
        Style::Fixed(count) if value.to_bits() < 1e21_f64.to_bits() => {
            Rounding::Decimals(limited(count))
        }
        Style::Exponential(Some(count)) => Rounding::Significant(limited(count) + 1),
        Style::Precision(count) => Rounding::Significant(limited(count).max(1)),
        _ => Rounding::Shortest,
    };
    let mut decimal = Decimal::zero();
    decimal.set(value, rounding);
    let point = decimal.point;
    let (count, most_whole_digits) = match rounding {
        Rounding::Decimals(decimals) => {
            return write_digits(&decimal, point, point + decimals, text);
        }
        Rounding::Significant(count) => (count, count),
        Rounding::Shortest => (decimal.len(), 21),
    };
    if !matches!(style, Style::Exponential(_)) && point > -6 && point <= most_whole_digits {
        return write_digits(&decimal, point, count, text);
    }
    write_digits(&decimal, 1, count, text);
    text.push(b'e');
    text.push(if point > 0 { b'+' } else { b'-' });
    write_exponent((point - 1).unsigned_abs(), text);
}

/// Writes the first `count` digits with a point before the one at `point`, and the zeros to reach it.
fn write_digits(decimal: &Decimal, point: i32, count: i32, text: &mut Text) {
    for index in (point - 1).min(0)..count.max(point) {
        if index == point {
            text.push(b'.');
        }
        text.push(b'0' + decimal.digit(index));
    }
}

fn write_exponent(exponent: u32, text: &mut Text) {
    if exponent >= 10 {
        write_exponent(exponent / 10, text);
    }
    text.push_digit((exponent % 10) as u8);
}
