//! For `zephyr/engine/replaced/numbers.c`.

use core::slice;

use gust_conversions::format::{self, Style};
use gust_conversions::parse::{self, Separators};

/// The method of `Number.prototype` to write a number as.
#[repr(u8)]
#[allow(missing_docs)]
pub enum GustNumberStyle {
    GustToString,
    GustToFixed,
    GustToExponential,
    /// `toExponential()`, with no argument.
    GustToShortestExponential,
    GustToPrecision,
}

/// The grammar to read a number by.
#[repr(u8)]
pub enum GustNumberSyntax {
    /// That of `Number(text)`.
    GustNumericString,
    /// The same, with `_` among the digits.
    GustNumericLiteral,
    /// That of `parseFloat`.
    GustLeadingDecimal,
}

/// Gives the size of the whole text, and writes as much of it as fits.
///
/// # Safety
/// `buffer` must have `capacity` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_number_write(
    value: &f64,
    style: GustNumberStyle,
    argument: u8,
    buffer: *mut u8,
    capacity: usize,
) -> usize {
    let style = match style {
        GustNumberStyle::GustToString => Style::Radix(argument),
        GustNumberStyle::GustToFixed => Style::Fixed(argument),
        GustNumberStyle::GustToExponential => Style::Exponential(Some(argument)),
        GustNumberStyle::GustToShortestExponential => Style::Exponential(None),
        GustNumberStyle::GustToPrecision => Style::Precision(argument),
    };
    // SAFETY: the caller's promise.
    format::write(*value, style, unsafe { slice::from_raw_parts_mut(buffer, capacity) })
}

/// Reads text that has no white space around it.
///
/// # Safety
/// `text` must have `size` bytes, and not be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_number_read(
    text: *const u8,
    size: usize,
    syntax: GustNumberSyntax,
    value: &mut f64,
) {
    // SAFETY: the caller's promise.
    let text = unsafe { slice::from_raw_parts(text, size) };
    *value = match syntax {
        GustNumberSyntax::GustNumericString => parse::number(text, Separators::Refused),
        GustNumberSyntax::GustNumericLiteral => parse::number(text, Separators::Skipped),
        GustNumberSyntax::GustLeadingDecimal => parse::float(text),
    };
}

/// `parseInt`, of text that has no white space around it.
///
/// # Safety
/// `text` must have `size` bytes, and not be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_number_read_int(
    text: *const u8,
    size: usize,
    radix: i32,
    value: &mut f64,
) {
    // SAFETY: the caller's promise.
    *value = parse::int(unsafe { slice::from_raw_parts(text, size) }, radix);
}

/// The magnitude of a BigInt, whose least significant limb is first.
///
/// # Safety
/// `limbs` must have `count` items, and not be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_number_from_limbs(limbs: *const u32, count: usize, value: &mut f64) {
    // SAFETY: the caller's promise.
    *value = parse::limbs(unsafe { slice::from_raw_parts(limbs, count) });
}
